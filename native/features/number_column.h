#pragma once

#include <string>
#include <vector>

#include "block/column.h"

namespace blockfit {

// A numeric or boolean column as doubles, with NaN where a row is missing. It borrows a column of doubles that has
// no missing row, and copies any other.
class NumberReader {
 public:
  NumberReader(const Column& column, const Field& field);
  NumberReader(const NumberReader&) = delete;
  NumberReader(NumberReader&&) = default;

  double operator[](size_t row) const { return numbers_[row]; }
  bool isValid(size_t row) const { return column_.isValid(row); }
  // The row's value, for an error message.
  std::string describe(size_t row) const;

 private:
  const Column& column_;
  std::vector<double> converted_;
  const double* numbers_;
};

Column numberColumn(const std::vector<double>& numbers);

// A number as Java prints it: 1.0, 1.0E7, 1.0E-4, NaN.
std::string javaText(double number);

// A string or numeric row as Spark casts it to a string. The result may point into `scratch`.
std::string_view castToText(const Column& column, const Field& field, size_t row, std::string& scratch);

}  // namespace blockfit
