#pragma once

#include <optional>

#include "features/plain_kernel.h"

namespace blockfit {

// The one size that all the vectors of a pass's column must have. As a value it is null until one is seen.
class VectorSize {
 public:
  VectorSize(const KernelInputs& inputs, size_t column) : inputs_(inputs), column_(column) {}

  void see(size_t size) {
    if (size_ && *size_ != size) {
      throw inputs_.invalid(column_, "vectors of one size", concat("sizes ", *size_, " and ", size),
                            "Build every row's vector from the same columns.");
    }
    size_ = size;
  }
  void merge(const VectorSize& later) {
    if (later.size_) see(*later.size_);
  }
  Value toValue() const { return size_ ? Value(*size_) : Value(); }
  void restore(const Value& value) {
    if (!value.isNull()) see(value.count());
  }

 private:
  const KernelInputs& inputs_;
  size_t column_;
  std::optional<size_t> size_;
};

}  // namespace blockfit
