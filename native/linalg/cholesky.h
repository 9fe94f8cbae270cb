// A = L L' for a positive semi-definite A, without pivoting, so that the order of the columns decides which of a
// dependent set is left out. A column that is left out is zero in L; its row still says how the earlier ones make it.
// Rows are solved a band at a time, in panels of kLanes columns, so that nearly all the work is in addDots().
#pragma once

#include <algorithm>

#include "linalg/dots.h"
#include "parallel/job.h"

namespace blockfit {

template <class T>
class Cholesky {
 public:
  // Reads the lower triangle of `matrix`, whose upper must be zero. Column j is left out when what the earlier ones
  // leave of its diagonal is at most floors[j].
  Cholesky(Matrix<T> matrix, const std::vector<double>& floors, const Job& job)
      : factor_(std::move(matrix)), inversePivots_(size()), job_(job) {
    for (size_t top = 0; top < size(); top += kBand) {
      const size_t bottom = std::min(top + kBand, size());
      for (size_t panel = 0; panel < bottom; panel += kLanes) {
        solvePanel(factor_, {std::max(top, panel), bottom, 0}, panel, &floors);
      }
    }
  }

  size_t size() const { return factor_.rows(); }
  bool keeps(size_t column) const { return static_cast<double>(inversePivots_[column]) != 0; }
  const Matrix<T>& factor() const { return factor_; }

  // Replaces each row b by the x with L x = b, which is zero at the columns left out.
  void solveRows(Matrix<T>& rows) const {
    for (size_t top = 0; top < rows.rows(); top += kBand) {
      Band band{top, std::min(top + kBand, rows.rows()), size()};
      for (size_t row = top; row < band.bottom; ++row) {
        const T* nonZero = std::find_if(rows[row], rows[row] + band.start,
                                        [](const T& value) { return static_cast<double>(value) != 0; });
        band.start = static_cast<size_t>(nonZero - rows[row]);
      }
      band.start -= band.start % kLanes;
      for (size_t panel = band.start; panel < size(); panel += kLanes) solvePanel(rows, band, panel, nullptr);
    }
  }

 private:
  static constexpr size_t kBand = 6 * kLanes;

  // Rows from `top` to `bottom`, all zero before column `start`.
  struct Band {
    size_t top;
    size_t bottom;
    size_t start;
  };

  // With `floors`, the rows are the factor's own, and each ends at its diagonal.
  void solvePanel(Matrix<T>& rows, const Band& band, size_t panel, const std::vector<double>* floors) const {
    job_.throwIfCancelled();
    const size_t width = std::min(kLanes, size() - panel);
    T known[kBand][kLanes] = {};
    addDots(Dots<T>{rows.rowPointers(band.top, band.bottom - band.top, band.start),
                    factor_.rowPointers(panel, width, band.start), panel - band.start},
            known[0], kLanes);
    for (size_t column = panel; column < panel + width; ++column) {
      const T* pivotRow = factor_[column];
      for (size_t row = floors ? std::max(band.top, column) : band.top; row < band.bottom; ++row) {
        T* values = rows[row];
        T rest = values[column] - known[row - band.top][column - panel];
        for (size_t earlier = panel; earlier < column; ++earlier) rest -= values[earlier] * pivotRow[earlier];
        if (floors && row == column && static_cast<double>(rest) > (*floors)[column]) {
          inversePivots_[column] = T(1) / squareRoot(rest);
        }
        values[column] = rest * inversePivots_[column];
      }
    }
  }

  Matrix<T> factor_;
  // Written only during construction.
  mutable std::vector<T> inversePivots_;
  const Job& job_;
};

}  // namespace blockfit
