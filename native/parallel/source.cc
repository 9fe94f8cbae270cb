#include "parallel/source.h"

#include <algorithm>

namespace blockfit {
namespace {

class BlockSplit final : public Split {
 public:
  BlockSplit(Block block, const Schema& schema) : block_(std::move(block)), schema_(schema) {}

  void read(size_t maxRows, const BlockConsumer& consume) override {
    consume(slice(block_, schema_, 0, std::min(maxRows, block_.rows)));
  }

 private:
  Block block_;
  const Schema& schema_;
};

}  // namespace

std::unique_ptr<Source> openSource(const Value& spec, Job& job) {
  return Registered<SourceFactory>::find(spec["kind"].string())(spec, job);
}

std::unique_ptr<Split> splitOf(Block block, const Schema& schema) {
  return std::make_unique<BlockSplit>(std::move(block), schema);
}

}  // namespace blockfit
