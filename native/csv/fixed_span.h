#pragma once

#include <string>
#include <string_view>

#include "block/value.h"

namespace blockfit::csv {

// Where a fixed-width record keeps a field, counted in characters from 0.
class FixedSpan {
 public:
  explicit FixedSpan(const Value& spec);

  // The field without the blanks around it; empty if the line ends before it. It points into `line` or `scratch`.
  std::string_view cut(std::string_view line, bool isAscii, std::string& scratch) const;

 private:
  size_t start_;
  size_t width_;
  // The decimal places of a number that is written without a point, as an exponent such as "e-2".
  std::string exponent_;
};

}  // namespace blockfit::csv
