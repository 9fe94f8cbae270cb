#pragma once

#include <string>
#include <vector>

#include "csv/dialect.h"
#include "csv/format_value.h"

namespace blockfit::csv {

// Turns blocks into delimited text. Threads share it.
class RowWriter {
 public:
  // From TypeScript's TextWriteOptions.
  RowWriter(const Value& options, const Schema& schema);

  // What each file starts with.
  Buffer header(bool hasNames) const;
  Buffer rows(const Block& block) const;

 private:
  class ColumnCells;
  enum class Quoting { kNeeded, kText, kAll };

  void appendField(std::string_view text, bool isText, std::string& out) const;
  void appendValue(const Column& column, size_t row, const Field& field, std::string& scratch, std::string& out) const;

  Schema schema_;
  Dialect dialect_;
  Style style_;
  Quoting quoting_;
  std::string missing_;
  std::string emptyText_;
  std::string lineEnd_;
  // Bytes that make a field need quotes.
  std::string marks_;
  // Whether numbers and dates never need quotes.
  bool valuesAreBare_;
};

}  // namespace blockfit::csv
