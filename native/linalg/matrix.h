#pragma once

#include <vector>

#include "block/buffer.h"

namespace blockfit {

// Dot products run in this many interleaved partial sums on every vector path.
constexpr size_t kLanes = 8;

inline size_t wholeLanes(size_t count) { return (count + kLanes - 1) / kLanes * kLanes; }

// An owned matrix stored by rows, zero at first. Each row is aligned, and padded to whole lanes.
template <class T>
class Matrix {
 public:
  Matrix() = default;
  // An odd number of lanes keeps the rows from competing for the same cache sets.
  Matrix(size_t rows, size_t columns) : rows_(rows), columns_(columns), stride_(wholeLanes(columns) | kLanes) {
    bytes_.resize(rows * stride_ * sizeof(T), 0);
  }

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  size_t stride() const { return stride_; }
  T* operator[](size_t row) { return bytes_.as<T>() + row * stride_; }
  const T* operator[](size_t row) const { return bytes_.as<T>() + row * stride_; }

  // Pointers to `count` rows from `first`, each advanced to `column`.
  std::vector<const T*> rowPointers(size_t first, size_t count, size_t column = 0) const {
    std::vector<const T*> pointers(count);
    for (size_t row = 0; row < count; ++row) pointers[row] = (*this)[first + row] + column;
    return pointers;
  }
  std::vector<const T*> rowPointers() const { return rowPointers(0, rows_); }

 private:
  size_t rows_ = 0;
  size_t columns_ = 0;
  size_t stride_ = 0;
  Buffer bytes_;
};

}  // namespace blockfit
