#pragma once

#include <cmath>

namespace blockfit {

// A number held as the unevaluated sum of two doubles, which gives about 32 digits. `high` is the nearest double.
struct DoubleDouble {
  double high = 0;
  double low = 0;

  DoubleDouble() = default;
  DoubleDouble(double high, double low = 0) : high(high), low(low) {}
  explicit operator double() const { return high; }

  static DoubleDouble exactSum(double a, double b) {
    const double sum = a + b;
    const double fromB = sum - a;
    return {sum, (a - (sum - fromB)) + (b - fromB)};
  }
  // As exactSum(), when `small` is no larger than `large`.
  static DoubleDouble normalised(double large, double small) {
    const double sum = large + small;
    return {sum, small - (sum - large)};
  }

  friend DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }
  // The error is relative to the operands, not the result, which is all that sums of products need.
  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble sum = exactSum(a.high, b.high);
    return exactSum(sum.high, sum.low + (a.low + b.low));
  }
  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
  friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const double product = a.high * b.high;
    return normalised(product, std::fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
  }
  friend DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double first = a.high / b.high;
    return normalised(first, (a - b * first).high / b.high);
  }
  DoubleDouble& operator+=(DoubleDouble other) { return *this = *this + other; }
  DoubleDouble& operator-=(DoubleDouble other) { return *this = *this - other; }
};

inline double squareRoot(double positive) { return std::sqrt(positive); }

inline DoubleDouble squareRoot(DoubleDouble positive) {
  const DoubleDouble root = std::sqrt(positive.high);
  return DoubleDouble::normalised(root.high, (positive - root * root).high / (2 * root.high));
}

}  // namespace blockfit
