#pragma once

#include <napi.h>

#include <functional>

#include "block/value.h"

namespace blockfit {

using FunctionAdapter = std::function<Value::Function(const Napi::Function&)>;

// Both directions copy, so no engine thread ever touches JavaScript's memory. `undefined` reads as null.
// Without an adapter, a function is refused.
Value fromJs(const Napi::Value& value, const FunctionAdapter& adapt = nullptr);
Napi::Value toJs(Napi::Env env, const Value& value);

// Lets go of a handle's object now, instead of when the handle is collected.
void releaseHandle(const Napi::Value& handle);

}  // namespace blockfit
