#include "addon/running_job.h"

#include "addon/convert.h"

namespace blockfit {
namespace {

std::atomic<size_t> jobsRunning = 0;

}  // namespace

Value describeCurrentError() {
  const auto describe = [](const char* code, const char* message) {
    return Value::object({{"code", code}, {"message", message}});
  };
  try {
    throw;
  } catch (const Error& error) {
    return describe(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return describe("LIMIT_EXCEEDED", "The system has no more memory to give. Use fewer columns, levels or cores.");
  } catch (const std::exception& error) {
    return describe("INTERNAL", error.what());
  } catch (...) {
    return describe("INTERNAL", "The engine failed for an unknown reason.");
  }
}

Value RunningJob::adopt(const Napi::Value& value, Napi::Array functions) {
  return fromJs(value, [&](const Napi::Function& function) -> Value::Function {
    const uint32_t index = functions.Length();
    functions.Set(index, function);
    return [self = shared_from_this(), index](const Value& argument) { return self->callHost(index, argument); };
  });
}

void RunningJob::start(Operation operation, const Napi::Value& args, Napi::Array functions,
                       const Napi::Function& onEvent) {
  const Napi::Env env = args.Env();
  Value arguments = adopt(args, functions);
  // The finalizer also runs when the environment ends mid-call. `events_` stays valid until it returns.
  events_ = Napi::ThreadSafeFunction::New(env, onEvent, "blockfit", 0, 1, [self = shared_from_this()](Napi::Env) {
    self->finalized_ = true;
    self->cancel();
    if (self->thread_.joinable()) self->thread_.join();
  });
  try {
    thread_ = std::thread(&RunningJob::run, this, operation, std::move(arguments));
  } catch (...) {
    events_.Release();
    throw;
  }
}

void RunningJob::run(Operation operation, Value args) {
  ++jobsRunning;
  Value outcome;
  try {
    outcome = Value::object({{"value", operation(args, job_)}});
  } catch (...) {
    outcome = Value::object({{"error", describeCurrentError()}});
  }
  args = {};
  // From here on a host function that was kept somewhere throws instead of waiting.
  cancel();
  if (post(std::move(outcome))) events_.Release();
  if (--jobsRunning == 0) releaseSpareBuffers();
}

bool RunningJob::post(Value event) {
  return events_.BlockingCall([this, event = std::move(event)](Napi::Env env, const Napi::Function& onEvent) {
    if (env != nullptr && !onEvent.IsEmpty()) deliver(env, onEvent, event);
  }) == napi_ok;
}

void RunningJob::deliver(Napi::Env env, const Napi::Function& onEvent, const Value& event) {
  // While JavaScript owes an answer the job must not keep the process alive: an abandoned iterator never answers.
  if (!event["call"].isNull() && unanswered_++ == 0 && !job_.cancelled()) events_.Unref(env);
  Napi::Value converted;
  try {
    converted = toJs(env, event);
  } catch (...) {
    cancel();
    converted = toJs(env, Value::object({{"error", describeCurrentError()}}));
  }
  onEvent.Call({converted});
}

Value RunningJob::callHost(size_t function, const Value& argument) {
  std::unique_lock lock(mutex_);
  job_.throwIfCancelled();
  const size_t call = ++calls_;
  if (!post(Value::object({{"call", call}, {"function", function}, {"value", argument}}))) job_.cancel();
  replied_.wait(lock, [&] { return replies_.contains(call) || job_.cancelled(); });
  job_.throwIfCancelled();
  return std::move(replies_.extract(call).mapped());
}

void RunningJob::reply(Napi::Env env, size_t call, Value value) {
  if (finalized_) return;
  if (unanswered_ > 0) --unanswered_;
  if (unanswered_ == 0 || job_.cancelled()) events_.Ref(env);
  const std::lock_guard lock(mutex_);
  if (!job_.cancelled()) replies_.emplace(call, std::move(value));
  replied_.notify_all();
}

void RunningJob::cancel() {
  const std::lock_guard lock(mutex_);
  job_.cancel();
  // An untaken reply may hold a host function, and so this job.
  replies_.clear();
  replied_.notify_all();
}

Value RunningJob::progress() const {
  return Value::object(
      {{"rows", job_.rowsDone.load()}, {"done", job_.workDone.load()}, {"expected", job_.workExpected.load()}});
}

}  // namespace blockfit
