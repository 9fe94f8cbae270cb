#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace blockfit::trees {

// Threads that stay between tasks. A sweep may last only a millisecond, which is too short to start threads for.
class Crew {
 public:
  // The thread that calls run() is one of them.
  explicit Crew(size_t threads) : threads_(threads) {}
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  size_t threads() const { return threads_; }

  // Calls body(worker) once for each of `workers` workers, as many at once as there are threads, and throws the first
  // error when all have ended. One thread calls at a time.
  void run(size_t workers, const std::function<void(size_t)>& body);

 private:
  using Lock = std::unique_lock<std::mutex>;

  void hire(size_t helpers);
  void takeTurns(Lock& lock);

  size_t threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void(size_t)>* body_ = nullptr;
  size_t unstarted_ = 0;
  size_t unfinished_ = 0;
  bool dismissed_ = false;
  std::exception_ptr error_;
  std::vector<std::thread> helpers_;
};

}  // namespace blockfit::trees
