#pragma once

#include "trees/grower.h"

namespace blockfit::trees {

// Writes trees as the arrays of `Forest` in bindings/learners/trees/forest.ts.
class Flattener {
 public:
  // With `mergeLeaves`, a subtree whose leaves all predict the same becomes one leaf.
  Flattener(const Problem& problem, bool mergeLeaves) : problem_(problem), mergeLeaves_(mergeLeaves) {}

  // Gives the node of `grown` that each node written came from.
  std::vector<size_t> add(const GrownTree& grown);
  Value toValue() const;

 private:
  void addNode(const GrownTree& grown, size_t index, std::span<const std::optional<double>> uniform,
               std::vector<size_t>& origins);
  void addSplit(const Tree& tree, const Node& node);

  const Problem& problem_;
  bool mergeLeaves_;
  std::vector<int32_t> treeStarts_{0};
  std::vector<double> treeWeights_;
  std::vector<int32_t> feature_;
  std::vector<int32_t> right_;
  std::vector<double> threshold_;
  std::vector<uint8_t> otherLeft_;
  std::vector<int32_t> sideStarts_{0};
  std::vector<uint8_t> sides_;
  std::vector<double> prediction_;
  std::vector<double> impurity_;
  std::vector<double> gain_;
  std::vector<double> rows_;
  std::vector<double> stats_;
};

}  // namespace blockfit::trees
