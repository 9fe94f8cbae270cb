// Keeps a source's rows for later passes: the "cache" sink fills a store, and the "cache" source reads one.
#include <algorithm>
#include <optional>

#include "block/spill_file.h"
#include "parallel/sink.h"
#include "parallel/source.h"

namespace blockfit {
namespace {

constexpr size_t kLargestBlockBytes = 8 << 20;

// A split costs a pass one state to make and merge, so splits grow with the data, but stay many.
constexpr size_t kWantedSplits = 64;
constexpr size_t kSmallestSplitBytes = 1 << 20;
constexpr size_t kLargestSplitBytes = 16 << 20;

// By all stores together.
std::atomic<size_t> bytesHeld = 0;

size_t allocatedBytes(const Column& column) {
  size_t size = sizeof(Column);
  for (const Buffer* buffer : {&column.validity, &column.values, &column.offsets}) size += buffer->capacity();
  for (const Column& child : column.children) size += allocatedBytes(child);
  return size;
}

// It has `columns` if it is in memory, and `places` otherwise.
struct StoredBlock {
  size_t firstRow;
  size_t rows;
  size_t bytes;
  std::vector<ColumnPtr> columns;
  std::vector<SpillFile::Place> places;
};

// Does not change once it is filled. Every factor column then has the schema's levels as its dictionary.
struct BlockStore final : Handle {
  BlockStore() = default;
  BlockStore(const BlockStore&) = delete;
  BlockStore& operator=(const BlockStore&) = delete;
  ~BlockStore() override { bytesHeld -= held; }

  ColumnPtr column(const StoredBlock& block, size_t index) const {
    if (!file || block.places.empty()) return block.columns[index];
    return std::make_shared<const Column>(file->read(block.places[index], schema[index]));
  }

  Schema schema;
  std::vector<StoredBlock> blocks;
  // The first block of each split, and then the number of blocks.
  std::vector<size_t> splitStarts{0};
  std::optional<SpillFile> file;
  size_t held = 0;
  size_t rows = 0;
};

class CacheSink final : public Sink {
 public:
  CacheSink(const Value& spec, Schema schema)
      : schema_(std::move(schema)), limit_(spec["memoryLimit"].count()), folder_(spec["temporaryFolder"].string()) {}

  size_t batchRows(size_t) const override { return 0; }

  Write encode(const Block& batch) override {
    const size_t pieces = batch.byteSize() / kLargestBlockBytes + 1;
    const size_t step = (batch.rows + pieces - 1) / pieces;
    std::vector<Block> blocks;
    for (size_t first = 0; first < batch.rows; first += step) {
      blocks.push_back(slice(batch, schema_, first, std::min(step, batch.rows - first)));
    }
    return [this, blocks = std::move(blocks)] {
      for (const Block& block : blocks) add(block);
    };
  }

  Value finish(const Schema& schema) override {
    store_->schema = schema;
    for (const auto& [index, column] : factors_) column->dictionary = schema[index].levels;
    const size_t target = std::clamp(totalBytes_ / kWantedSplits, kSmallestSplitBytes, kLargestSplitBytes);
    size_t bytes = 0;
    for (size_t index = 0; index < store_->blocks.size(); ++index) {
      bytes += store_->blocks[index].bytes;
      if (bytes < target && index + 1 < store_->blocks.size()) continue;
      store_->splitStarts.push_back(index + 1);
      bytes = 0;
    }
    return Value::object({{"store", Value::handle(store_)}, {"spilledBytes", spilledBytes_}});
  }

 private:
  bool reserve(const Block& block) {
    size_t size = 0;
    for (const ColumnPtr& column : block.columns) size += allocatedBytes(*column);
    for (size_t held = bytesHeld; held + size <= limit_;) {
      if (!bytesHeld.compare_exchange_weak(held, held + size)) continue;
      store_->held += size;
      return true;
    }
    return false;
  }

  void add(const Block& block) {
    StoredBlock& stored = store_->blocks.emplace_back(StoredBlock{store_->rows, block.rows, block.byteSize()});
    store_->rows += block.rows;
    totalBytes_ += stored.bytes;
    if (!reserve(block)) {
      if (!store_->file) store_->file.emplace(folder_);
      for (const ColumnPtr& column : block.columns) stored.places.push_back(store_->file->add(*column));
      spilledBytes_ += stored.bytes;
      return;
    }
    stored.columns = block.columns;
    for (size_t index = 0; index < schema_.size(); ++index) {
      if (schema_[index].kind != Kind::kFactor) continue;
      auto copy = std::make_shared<Column>(block[index]);
      copy->dictionary = nullptr;
      stored.columns[index] = factors_.emplace_back(index, std::move(copy)).second;
    }
  }

  Schema schema_;
  size_t limit_;
  std::string folder_;
  std::shared_ptr<BlockStore> store_ = std::make_shared<BlockStore>();
  // They get their dictionary at the end, when it is complete.
  std::vector<std::pair<size_t, std::shared_ptr<Column>>> factors_;
  size_t totalBytes_ = 0;
  size_t spilledBytes_ = 0;
};

class CacheSource final : public Source {
 public:
  CacheSource(const Value& spec, Job& job) : job_(job), store_(spec["store"].handleAs<BlockStore>()) {
    for (const Value& index : spec["columns"].list()) {
      require(index.count() < store_->schema.size(), "a column that exists");
      columns_.push_back(index.count());
      schema_.push_back(store_->schema[index.count()]);
      schema_.back().name = spec["fields"].list().at(schema_.size() - 1)["name"].string();
    }
    job.workExpected += store_->rows;
  }

  const Schema& schema() const override { return schema_; }

  std::unique_ptr<Split> nextSplit() override {
    const std::vector<size_t>& starts = store_->splitStarts;
    if (++splitsGiven_ >= starts.size()) return nullptr;
    const size_t first = starts[splitsGiven_ - 1];
    return std::make_unique<Blocks>(*this, std::span(store_->blocks).subspan(first, starts[splitsGiven_] - first));
  }

 private:
  class Blocks final : public Split {
   public:
    Blocks(const CacheSource& source, std::span<const StoredBlock> blocks) : source_(source), blocks_(blocks) {}

    void read(size_t maxRows, const BlockConsumer& consume) override {
      for (const StoredBlock& stored : blocks_) {
        const size_t rows = std::min(maxRows, stored.rows);
        if (rows == 0) return;
        consume(slice(source_.load(stored), source_.schema_, 0, rows));
        maxRows -= rows;
      }
    }
    void accept() override {
      for (const StoredBlock& stored : blocks_) source_.job_.workDone += stored.rows;
    }

   private:
    const CacheSource& source_;
    std::span<const StoredBlock> blocks_;
  };

  Block load(const StoredBlock& stored) const {
    Block block{stored.rows};
    for (const size_t column : columns_) block.columns.push_back(store_->column(stored, column));
    return block;
  }

  Job& job_;
  std::shared_ptr<const BlockStore> store_;
  std::vector<size_t> columns_;
  Schema schema_;
  size_t splitsGiven_ = 0;
};

// Some consecutive rows of a store, with a split for each block that they touch.
class RangeSource final : public Source {
 public:
  explicit RangeSource(const Value& options)
      : store_(options["store"].handleAs<BlockStore>()),
        next_(options["first"].count()),
        end_(next_ + options["rows"].count()) {
    require(end_ <= store_->rows, "rows that exist");
  }

  const Schema& schema() const override { return store_->schema; }

  std::unique_ptr<Split> nextSplit() override {
    if (next_ == end_) return nullptr;
    const StoredBlock& stored = *std::prev(std::ranges::upper_bound(store_->blocks, next_, {}, &StoredBlock::firstRow));
    Block block{stored.rows};
    for (size_t column = 0; column < schema().size(); ++column) block.columns.push_back(store_->column(stored, column));
    const size_t first = next_ - stored.firstRow;
    const size_t rows = std::min(end_ - next_, stored.rows - first);
    next_ += rows;
    return splitOf(slice(block, schema(), first, rows), schema());
  }

 private:
  std::shared_ptr<const BlockStore> store_;
  size_t next_;
  size_t end_;
};

const Registered<SourceFactory> kRange("cacheRange", [](const Value& spec, Job&) -> std::unique_ptr<Source> {
  return std::make_unique<RangeSource>(spec["options"]);
});
const Registered<SinkFactory> kSink("cache", [](const Value& spec, const Schema& schema, Job&) {
  return std::unique_ptr<Sink>(std::make_unique<CacheSink>(spec, schema));
});
const Registered<SourceFactory> kSource("cache", [](const Value& spec, Job& job) -> std::unique_ptr<Source> {
  return std::make_unique<CacheSource>(spec, job);
});

}  // namespace
}  // namespace blockfit
