#include "trees/crew.h"

#include <algorithm>
#include <system_error>
#include <utility>

namespace blockfit::trees {

Crew::~Crew() {
  {
    const Lock lock(mutex_);
    dismissed_ = true;
  }
  changed_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Crew::hire(size_t helpers) {
  try {
    while (helpers_.size() < helpers) {
      helpers_.emplace_back([this] {
        for (Lock lock(mutex_); !dismissed_;) {
          changed_.wait(lock, [this] { return dismissed_ || unstarted_ != 0; });
          takeTurns(lock);
        }
      });
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give.
    threads_ = helpers_.size() + 1;
  }
}

void Crew::takeTurns(Lock& lock) {
  while (unstarted_ != 0) {
    const size_t worker = --unstarted_;
    std::exception_ptr error;
    lock.unlock();
    try {
      (*body_)(worker);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    if (!error_) error_ = error;
    if (--unfinished_ == 0) changed_.notify_all();
  }
}

void Crew::run(size_t workers, const std::function<void(size_t)>& body) {
  if (workers == 1) return body(0);
  hire(std::clamp<size_t>(workers, 1, threads_) - 1);
  Lock lock(mutex_);
  body_ = &body;
  unstarted_ = unfinished_ = workers;
  changed_.notify_all();
  takeTurns(lock);
  changed_.wait(lock, [this] { return unfinished_ == 0; });
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

}  // namespace blockfit::trees
