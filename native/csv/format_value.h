#pragma once

#include <string>

#include "block/column.h"

namespace blockfit::csv {

// How values are written. Numbers take the shortest text that reads back the same.
struct Style {
  Style() = default;
  explicit Style(const Value& spec);

  // Java's true, 1.0, 1.0E7 and Infinity. Otherwise R's TRUE, 1, 10000000 and Inf.
  bool java = false;
  char decimalPoint = '.';
  // Patterns of calendar.h.
  std::string datePattern = "%Y-%m-%d";
  std::string timestampPattern = "%Y-%m-%d %H:%M:%S%f";
};

// Appends the text of a row that has a value, without quotes. The column is flat.
void formatValue(const Column& column, size_t row, const Field& field, const Style& style, std::string& out);

}  // namespace blockfit::csv
