#include "parallel/pipeline.h"

#include <system_error>

namespace blockfit {

void Pipeline::run(std::function<Task()> produce, Finish drained) {
  produce_ = std::move(produce);
  drained_ = std::move(drained);
  work();
  for (std::thread& worker : workers_) worker.join();
  produced_.slots.clear();
  submitted_.slots.clear();
  if (error_) std::rethrow_exception(error_);
}

void Pipeline::submit(Task task) {
  const Lock lock(mutex_);
  submitted_.slots.push_back({std::move(task)});
  addWorker();
  changed_.notify_all();
}

void Pipeline::stop() { stopped_ = true; }

void Pipeline::fail(std::exception_ptr error) {
  if (!error_) error_ = std::move(error);
  stopped_ = true;
  closed_ = true;
}

// Threads start only when there is work for them, so a small input costs none.
void Pipeline::addWorker() {
  if (closed_ || idle_ != 0 || workers_.size() + 1 >= job_.threads()) return;
  try {
    workers_.emplace_back([this] { work(); });
  } catch (const std::system_error&) {
    // The system has no thread to give. Those already running do the work.
  }
}

void Pipeline::work() {
  Lock lock(mutex_);
  while (!closed_) {
    try {
      job_.throwIfCancelled();
      if (!advance(lock)) {
        ++idle_;
        changed_.wait(lock);
        --idle_;
        continue;
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      fail(std::current_exception());
    }
    changed_.notify_all();
  }
}

// Does one thing, preferring whatever is nearest the end and so frees memory. False if there is nothing to do now.
bool Pipeline::advance(Lock& lock) {
  if (submitted_.ready()) {
    finishFirst(submitted_, lock);
    return true;
  }
  if (!stopped() && produced_.ready() && submitted_.slots.size() <= job_.threads()) {
    finishFirst(produced_, lock);
    return true;
  }
  for (Slot& slot : submitted_.slots) {
    if (!slot.task) continue;
    runTask(slot, std::exchange(slot.task, nullptr), lock);
    return true;
  }
  if (!stopped() && !exhausted_ && !producing_ && produced_.slots.size() < 2 * job_.threads()) {
    produceNext(lock);
    return true;
  }
  if (produced_.finishing || !(stopped() || (exhausted_ && produced_.slots.empty()))) return false;
  if (!std::exchange(draining_, true)) {
    produced_.finishing = true;
    lock.unlock();
    if (drained_) drained_();
    lock.lock();
    produced_.finishing = false;
    return true;
  }
  closed_ = submitted_.slots.empty();
  return closed_;
}

void Pipeline::produceNext(Lock& lock) {
  producing_ = true;
  lock.unlock();
  Task task;
  std::exception_ptr error;
  try {
    task = produce_();
  } catch (...) {
    error = std::current_exception();
  }
  lock.lock();
  producing_ = false;
  if (!task) {
    exhausted_ = true;
    if (error) produced_.slots.push_back({.error = error, .done = true});
    return;
  }
  Slot& slot = produced_.slots.emplace_back();
  addWorker();
  changed_.notify_all();
  runTask(slot, std::move(task), lock);
}

// A deque keeps `slot` in place while others come and go.
void Pipeline::runTask(Slot& slot, Task task, Lock& lock) {
  lock.unlock();
  Finish finish;
  std::exception_ptr error;
  try {
    finish = task();
  } catch (...) {
    error = std::current_exception();
  }
  task = nullptr;
  lock.lock();
  slot.finish = std::move(finish);
  slot.error = error;
  slot.done = true;
}

void Pipeline::finishFirst(Lane& lane, Lock& lock) {
  lane.finishing = true;
  if (lane.slots.front().error) std::rethrow_exception(lane.slots.front().error);
  Finish finish = std::move(lane.slots.front().finish);
  lock.unlock();
  if (finish) finish();
  finish = nullptr;
  lock.lock();
  lane.slots.pop_front();
  lane.finishing = false;
}

void parallelFor(Job& job, size_t count, const std::function<void(size_t)>& body) {
  size_t next = 0;
  Pipeline(job).run([&]() -> Pipeline::Task {
    if (next == count) return nullptr;
    return [&body, index = next++] {
      body(index);
      return Pipeline::Finish();
    };
  });
}

}  // namespace blockfit
