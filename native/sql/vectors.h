#pragma once

// Copies rows between our columns and DuckDB's flat vectors. Neither side keeps a pointer into the other.
#include "block/column.h"
#include "sql/api.h"

namespace blockfit {

struct RowRange {
  size_t first;
  size_t count;
};

// Fills a fresh vector from its start.
void writeVector(const Column& column, const Field& field, RowRange rows, duck::Vector vector);

// Makes all of a fresh vector's rows missing.
void writeMissing(duck::Vector vector, size_t rows);

// Builds one column of one block from vectors that have the field's layout.
class ColumnCollector {
 public:
  explicit ColumnCollector(const Field& field) : field_(&field), column_(field) {}

  void append(duck::Vector vector, RowRange rows);
  size_t byteSize() const { return column_.byteSize(); }
  Column finish() && { return std::move(column_); }

 private:
  const Field* field_;
  Column column_;
};

}  // namespace blockfit
