// Cost-complexity pruning, with rpart's arithmetic. A node's risk is its sum of squares, or the least loss that one
// class for all its rows would incur. A split's complexity is the price of a leaf above which it is not worth keeping.
#pragma once

#include "trees/grower.h"

namespace blockfit::trees {

// `Pruning` in bindings/learners/trees/train.ts.
struct Pruning {
  explicit Pruning(const Value& spec);

  double cp;
  // What the price is `cp` times, for each unit of the root's weight. Without it, the root's own risk.
  std::optional<double> riskPerWeight;
  // Of each class (row) and prediction (column). If it is empty, every mistake costs 1.
  std::vector<double> losses;
};

// Sets each node's risk, complexity and order, and its class. The nodes stay, but each leaf under a split that is not
// worth its price takes that split's value.
void prune(GrownTree& grown, const Pruning& pruning, const Rules& rules);

}  // namespace blockfit::trees
