// The losses of boosting, as functions of a label y and the margin F that the trees so far give.
#pragma once

#include <span>
#include <string_view>

namespace blockfit::trees {

// Spark's three start from a tree of the labels, and take each leaf's mean target as its step. Friedman's three start
// from a constant, and take a Newton step in each leaf.
//
//   loss           target                error
//   kSquared       2 (y - F)             (y - F)^2
//   kAbsolute      sign of y - F         |y - F|
//   kLogistic      4 y / (1 + e^2yF)     2 log(1 + e^-2yF)          y is -1 or 1
//   kGaussian      y - F                 (y - F)^2
//   kBernoulli     y - p                 -2 log likelihood          p = 1 / (1 + e^-F)
//   kMultinomial   [y = k] - p_k         -2 log likelihood          p = softmax(F)
enum class Loss : uint8_t { kNone, kSquared, kAbsolute, kLogistic, kGaussian, kBernoulli, kMultinomial };

Loss lossNamed(std::string_view name);

inline bool startsFromLabels(Loss loss) { return loss <= Loss::kLogistic; }
// Whether the second derivative is |target| (1 - |target|), rather than constant.
inline bool hasCurvature(Loss loss) { return loss >= Loss::kBernoulli; }

struct Range {
  double low;
  double high;
};

struct Objective {
  Loss loss = Loss::kNone;
  // Margins for each row, and so trees for each round.
  size_t outputs = 1;
  // Whether labels 0 and 1 stand for -1 and 1.
  bool signedLabels = false;

  double label(double given) const { return signedLabels ? 2 * given - 1 : given; }

  // The negative gradient for one output. Output k of a row's margins is at margins[k * targets.size() + row].
  void fillTargets(const double* labels, const double* margins, size_t output, std::span<double> targets) const;
  double error(double given, const double* margins, size_t stride) const;

  // Bounds on the magnitudes of these two.
  double largestTarget(Range labels, Range margins) const;
  double largestError(Range labels, Range margins) const;
};

}  // namespace blockfit::trees
