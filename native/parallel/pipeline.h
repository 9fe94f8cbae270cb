#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "parallel/job.h"

namespace blockfit {

// Runs tasks on a job's threads and finishes them in order, which is what makes results independent of the number
// of threads. Tasks come from a producer; finishing one may submit follow-up tasks, which have an order of their own.
// Only a few tasks of each sort exist at once, so memory is bounded. The first error in order ends the run.
class Pipeline {
 public:
  // The ordered half of a task; may be empty.
  using Finish = std::function<void()>;
  // The parallel half.
  using Task = std::function<Finish()>;

  explicit Pipeline(Job& job) : job_(job) {}

  // `produce` is called by one thread at a time, until it gives an empty task. `drained` follows the last produced
  // task's finish, and may still submit.
  void run(std::function<Task()> produce, Finish drained = {});

  // These two are for a produced task's finish. After stop(), no other produced task finishes.
  void submit(Task task);
  void stop();

  // Whether produced tasks that are still running have become pointless.
  bool stopped() const { return stopped_.load(std::memory_order_relaxed); }

 private:
  using Lock = std::unique_lock<std::mutex>;
  struct Slot {
    Task task;
    Finish finish;
    std::exception_ptr error;
    bool done = false;
  };
  struct Lane {
    std::deque<Slot> slots;
    bool finishing = false;
    bool ready() const { return !finishing && !slots.empty() && slots.front().done; }
  };

  void work();
  bool advance(Lock& lock);
  void produceNext(Lock& lock);
  void runTask(Slot& slot, Task task, Lock& lock);
  void finishFirst(Lane& lane, Lock& lock);
  void addWorker();
  void fail(std::exception_ptr error);

  Job& job_;
  std::function<Task()> produce_;
  Finish drained_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Lane produced_;
  Lane submitted_;
  bool producing_ = false;
  bool exhausted_ = false;
  bool draining_ = false;
  bool closed_ = false;
  std::atomic<bool> stopped_{false};
  std::exception_ptr error_;
  size_t idle_ = 0;
  std::vector<std::thread> workers_;
};

// Calls body(index) for each index below `count`, on the job's threads.
void parallelFor(Job& job, size_t count, const std::function<void(size_t)>& body);

}  // namespace blockfit
