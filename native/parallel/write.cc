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

void recode(Column& column, size_t start, const std::vector<int32_t>& codes) {
  auto* values = column.values.as<int32_t>();
  if (column.hasMissing()) {
    for (size_t row = start; row < column.length; ++row) values[row] = column.isValid(row) ? codes[values[row]] : 0;
  } else {
    std::transform(values + start, values + column.length, values + start, [&](int32_t code) { return codes[code]; });
  }
}

// The pieces let go of the column as it is copied.
ColumnPtr takeColumn(std::vector<Piece>& pieces, size_t index, const Field& field, size_t rows) {
  if (pieces.size() == 1 && pieces[0].block.rows == rows && pieces[0].block[index].dictionary == field.levels) {
    return std::move(pieces[0].block.columns[index]);
  }
  size_t size = rows * widthOf(field.kind);
  if (holdsBytes(field.kind)) {
    for (const Piece& piece : pieces) {
      size += piece.block[index].offset(piece.first + piece.rows) - piece.block[index].offset(piece.first);
    }
  }
  Column column(field);
  column.values.reserve(size);
  for (Piece& piece : pieces) {
    const size_t start = column.length;
    column.appendRows(*std::exchange(piece.block.columns[index], nullptr), piece.first, piece.rows);
    const MergedLevels::Codes& codes = piece.codes[index];
    if (!codes || codes->empty() || (codes->size() <= piece.rows && isIdentity(*codes))) continue;
    recode(column, start, *codes);
  }
  return std::make_shared<const Column>(std::move(column));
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
      return sink.encodeColumns(rows, schema.size(),
                                [&](size_t index) { return takeColumn(pieces, index, schema[index], rows); });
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
