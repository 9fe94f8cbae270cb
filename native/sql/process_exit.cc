#include "sql/process_exit.h"

#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <set>

namespace blockfit {
namespace {

constexpr std::chrono::seconds kLongestWait{3};

struct Gate {
  std::mutex mutex;
  std::condition_variable left;
  std::condition_variable never;
  std::multiset<Job*> inside;
  bool exiting = false;
  void (*cleanUp)() = nullptr;
};

// Never destroyed, since threads sleep on it.
Gate& gate() {
  static Gate& gate = *std::make_unique<Gate>().release();
  return gate;
}

void stopQueries() {
  std::unique_lock lock(gate().mutex);
  gate().exiting = true;
  for (Job* job : gate().inside) job->cancel();
  gate().left.wait_for(lock, kLongestWait, [] { return gate().inside.empty(); });
  gate().cleanUp();
}

void sleepIfExiting(std::unique_lock<std::mutex>& lock) {
  gate().never.wait(lock, [] { return !gate().exiting; });
}

}  // namespace

void guardProcessExit(void (*cleanUp)()) {
  const std::lock_guard lock(gate().mutex);
  if (std::exchange(gate().cleanUp, cleanUp) == nullptr) require(std::atexit(stopQueries) == 0, "an exit handler");
}

InsideDuckdb::InsideDuckdb(Job& job) : job_(job) {
  std::unique_lock lock(gate().mutex);
  sleepIfExiting(lock);
  gate().inside.insert(&job);
}

InsideDuckdb::~InsideDuckdb() {
  std::unique_lock lock(gate().mutex);
  gate().inside.erase(gate().inside.find(&job_));
  gate().left.notify_all();
  sleepIfExiting(lock);
}

}  // namespace blockfit
