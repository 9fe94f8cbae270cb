#pragma once

#include <napi.h>

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "parallel/job.h"

namespace blockfit {

// The error being handled, as {code, message}.
Value describeCurrentError();

// An operation on a thread of its own. Node's pool is not used: operations are long and may wait for each other.
// JavaScript hears of it through one callback, with {call, function, value}, {value} or {error}.
class RunningJob final : public Handle, public std::enable_shared_from_this<RunningJob> {
 public:
  explicit RunningJob(size_t threads) : job_(threads) {}

  // These are for the JavaScript thread. Functions in `args` are appended to `functions`, and named by index.
  void start(Operation operation, const Napi::Value& args, Napi::Array functions, const Napi::Function& onEvent);
  Value adopt(const Napi::Value& value, Napi::Array functions);
  void reply(Napi::Env env, size_t call, Value value);
  void cancel();
  Value progress() const;

 private:
  void run(Operation operation, Value args);
  Value callHost(size_t function, const Value& argument);
  bool post(Value event);
  void deliver(Napi::Env env, const Napi::Function& onEvent, const Value& event);

  Job job_;
  std::thread thread_;
  Napi::ThreadSafeFunction events_;
  // JavaScript thread only.
  size_t unanswered_ = 0;
  bool finalized_ = false;

  std::mutex mutex_;
  std::condition_variable replied_;
  size_t calls_ = 0;
  std::map<size_t, Value> replies_;
};

}  // namespace blockfit
