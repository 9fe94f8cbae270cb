#pragma once

#include <atomic>
#include <cstdint>

#include "block/registry.h"
#include "block/value.h"

namespace blockfit {

// One running operation, as its threads see it. All members are safe to use from any thread.
class Job {
 public:
  explicit Job(size_t threads) : threads_(threads) {}

  size_t threads() const { return threads_; }

  void cancel() { cancelled_ = true; }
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
};

// What TypeScript calls by name (bindings/addon/operation.ts).
using Operation = Value (*)(const Value& args, Job& job);

}  // namespace blockfit
