// The "query" source, which gives a query's rows as splits of one block each, and the operation that describes them.
#include <algorithm>

#include "sql/query.h"
#include "sql/vectors.h"

namespace blockfit {
namespace {

// The sizes of DuckDB's chunks depend on its threads. A block ends only at a multiple of kRowStep rows, once it is
// large enough, so its bounds depend on the rows alone.
constexpr size_t kRowStep = 1024;
constexpr size_t kMostRows = 64 * kRowStep;
constexpr size_t kEnoughBytes = 4 << 20;

class QuerySource final : public Source {
 public:
  QuerySource(const Value& spec, Job& job) : schema_(parseSchema(spec["fields"])), query_(spec, job) {}

  const Schema& schema() const override { return schema_; }
  Value::List notices() const override { return query_.notices(); }

  std::unique_ptr<Split> nextSplit() override {
    if (!std::exchange(started_, true)) query_.start(schema_);
    std::vector<ColumnCollector> columns(schema_.begin(), schema_.end());
    Block block;
    while (!isFull(columns, block.rows) && hasRows()) {
      const RowRange rows{taken_, std::min(chunkRows_ - taken_, kRowStep - block.rows % kRowStep)};
      for (size_t index = 0; index < columns.size(); ++index) {
        columns[index].append(duck::data_chunk_get_vector(chunk_, index), rows);
      }
      taken_ += rows.count;
      block.rows += rows.count;
    }
    if (block.rows == 0) return nullptr;
    for (ColumnCollector& column : columns) block.add(std::move(column).finish());
    return splitOf(std::move(block), schema_);
  }

 private:
  static bool isFull(const std::vector<ColumnCollector>& columns, size_t rows) {
    if (rows == 0 || rows % kRowStep != 0) return false;
    size_t bytes = 0;
    for (const ColumnCollector& column : columns) bytes += column.byteSize();
    return rows == kMostRows || bytes >= kEnoughBytes;
  }

  bool hasRows() {
    while (!ended_ && taken_ == chunkRows_) {
      chunk_ = query_.fetch();
      ended_ = chunk_ == nullptr;
      chunkRows_ = ended_ ? 0 : duck::data_chunk_get_size(chunk_);
      taken_ = 0;
    }
    return !ended_;
  }

  Schema schema_;
  Query query_;
  bool started_ = false;
  bool ended_ = false;
  duck::Chunk chunk_ = nullptr;
  size_t chunkRows_ = 0;
  size_t taken_ = 0;
};

const Registered<SourceFactory> kQuery("query", [](const Value& spec, Job& job) -> std::unique_ptr<Source> {
  return std::make_unique<QuerySource>(spec, job);
});
const Registered<Operation> kDescribe("describeQuery",
                                      [](const Value& args, Job& job) { return Query(args, job).describe(); });

}  // namespace
}  // namespace blockfit
