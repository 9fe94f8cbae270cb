#pragma once

#include "trees/loss.h"
#include "trees/tree.h"

namespace blockfit::trees {

// What a fit asks of each row: how often each tree draws it, and what it adds to a histogram. It is the same wherever
// rows are processed. (`TreeProblem` in bindings/learners/trees/train.ts.)
//
// A histogram has a cell for each bin, and a cell has pairs of lanes (amount, count):
//   classes              a pair for each class, whose amount is weight
//   regression           one pair, whose amount is weight times (target - center)
//   weighted regression  that, and a pair whose amount is weight
class Problem {
 public:
  Problem(const Value& spec, const Value& data, const Binning& binning);

  const Binning& binning;
  // 0 for regression, and so for all boosting.
  size_t classes;
  Objective objective;
  std::vector<double> initialMargins;
  Range labels;
  uint64_t seed;
  double samplingRate;

  bool boosts() const { return objective.loss != Loss::kNone; }
  bool weighted() const { return binning.has(Role::kWeight); }
  size_t cellLanes() const { return 2 * (classes != 0 ? classes : weighted() ? 2 : 1); }
  // Whether any row may be drawn other than once.
  bool samples() const;
  // Whether every row adds (target, 1) to its cell, or nothing.
  bool isPlain(const Tree& tree) const { return classes == 0 && !weighted() && !replace_ && tree.center == 0; }
  bool fitsLabels(const Tree& tree) const {
    return !boosts() || (tree.number == 0 && startsFromLabels(objective.loss));
  }

  // The power of two that turns weight times a number within `bound` into fixed point, so that no sum overflows.
  double scaleFor(double bound) const;

  // How often the tree draws each row of the chunk.
  void draw(const Chunk& chunk, size_t tree, uint8_t* counts) const;
  // 1 for each row that is there to judge the tree: a validation row if there are such, or else one not drawn.
  void markJudges(const Chunk& chunk, size_t tree, uint8_t* marks) const;

 private:
  static constexpr size_t kMostDraws = 12;

  void leaveOutFold(const Chunk& chunk, uint8_t* counts) const;

  bool replace_;
  // Tree t leaves out fold t, of this many. The data's own folds, or random ones.
  size_t crossFolds_;
  // No tree sees this fold of the data.
  std::optional<double> heldOutFold_;
  // A row is drawn once for each of these that its random number reaches.
  std::array<uint32_t, kMostDraws> drawLimits_{};
  double weightBound_;
};

}  // namespace blockfit::trees
