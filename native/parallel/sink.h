#pragma once

#include <functional>
#include <memory>

#include "block/column.h"
#include "parallel/job.h"

namespace blockfit {

// Where rows go. The engine cuts them into batches, has batches encoded on all threads and written in order.
// In a batch, factor codes are final: each batch's dictionary extends that of the batch before it.
class Sink {
 public:
  using Write = std::function<void()>;

  virtual ~Sink() = default;

  // How many rows the batch that starts at row `first` should have. The last may have fewer, and so may one that
  // would pass kMostBatchBytes. 0 takes rows as they come, a split at a time.
  virtual size_t batchRows(size_t first) const = 0;

  // Does the heavy work, on several threads at once, and returns what remains to be done in order, one at a time.
  virtual Write encode(const Block& batch) = 0;

  // What the engine calls. `take` assembles a column of the batch, once. A sink that needs one column at a time
  // overrides this, and so finds each in the cache and never holds a second copy of the batch.
  using TakeColumn = std::function<ColumnPtr(size_t index)>;
  virtual Write encodeColumns(size_t rows, size_t columns, const TakeColumn& take) {
    Block batch{rows};
    for (size_t index = 0; index < columns; ++index) batch.columns.push_back(take(index));
    return encode(batch);
  }

  // Called after the last write, with each factor's complete levels in `schema`. The result goes to TypeScript.
  virtual Value finish(const Schema& schema) = 0;
};

constexpr size_t kMostBatchBytes = 256 << 20;

using SinkFactory = std::unique_ptr<Sink> (*)(const Value& spec, const Schema& schema, Job& job);

}  // namespace blockfit
