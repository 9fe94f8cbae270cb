#pragma once

#include <memory>
#include <vector>

#include "block/column.h"
#include "parallel/job.h"

namespace blockfit {

// For each column of the schema, the code that each of a later state's factor codes has in the state it merges into.
// Null for a column that is not a factor.
using CodeMaps = std::vector<const std::vector<int32_t>*>;

// What a kernel has learnt from some rows. One thread uses it at a time.
class State {
 public:
  virtual ~State() = default;

  // A state sees the blocks of one split, whose factor codes agree with each other and with no other split's.
  virtual void update(const Block& block) = 0;

  // Takes in the state of the rows that follow this one's, which may be left in any condition. `later` comes from
  // the same kernel.
  virtual void merge(State& later, const CodeMaps& codes) = 0;

  // Everything that Kernel::restore() needs. Learners read the merged state in this form too.
  virtual Value toValue() const = 0;
};

// The native half of a pass. Threads share it; it outlives its states.
class Kernel {
 public:
  virtual ~Kernel() = default;

  virtual std::unique_ptr<State> start() const = 0;
  // Checks sizes, since the value may have crossed a network.
  virtual std::unique_ptr<State> restore(const Value& state) const = 0;
};

using KernelFactory = std::unique_ptr<Kernel> (*)(const Value& params, const Schema& schema);

}  // namespace blockfit
