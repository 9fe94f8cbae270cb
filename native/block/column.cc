#include "block/column.h"

#include <algorithm>
#include <limits>

namespace blockfit {
namespace {

int32_t checkedOffset(size_t offset) {
  if (offset > static_cast<size_t>(std::numeric_limits<int32_t>::max())) {
    throw Error("LIMIT_EXCEEDED", "One column of one block holds more than 2 GB. Use fewer rows in a block.");
  }
  return static_cast<int32_t>(offset);
}

// Clears bits 56 at a time, which fit in a word at any offset. The buffers' padding covers the last word.
void copyValidity(const Column& from, size_t first, size_t rows, Column& to, size_t start) {
  constexpr size_t kAtOnce = 56;
  for (size_t row = 0; row < rows; row += kAtOnce) {
    const uint64_t bits = load<uint64_t>(from.validity.data() + (first + row) / 8) >> ((first + row) % 8);
    const uint64_t missing = ~bits & ((uint64_t{1} << std::min(kAtOnce, rows - row)) - 1);
    if (missing == 0) continue;
    if (!to.hasMissing()) to.validity.resize((to.length + 7) / 8, 0xFF);
    uint8_t* word = to.validity.data() + (start + row) / 8;
    store(word, load<uint64_t>(word) & ~(missing << ((start + row) % 8)));
  }
}

}  // namespace

Column::Column(Kind kind) : kind(kind) {
  if (holdsBytes(kind) || holdsItems(kind)) offsets.push<int32_t>(0);
  if (holdsBytes(kind)) values.reserve(0);
}

Column::Column(const Field& field) : Column(field.kind) {
  dictionary = field.levels;
  for (const Field& child : field.children) children.emplace_back(child);
}

size_t Column::byteSize() const {
  size_t size = validity.size() + values.size() + offsets.size();
  for (const Column& child : children) size += child.byteSize();
  return size;
}

void Column::pushOffset() { offsets.push(checkedOffset(holdsBytes(kind) ? values.size() : children[0].length)); }

void Column::appendText(std::string_view text) {
  values.append(text);
  pushOffset();
  addRows(1);
}

void Column::appendMissing() {
  if (kind == Kind::kStruct) {
    for (Column& child : children) child.appendMissing();
  } else if (widthOf(kind) == 0) {
    pushOffset();
  } else {
    values.resize(values.size() + widthOf(kind), 0);
  }
  addRows(1);
  setMissing(length - 1);
}

void Column::appendRows(const Column& from, size_t first, size_t rows) {
  require(from.kind == kind && from.children.size() == children.size() && first + rows <= from.length,
          "rows that exist, of the same type");
  if (rows == 0) return;
  if (kind == Kind::kStruct) {
    for (size_t child = 0; child < children.size(); ++child)
      children[child].appendRows(from.children[child], first, rows);
  } else if (const size_t width = widthOf(kind); width != 0) {
    values.append(from.values.data() + first * width, rows * width);
  } else {
    const size_t begin = from.offset(first);
    const size_t size = from.offset(first + rows) - begin;
    const size_t base = offset(length);
    checkedOffset(base + size);
    auto* ends = offsets.extend<int32_t>(rows);
    for (size_t row = 0; row < rows; ++row)
      ends[row] = static_cast<int32_t>(from.offset(first + row + 1) - begin + base);
    if (holdsBytes(kind)) {
      values.append(from.values.data() + begin, size);
    } else {
      children[0].appendRows(from.children[0], begin, size);
    }
  }
  addRows(rows);
  if (from.hasMissing()) copyValidity(from, first, rows, *this, length - rows);
}

size_t Block::byteSize() const {
  size_t size = 0;
  for (const ColumnPtr& column : columns) size += column->byteSize();
  return size;
}

Block slice(const Block& block, const Schema& schema, size_t first, size_t rows) {
  if (first == 0 && rows == block.rows) return block;
  Block part{rows};
  for (size_t index = 0; index < schema.size(); ++index) {
    Column column(schema[index]);
    column.dictionary = block[index].dictionary;
    column.appendRows(block[index], first, rows);
    part.add(std::move(column));
  }
  return part;
}

}  // namespace blockfit
