#include "sql/feed.h"

#include "parallel/scan.h"

namespace blockfit {

constexpr size_t kBlocksAhead = 4;

Feed::Feed(std::function<Value()> open, Job& parent, Job& reported)
    : open_(std::move(open)),
      reported_(reported),
      job_(parent.threads()),
      wake_(job_,
            [this] {
              const std::lock_guard lock(mutex_);
              ready_.clear();
              changed_.notify_all();
            }),
      follow_(parent, [this] { stop(); }) {}

Feed::~Feed() {
  stop();
  if (thread_.joinable()) thread_.join();
}

std::optional<Block> Feed::next() {
  std::unique_lock lock(mutex_);
  job_.throwIfCancelled();
  if (!thread_.joinable()) thread_ = std::thread(&Feed::run, this);
  changed_.wait(lock, [this] { return !ready_.empty() || ended_ || job_.cancelled(); });
  job_.throwIfCancelled();
  if (ready_.empty()) {
    if (error_) std::rethrow_exception(error_);
    return std::nullopt;
  }
  Block block = std::move(ready_.front());
  ready_.pop_front();
  changed_.notify_all();
  return block;
}

Value::List Feed::notices() const {
  const std::lock_guard lock(mutex_);
  return notices_;
}

void Feed::hand(std::vector<Block>& blocks) {
  const uint64_t expected = job_.workExpected;
  const uint64_t done = job_.workDone;
  reported_.workExpected += expected - std::exchange(expectedReported_, expected);
  reported_.workDone += done - std::exchange(doneReported_, done);
  std::unique_lock lock(mutex_);
  for (Block& block : blocks) {
    changed_.wait(lock, [this] { return ready_.size() < kBlocksAhead || job_.cancelled(); });
    job_.throwIfCancelled();
    ready_.push_back(std::move(block));
    changed_.notify_all();
  }
}

void Feed::run() {
  std::exception_ptr error;
  Value::List notices;
  try {
    const Value spec = open_();
    const std::unique_ptr<Source> source = openSource(spec["source"], job_);
    const auto visit = [this] {
      auto blocks = std::make_shared<std::vector<Block>>();
      return SplitVisit{[blocks](const Block& block) { blocks->push_back(block); }, [this, blocks] { hand(*blocks); }};
    };
    Pipeline pipeline(job_);
    scanSplits(*source, job_, pipeline, {.rowLimit = rowLimitOf(spec), .visit = visit});
    notices = source->notices();
  } catch (...) {
    error = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  ended_ = true;
  error_ = error;
  notices_ = std::move(notices);
  changed_.notify_all();
}

}  // namespace blockfit
