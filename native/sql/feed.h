#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>

#include "parallel/source.h"

namespace blockfit {

// Reads a source on threads of its own, a little ahead of the one thread that takes its blocks in order.
class Feed {
 public:
  // `open` gives the source's spec. It is called on the feed's thread, which starts when a block is first wanted.
  // The feed stops with `parent`, and adds to the progress of `reported`.
  Feed(std::function<Value()> open, Job& parent, Job& reported);
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;
  ~Feed();

  // The next block, which has rows, or nothing at the end. Throws what the source threw, after the blocks before it.
  std::optional<Block> next();
  // Any thread may call these.
  void stop() { job_.cancel(); }
  Value::List notices() const;

 private:
  void run();
  void hand(std::vector<Block>& blocks);

  std::function<Value()> open_;
  Job& reported_;
  uint64_t doneReported_ = 0;
  uint64_t expectedReported_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Block> ready_;
  bool ended_ = false;
  std::exception_ptr error_;
  Value::List notices_;

  Job job_;
  Job::OnCancel wake_;
  Job::OnCancel follow_;
  std::thread thread_;
};

}  // namespace blockfit
