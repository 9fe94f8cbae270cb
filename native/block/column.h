#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "block/buffer.h"
#include "block/dictionary.h"
#include "block/schema.h"

namespace blockfit {

// Some rows of one column, in Arrow's layout but for booleans, which take a byte each. It owns its buffers.
// A missing row still has a slot: zero in `values`, or an empty range in `offsets`.
struct Column {
  // No rows yet, with the children and the first offset that the field calls for.
  explicit Column(const Field& field);
  explicit Column(Kind kind);

  Kind kind;
  size_t length = 0;
  // One bit a row, set where the row has a value. Empty when no row is missing.
  Buffer validity;
  Buffer values;
  // length + 1 int32 positions in `values` (strings, binaries) or in children[0] (lists, maps), starting at 0.
  Buffer offsets;
  std::vector<Column> children;
  // A factor's labels. The blocks of one split share one, which may grow from block to block.
  std::shared_ptr<const Dictionary> dictionary;

  bool hasMissing() const { return !validity.empty(); }
  bool isValid(size_t row) const { return validity.empty() || (validity.data()[row >> 3] >> (row & 7) & 1) != 0; }
  template <class T>
  const T* data() const {
    return values.as<T>();
  }
  size_t offset(size_t row) const { return static_cast<size_t>(offsets.as<int32_t>()[row]); }
  std::string_view text(size_t row) const { return {data<char>() + offset(row), offset(row + 1) - offset(row)}; }
  size_t byteSize() const;

  // Counts `rows` more rows, all present, whose values the caller has added or will add.
  void addRows(size_t rows) {
    length += rows;
    if (hasMissing()) validity.resize((length + 7) / 8, 0xFF);
  }
  // Bits past `length` stay set, which is what lets addRows() extend by whole bytes.
  void setMissing(size_t row) {
    if (!hasMissing()) validity.resize((length + 7) / 8, 0xFF);
    validity.data()[row >> 3] &= static_cast<uint8_t>(~(1U << (row & 7)));
  }
  // Ends a row's range at the present end of `values` or children[0], without counting the row.
  void pushOffset();
  void appendText(std::string_view text);
  void appendMissing();
  // Copies rows of a column of the same type. Factor codes are copied as they are.
  void appendRows(const Column& from, size_t first, size_t rows);
};

using ColumnPtr = std::shared_ptr<const Column>;

// Rows of several columns. Copies share the columns, which do not change once they are in a block.
struct Block {
  size_t rows = 0;
  std::vector<ColumnPtr> columns;

  const Column& operator[](size_t index) const { return *columns[index]; }
  void add(Column column) { columns.push_back(std::make_shared<const Column>(std::move(column))); }
  size_t byteSize() const;
};

// A copy of some rows; the block itself when they are all of it.
Block slice(const Block& block, const Schema& schema, size_t first, size_t rows);

// To and from TypeScript's Block. The value shares the block's buffers; the block is a copy, with every length,
// offset and code checked.
Value toValue(const Block& block);
Block parseBlock(const Value& block, const Schema& schema);

}  // namespace blockfit
