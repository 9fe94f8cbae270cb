#pragma once

#include <span>

#include "linalg/double_double.h"
#include "linalg/matrix.h"

namespace blockfit {

// The dot product of every left vector with every right one. The vectors are borrowed.
template <class T>
struct Dots {
  std::span<const T* const> left;
  std::span<const T* const> right;
  // A multiple of kLanes.
  size_t length;
  // Leaves out (i, j) where j > i.
  bool lowerOnly = false;
  // Vectors of the same length that the caller reads next. They are fetched while the multipliers are busy.
  std::span<const T* const> upcoming;
};

// Adds left[i] . right[j] to sums[i * stride + j]. The bits depend on neither the vector path nor the other vectors.
void addDots(const Dots<double>& dots, double* sums, size_t stride);
void addDots(const Dots<double>& dots, DoubleDouble* sums, size_t stride);
void addDots(const Dots<DoubleDouble>& dots, DoubleDouble* sums, size_t stride);

}  // namespace blockfit
