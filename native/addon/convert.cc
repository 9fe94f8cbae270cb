#include "addon/convert.h"

#include <algorithm>
#include <array>

namespace blockfit {
namespace {

using HandleBox = std::shared_ptr<Handle>;
constexpr napi_type_tag kHandleTag{0x626c6f636b666974, 0x9d1c7e52a4b03f68};
constexpr int kDeepestNesting = 512;

// In the order of Element.
constexpr std::array kArrayTypes{napi_uint8_array,    napi_int8_array,    napi_int16_array,  napi_int32_array,
                                 napi_bigint64_array, napi_float32_array, napi_float64_array};

HandleBox& boxOf(const Napi::Value& value) {
  require(value.IsExternal() && value.As<Napi::External<HandleBox>>().CheckTypeTag(&kHandleTag), "one of its handles");
  return *value.As<Napi::External<HandleBox>>().Data();
}

Value copyArray(const Napi::Value& array) {
  napi_typedarray_type type{};
  size_t length = 0;
  void* data = nullptr;
  napi_get_typedarray_info(array.Env(), array, &type, &length, &data, nullptr, nullptr);
  const auto* found = std::ranges::find(kArrayTypes, type);
  require(found != kArrayTypes.end(), "a typed array of a column's type");
  const auto element = static_cast<Element>(found - kArrayTypes.begin());
  return Value::bytes(Buffer(data, length * widthOf(element)), element);
}

Value convert(const Napi::Value& value, const FunctionAdapter& adapt, int depth) {
  if (depth > kDeepestNesting)
    throw Error("LIMIT_EXCEEDED", "A plan or type is nested too deeply. Break it into steps.");
  switch (value.Type()) {
    case napi_undefined:
    case napi_null:
      return {};
    case napi_boolean:
      return value.As<Napi::Boolean>().Value();
    case napi_number:
      return value.As<Napi::Number>().DoubleValue();
    case napi_string:
      return value.As<Napi::String>().Utf8Value();
    case napi_external:
      require(boxOf(value) != nullptr, "a handle that has not been released");
      return Value::handle(boxOf(value));
    case napi_function:
      require(adapt != nullptr, "data, not a function");
      return Value::function(adapt(value.As<Napi::Function>()));
    case napi_object:
      break;
    default:
      throwInternal("data, not a symbol or a bigint");
  }
  if (value.IsTypedArray()) return copyArray(value);
  if (value.IsArray()) {
    const auto array = value.As<Napi::Array>();
    Value::List list(array.Length());
    for (uint32_t index = 0; index < list.size(); ++index) list[index] = convert(array.Get(index), adapt, depth + 1);
    return list;
  }
  const auto object = value.As<Napi::Object>();
  const Napi::Array names = object.GetPropertyNames();
  Value::Members members;
  for (uint32_t index = 0; index < names.Length(); ++index) {
    const Napi::Value name = names.Get(index);
    members.emplace_back(name.ToString().Utf8Value(), convert(object.Get(name), adapt, depth + 1));
  }
  return Value::object(std::move(members));
}

Napi::Value arrayToJs(Napi::Env env, const Value::Array& array) {
  const size_t size = array.bytes->size();
  auto memory = Napi::ArrayBuffer::New(env, size);
  if (size != 0) std::memcpy(memory.Data(), array.bytes->data(), size);
  napi_value typed = nullptr;
  if (napi_create_typedarray(env, kArrayTypes[static_cast<size_t>(array.element)], size / widthOf(array.element),
                             memory, 0, &typed) != napi_ok) {
    throw Napi::Error::New(env);
  }
  return {env, typed};
}

Napi::Value handleToJs(Napi::Env env, const std::shared_ptr<Handle>& handle) {
  auto box = std::make_unique<HandleBox>(handle);
  HandleBox* data = box.get();
  // The finalizer owns the box.
  auto external = Napi::External<HandleBox>::New(env, data, [box = std::move(box)](Napi::Env, HandleBox*) {});
  external.TypeTag(&kHandleTag);
  return external;
}

}  // namespace

Value fromJs(const Napi::Value& value, const FunctionAdapter& adapt) { return convert(value, adapt, 0); }

Napi::Value toJs(Napi::Env env, const Value& value) {
  switch (value.kind()) {
    case Value::Kind::kBool:
      return Napi::Boolean::New(env, value.boolean());
    case Value::Kind::kNumber:
      return Napi::Number::New(env, value.number());
    case Value::Kind::kString:
      return Napi::String::New(env, value.string());
    case Value::Kind::kArray:
      return arrayToJs(env, value.typedArray());
    case Value::Kind::kHandle:
      return handleToJs(env, value.anyHandle());
    case Value::Kind::kList: {
      auto array = Napi::Array::New(env, value.list().size());
      uint32_t index = 0;
      for (const Value& item : value.list()) array.Set(index++, toJs(env, item));
      return array;
    }
    case Value::Kind::kObject: {
      auto object = Napi::Object::New(env);
      for (const auto& [name, member] : value.members()) object.Set(name, toJs(env, member));
      return object;
    }
    default:
      return env.Null();
  }
}

void releaseHandle(const Napi::Value& handle) { boxOf(handle).reset(); }

}  // namespace blockfit
