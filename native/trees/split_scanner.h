// Finds a node's best split from its histogram, for every impurity and loss.
#pragma once

#include "trees/fixed_point.h"
#include "trees/problem.h"

namespace blockfit::trees {

enum class Impurity : uint8_t { kGini, kEntropy, kVariance };

// What decides a tree's shape (`TreeRules` in bindings/learners/trees/train.ts).
struct Rules {
  explicit Rules(const Value& spec);

  Impurity impurity;
  // Whether to search, place thresholds and break ties as rpart does, rather than as Spark does.
  bool likeRpart;
  size_t maxDepth;
  size_t featuresPerNode;
  double minRowsToSplit;
  double minRowsInChild;
  double minWeightFraction;
  double minGain;
  // With more than two classes, every subset of up to this many categories is tried.
  size_t mostUnorderedCategories;
  // Each may be empty. The first multiplies the weight of each class, and the second divides each feature's gain.
  std::vector<double> classWeights;
  std::vector<double> costs;
};

struct Split {
  int32_t slot = -1;
  // The fall in impurity, for each unit of the node's weight.
  double gain = 0;
  int32_t cut = 0;
  double threshold = 0;
  std::vector<uint8_t> sides;
  bool missingLeft = false;
  // The cell of the rows that go left, the missing among them.
  Tally left;
};

// Reads cells, as problem.h lays them out, for one tree.
class CellReader {
 public:
  CellReader(const Problem& problem, const Rules& rules, const Tree& tree);

  size_t lanes() const { return lanes_; }
  double count(const uint64_t* cell) const;
  double weight(const uint64_t* cell) const;
  // Without the rules' class weights.
  double plainWeight(const uint64_t* cell, size_t label) const { return fromFixed(cell[2 * label]) * weightUnit_; }
  double classWeight(const uint64_t* cell, size_t label) const {
    return plainWeight(cell, label) * classWeights_[label];
  }
  // The mean target, or the heaviest class.
  double value(const uint64_t* cell) const;
  // Of classes, or of targets that are all -1 or 1. Other targets' impurity is not in a cell.
  bool knowsImpurity() const { return classes_ != 0 || unitTargets_; }
  double impurity(const uint64_t* cell) const;
  // `parentImpurity` is ignored unless knowsImpurity().
  double gain(const uint64_t* left, const uint64_t* right, double parentImpurity) const;

 private:
  double sum(const uint64_t* cell) const { return fromFixed(cell[0]) * sumUnit_; }

  size_t classes_;
  size_t lanes_;
  Impurity impurity_;
  bool unitTargets_;
  double center_;
  double weightUnit_;
  double sumUnit_;
  std::vector<double> classWeights_;
};

struct NodeHistogram {
  const uint64_t* lanes;
  std::span<const int32_t> slots;
  const uint64_t* total;
};

// The first of the best splits whose children each have `minWeight`; its slot is -1 if none gains anything.
Split findSplit(const Problem& problem, const Rules& rules, const CellReader& cells, const NodeHistogram& histogram,
                double minWeight);

}  // namespace blockfit::trees
