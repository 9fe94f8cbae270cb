#include "trees/loss.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "block/error.h"
#include "linalg/vectorized.h"
#include "trees/fixed_point.h"

namespace blockfit::trees {
namespace {

// e^x within a few units in the last place, for |x| up to 512, beyond which it is constant. Unlike the C library's,
// it vectorises and gives the same bits on every machine.
inline double exponential(double given) {
  constexpr uint64_t kSign = uint64_t{1} << 63;
  const auto bits = std::bit_cast<uint64_t>(given);
  const int64_t magnitude = std::min(static_cast<int64_t>(bits & ~kSign), std::bit_cast<int64_t>(512.0));
  const auto x = std::bit_cast<double>(static_cast<uint64_t>(magnitude) | (bits & kSign));
  // x = k log 2 + r, and e^r comes from its Padé approximant of degree 6: (even + odd) / (even - odd).
  const double shifted = x * 0x1.71547652b82fep0 + kRounder;
  const double k = shifted - kRounder;
  const double r = (x - k * 0x1.62e42fee00000p-1) - k * 0x1.a39ef35793c76p-33;
  const double square = r * r;
  const double even = 665280 + square * (75600 + square * (840 + square));
  const double odd = r * (332640 + square * (10080 + square * 42));
  return (even + odd) / (even - odd) * std::bit_cast<double>((std::bit_cast<uint64_t>(shifted) + 1023) << 52);
}

double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

double largestMargin(const double* margins, size_t stride, size_t outputs) {
  double largest = margins[0];
  for (size_t output = 1; output < outputs; ++output) largest = std::max(largest, margins[output * stride]);
  return largest;
}

double sumOfExponentials(const double* margins, size_t stride, size_t outputs, double shift) {
  double sum = 0;
  for (size_t output = 0; output < outputs; ++output) sum += exponential(margins[output * stride] - shift);
  return sum;
}

double largestGap(Range labels, Range margins) {
  return std::max(std::abs(labels.high - margins.low), std::abs(margins.high - labels.low));
}

}  // namespace

Loss lossNamed(std::string_view name) {
  constexpr std::array<std::string_view, 6> kNames{"squared",  "absolute",  "logistic",
                                                   "gaussian", "bernoulli", "multinomial"};
  const auto* found = std::ranges::find(kNames, name);
  require(found != kNames.end(), "a known loss");
  return static_cast<Loss>(found - kNames.begin() + 1);
}

void Objective::fillTargets(const double* labels, const double* margins, size_t output,
                            std::span<double> targets) const {
  const auto fill = [&](auto target) {
    vectorized([=, slope = label(1) - label(0), intercept = label(0)] {
      for (size_t row = 0; row < targets.size(); ++row)
        targets[row] = target(labels[row] * slope + intercept, margins[row]);
    });
  };
  switch (loss) {
    case Loss::kNone:
      return fill([](double y, double) { return y; });
    case Loss::kSquared:
      return fill([](double y, double margin) { return 2 * (y - margin); });
    case Loss::kAbsolute:
      return fill([](double y, double margin) { return y < margin ? -1.0 : 1.0; });
    case Loss::kLogistic:
      return fill([](double y, double margin) { return 4 * y / (1 + exponential(2 * y * margin)); });
    case Loss::kGaussian:
      return fill([](double y, double margin) { return y - margin; });
    case Loss::kBernoulli:
      return fill([](double y, double margin) { return y - 1 / (1 + exponential(-margin)); });
    case Loss::kMultinomial:
      const size_t rows = targets.size();
      for (size_t row = 0; row < rows; ++row) {
        const double shift = largestMargin(margins + row, rows, outputs);
        const double share =
            exponential(margins[output * rows + row] - shift) / sumOfExponentials(margins + row, rows, outputs, shift);
        targets[row] = (labels[row] == static_cast<double>(output) ? 1 : 0) - share;
      }
  }
}

double Objective::error(double given, const double* margins, size_t stride) const {
  const double y = label(given);
  switch (loss) {
    case Loss::kAbsolute:
      return std::abs(y - *margins);
    case Loss::kLogistic:
      return 2 * softplus(-2 * y * *margins);
    case Loss::kBernoulli:
      return 2 * softplus((1 - 2 * y) * *margins);
    case Loss::kMultinomial: {
      require(y >= 0 && y < static_cast<double>(outputs), "a label among the classes");
      const double shift = largestMargin(margins, stride, outputs);
      const double own = margins[static_cast<size_t>(y) * stride] - shift;
      return 2 * (std::log(sumOfExponentials(margins, stride, outputs, shift)) - own);
    }
    default:
      return (y - *margins) * (y - *margins);
  }
}

double Objective::largestTarget(Range labels, Range margins) const {
  if (loss == Loss::kSquared) return 2 * largestGap(labels, margins);
  if (loss == Loss::kGaussian) return largestGap(labels, margins);
  return loss == Loss::kLogistic ? 4 * std::max(-labels.low, labels.high) : 1;
}

double Objective::largestError(Range labels, Range margins) const {
  const double gap = largestGap(labels, margins);
  if (loss == Loss::kSquared || loss == Loss::kGaussian) return gap * gap;
  const double reach = std::max({-labels.low, labels.high, 1.0}) * std::max(-margins.low, margins.high);
  return loss == Loss::kAbsolute ? gap : 4 * reach + 2 * static_cast<double>(outputs);
}

}  // namespace blockfit::trees
