#pragma once

#include <cmath>
#include <optional>

#include "features/number_column.h"
#include "features/plain_kernel.h"

namespace blockfit {

// Each row's weight: from the pass's column at `column`, or 1 if the pass has no such column.
class RowWeights {
 public:
  RowWeights(const Block& block, const KernelInputs& inputs, size_t column) {
    if (column >= inputs.width()) return;
    const NumberReader& weights = weights_.emplace(block[column], inputs.field(column));
    for (size_t row = 0; row < block.rows; ++row) {
      if (!(weights[row] >= 0 && std::isfinite(weights[row]))) {
        throw inputs.invalid(column, "a finite weight of at least 0", weights.describe(row), "Fix or drop such rows.");
      }
    }
  }

  double operator[](size_t row) const { return weights_ ? (*weights_)[row] : 1; }

 private:
  std::optional<NumberReader> weights_;
};

}  // namespace blockfit
