#pragma once

#include <functional>
#include <limits>
#include <memory>

#include "block/column.h"
#include "parallel/job.h"

namespace blockfit {

constexpr size_t kAllRows = std::numeric_limits<size_t>::max();

using BlockConsumer = std::function<void(const Block&)>;

// A piece of a source that reads on its own. Its bounds, and those of its blocks, depend only on the data.
class Split {
 public:
  virtual ~Split() = default;

  // Gives the first `maxRows` rows, block by block. Different splits read at the same time; one split may be read
  // again from its start.
  virtual void read(size_t maxRows, const BlockConsumer& consume) = 0;

  // Called once all earlier splits are accepted, even if read() threw. False means that read() had to guess where
  // to start and guessed wrong; the split now knows better and must be read again.
  virtual bool confirm() { return true; }

  // Called in order, when the last read() stands. Here a split adds to its source's tallies and the job's progress.
  virtual void accept() {}
};

// The rows that a plan means.
class Source {
 public:
  virtual ~Source() = default;

  virtual const Schema& schema() const = 0;

  // The next split, or null at the end. One thread calls at a time, and may be kept waiting. A split does not outlive
  // its source.
  virtual std::unique_ptr<Split> nextSplit() = 0;

  // What the user should hear of the accepted splits, as TypeScript's Notice[].
  virtual Value::List notices() const { return {}; }
};

using SourceFactory = std::unique_ptr<Source> (*)(const Value& spec, Job& job);

// Opens the source that spec.kind names. The job outlives it.
std::unique_ptr<Source> openSource(const Value& spec, Job& job);

// A split whose rows are already in memory.
std::unique_ptr<Split> splitOf(Block block, const Schema& schema);

// Computes columns from a block's columns, row for row or dropping rows (the "map" source runs these).
class Step {
 public:
  using Function = std::function<Block(const Block&)>;

  virtual ~Step() = default;
  // Makes the function for one read of one split; it may keep scratch space and dictionaries between blocks.
  // Several threads call this at once.
  virtual Function start() const = 0;
  virtual bool dropsRows() const { return false; }
};

// `output` is the schema that the step's blocks must have.
using StepFactory = std::unique_ptr<Step> (*)(const Value& spec, const Schema& input, const Schema& output);

}  // namespace blockfit
