// Blocks from and to JavaScript: a source that calls `next` until it gives null, and a sink that calls `write`.
#include "parallel/sink.h"
#include "parallel/source.h"

namespace blockfit {
namespace {

class HostSource final : public Source {
 public:
  HostSource(const Value& spec, Job& job)
      : job_(job), schema_(parseSchema(spec["fields"])), next_(spec["next"].callable()) {
    if (!spec["rows"].isNull()) job.workExpected += spec["rows"].count();
    counted_ = !spec["rows"].isNull();
  }

  const Schema& schema() const override { return schema_; }

  std::unique_ptr<Split> nextSplit() override {
    const Value value = next_({});
    if (value.isNull()) return nullptr;
    Block block = parseBlock(value, schema_);
    if (counted_) job_.workDone += block.rows;
    return splitOf(std::move(block), schema_);
  }

 private:
  Job& job_;
  Schema schema_;
  Value::Function next_;
  bool counted_;
};

class HostSink final : public Sink {
 public:
  explicit HostSink(const Value& spec) : batchRows_(spec["batchRows"].count()), write_(spec["write"].callable()) {}

  size_t batchRows(size_t) const override { return batchRows_; }
  Write encode(const Block& batch) override {
    return [this, value = toValue(batch)] { write_(value); };
  }
  Value finish(const Schema&) override { return {}; }

 private:
  size_t batchRows_;
  Value::Function write_;
};

const Registered<SourceFactory> kSource("host", [](const Value& spec, Job& job) -> std::unique_ptr<Source> {
  return std::make_unique<HostSource>(spec, job);
});
const Registered<SinkFactory> kSink("host", [](const Value& spec, const Schema&, Job&) -> std::unique_ptr<Sink> {
  return std::make_unique<HostSink>(spec);
});

}  // namespace
}  // namespace blockfit
