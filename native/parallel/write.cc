// Cuts a source's blocks into the batches that a sink wants, with factor codes made final.
#include <algorithm>

#include "parallel/levels.h"
#include "parallel/scan.h"

namespace blockfit {
namespace {

// Some rows of a block, and the final code for each of its factor codes.
struct Piece {
  Block block;
  size_t first;
  size_t rows;
  std::vector<MergedLevels::Codes> codes;
};

bool isIdentity(const std::vector<int32_t>& codes) {
  for (size_t code = 0; code < codes.size(); ++code) {
    if (static_cast<size_t>(codes[code]) != code) return false;
  }
  return true;
}

Column joinColumn(const std::vector<Piece>& pieces, size_t index, const Field& field, size_t rows) {
  Column column(field);
  column.values.reserve(rows * widthOf(field.kind));
  for (const Piece& piece : pieces) {
    const size_t start = column.length;
    column.appendRows(piece.block[index], piece.first, piece.rows);
    const MergedLevels::Codes& codes = piece.codes[index];
    if (!codes || codes->empty() || (codes->size() <= piece.rows && isIdentity(*codes))) continue;
    auto* values = column.values.as<int32_t>();
    for (size_t row = start; row < column.length; ++row) values[row] = column.isValid(row) ? (*codes)[values[row]] : 0;
  }
  return column;
}

Block join(const std::vector<Piece>& pieces, const Schema& schema, size_t rows) {
  const bool whole = pieces.size() == 1 && pieces[0].block.rows == rows;
  Block batch{rows};
  for (size_t index = 0; index < schema.size(); ++index) {
    if (whole && pieces[0].block[index].dictionary == schema[index].levels) {
      batch.columns.push_back(pieces[0].block.columns[index]);
    } else {
      batch.add(joinColumn(pieces, index, schema[index], rows));
    }
  }
  return batch;
}

class Batcher {
 public:
  Batcher(const Schema& schema, Sink& sink, Pipeline& pipeline)
      : schema_(schema), sink_(sink), pipeline_(pipeline), levels_(schema.begin(), schema.end()) {}

  void addSplit(const std::vector<Block>& blocks) {
    std::vector<MergedLevels::Codes> codes(schema_.size());
    for (const Block& block : blocks) {
      for (size_t index = 0; index < schema_.size(); ++index) {
        if (schema_[index].levels) codes[index] = levels_[index].merge(block[index].dictionary);
      }
      const size_t rowBytes = block.byteSize() / block.rows + 1;
      for (size_t first = 0; first < block.rows;) {
        const size_t wanted = sink_.batchRows(sent_);
        const size_t rows = std::min(block.rows - first, wanted == 0 ? kAllRows : wanted - rows_);
        pieces_.push_back({block, first, rows, codes});
        first += rows;
        rows_ += rows;
        bytes_ += rows * rowBytes;
        if (rows_ == wanted || bytes_ >= kMostBatchBytes) flush();
      }
    }
    if (sink_.batchRows(sent_) == 0) flush();
  }

  void flush() {
    if (rows_ == 0) return;
    pipeline_.submit([&sink = sink_, pieces = std::move(pieces_), schema = currentSchema(), rows = rows_]() mutable {
      const Block batch = join(pieces, schema, rows);
      pieces.clear();
      return sink.encode(batch);
    });
    pieces_.clear();
    sent_ += std::exchange(rows_, 0);
    bytes_ = 0;
  }

  Schema currentSchema() {
    Schema schema = schema_;
    for (size_t index = 0; index < schema.size(); ++index) schema[index].levels = levels_[index].snapshot();
    return schema;
  }

  Value levels() { return levelsToValue(levels_); }

 private:
  const Schema& schema_;
  Sink& sink_;
  Pipeline& pipeline_;
  std::vector<MergedLevels> levels_;
  std::vector<Piece> pieces_;
  size_t rows_ = 0;
  size_t bytes_ = 0;
  size_t sent_ = 0;
};

const Registered<Operation> kWrite("write", [](const Value& args, Job& job) {
  const std::unique_ptr<Source> source = openSource(args["source"], job);
  const std::unique_ptr<Sink> sink =
      Registered<SinkFactory>::find(args["sink"]["kind"].string())(args["sink"], source->schema(), job);
  return writeRows(*source, *sink, job, rowLimitOf(args));
});

}  // namespace

Value writeRows(Source& source, Sink& sink, Job& job, size_t rowLimit) {
  Pipeline pipeline(job);
  Batcher batcher(source.schema(), sink, pipeline);
  const auto visit = [&batcher] {
    auto blocks = std::make_shared<std::vector<Block>>();
    return SplitVisit{[blocks](const Block& block) { blocks->push_back(block); },
                      [&batcher, blocks] { batcher.addSplit(*blocks); }};
  };
  const size_t rows = scanSplits(source, job, pipeline, {rowLimit, visit, [&batcher] { batcher.flush(); }});
  job.throwIfCancelled();
  return Value::object({{"rows", rows},
                        {"levels", batcher.levels()},
                        {"notices", source.notices()},
                        {"result", sink.finish(batcher.currentSchema())}});
}

}  // namespace blockfit
