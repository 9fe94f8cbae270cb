#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>

#include "block/registry.h"
#include "block/value.h"

namespace blockfit {

// One running operation, as its threads see it. All members are safe to use from any thread.
class Job {
 public:
  explicit Job(size_t threads) : threads_(threads) {}

  size_t threads() const { return threads_; }

  // While this lives, cancelling the job calls `react` once; at once, if it is cancelled already. That is for waking
  // what cannot poll: `react` must be quick, and must not throw or use this job's cancel() or OnCancel.
  class OnCancel {
   public:
    OnCancel(Job& job, std::function<void()> react) : job_(job) {
      const std::lock_guard lock(job.mutex_);
      if (job.cancelled()) react();
      entry_ = job.reactions_.insert(job.reactions_.end(), std::move(react));
    }
    OnCancel(const OnCancel&) = delete;
    OnCancel& operator=(const OnCancel&) = delete;
    ~OnCancel() {
      const std::lock_guard lock(job_.mutex_);
      job_.reactions_.erase(entry_);
    }

   private:
    Job& job_;
    std::list<std::function<void()>>::iterator entry_;
  };

  void cancel() {
    const std::lock_guard lock(mutex_);
    if (cancelled_.exchange(true)) return;
    for (const auto& react : reactions_) react();
  }
  bool cancelled() const { return cancelled_.load(std::memory_order_relaxed); }
  // Long loops call this about once a block.
  void throwIfCancelled() const {
    if (cancelled()) throw Error("ABORTED", "The call was cancelled.");
  }

  // Progress. Work is in whatever unit the source likes; none expected means that the total is unknown.
  std::atomic<uint64_t> rowsDone{0};
  std::atomic<uint64_t> workDone{0};
  std::atomic<uint64_t> workExpected{0};

 private:
  size_t threads_;
  std::atomic<bool> cancelled_{false};
  std::mutex mutex_;
  std::list<std::function<void()>> reactions_;
};

// What TypeScript calls by name (bindings/addon/operation.ts).
using Operation = Value (*)(const Value& args, Job& job);

}  // namespace blockfit
