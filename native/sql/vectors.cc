#include "sql/vectors.h"

#include <algorithm>

#include "sql/types.h"

namespace blockfit {
namespace {

constexpr size_t kDecimalWidth = 16;

template <class T>
T* dataOf(duck::Vector vector) {
  return static_cast<T*>(duck::vector_get_data(vector));
}

uint64_t* writableValidity(duck::Vector vector) {
  duck::vector_ensure_validity_writable(vector);
  return duck::vector_get_validity(vector);
}

bool isSet(const uint64_t* bits, size_t row) { return bits == nullptr || (bits[row / 64] >> (row % 64) & 1) != 0; }

void writeText(std::string_view text, duck::Vector vector, duck::Text* slots, size_t row) {
  if (text.size() > duck::Text::kLongestInline) {
    duck::unsafe_vector_assign_string_element_len(vector, row, text.data(), text.size());
    return;
  }
  // Our buffers are padded, so twelve bytes can be read whatever the length.
  const auto lowBytes = [](size_t count) { return count >= 8 ? ~uint64_t{0} : (uint64_t{1} << (8 * count)) - 1; };
  const uint64_t head = load<uint32_t>(text.data()) & lowBytes(text.size());
  const uint64_t tail = load<uint64_t>(text.data() + 4) & lowBytes(text.size() > 4 ? text.size() - 4 : 0);
  store(&slots[row], text.size() | head << 32);
  store(static_cast<void*>(&slots[row].pointer), tail);
}

void writeTexts(const Column& column, RowRange rows, duck::Vector vector) {
  auto* slots = dataOf<duck::Text>(vector);
  for (size_t row = 0; row < rows.count; ++row) {
    const size_t from = rows.first + row;
    if (!column.isValid(from)) {
      slots[row] = {};
    } else if (column.kind == Kind::kFactor) {
      writeText(column.dictionary->label(column.data<uint32_t>()[from]), vector, slots, row);
    } else {
      writeText(column.text(from), vector, slots, row);
    }
  }
}

void writeItems(const Column& column, const Field& field, RowRange rows, duck::Vector vector) {
  const size_t begin = column.offset(rows.first);
  const size_t size = column.offset(rows.first + rows.count) - begin;
  auto* entries = dataOf<duck::ListEntry>(vector);
  for (size_t row = 0; row < rows.count; ++row) {
    const size_t start = column.offset(rows.first + row);
    entries[row] = {start - begin, column.offset(rows.first + row + 1) - start};
  }
  if (duck::list_vector_reserve(vector, size) != duck::Status::kSuccess) throw std::bad_alloc();
  duck::list_vector_set_size(vector, size);
  writeVector(column.children[0], field.children[0], {begin, size}, duck::list_vector_get_child(vector));
}

void writeFixed(const Column& column, const Field& field, RowRange rows, duck::Vector vector) {
  const size_t width = widthOf(field.kind);
  const size_t narrow = duckWidthOf(field);
  const uint8_t* from = column.values.data() + rows.first * width;
  auto* to = dataOf<uint8_t>(vector);
  if (narrow == width) {
    std::memcpy(to, from, rows.count * width);
    return;
  }
  for (size_t row = 0; row < rows.count; ++row) std::memcpy(to + row * narrow, from + row * width, narrow);
}

// DuckDB wants the fields of a missing struct to be missing too.
void copyMissing(const Column& column, const Field& field, RowRange rows, duck::Vector vector) {
  uint64_t* bits = writableValidity(vector);
  for (size_t row = 0; row < rows.count; ++row) {
    bits[row / 64] &= ~(uint64_t{!column.isValid(rows.first + row)} << (row % 64));
  }
  for (size_t child = 0; field.kind == Kind::kStruct && child < field.children.size(); ++child) {
    copyMissing(column, field.children[child], rows, duck::struct_vector_get_child(vector, child));
  }
}

std::string_view textAt(const duck::Text& text) {
  const bool inlined = text.length <= duck::Text::kLongestInline;
  return {inlined ? reinterpret_cast<const char*>(&text) + sizeof(text.length) : text.pointer, text.length};
}

// One stretch of a vector on its way to the end of a column.
struct Transfer {
  duck::Vector vector;
  const uint64_t* validity;
  size_t first;
  size_t end;
};

void appendVector(duck::Vector vector, RowRange rows, const Field& field, Column& column);

void appendTexts(const Transfer& from, Column& column) {
  const auto* texts = dataOf<duck::Text>(from.vector);
  for (size_t row = from.first; row < from.end; ++row) {
    if (isSet(from.validity, row)) column.values.append(textAt(texts[row]));
    column.pushOffset();
  }
}

void appendLabels(const Transfer& from, const Field& field, Column& column) {
  const auto* texts = dataOf<duck::Text>(from.vector);
  for (size_t row = from.first; row < from.end; ++row) {
    int32_t code = isSet(from.validity, row) ? column.dictionary->find(textAt(texts[row])) : 0;
    if (code == Dictionary::kAbsent) {
      // The field's levels are shared; the copy is this column's alone until its block is finished.
      if (column.dictionary == field.levels) column.dictionary = std::make_shared<Dictionary>(*field.levels);
      code = std::const_pointer_cast<Dictionary>(column.dictionary)->add(textAt(texts[row]));
    }
    column.values.push(code);
  }
}

// Lists may lie anywhere in the child vector. Those that follow each other are copied together.
void appendItems(const Transfer& from, const Field& field, Column& column) {
  const auto* entries = dataOf<duck::ListEntry>(from.vector);
  duck::Vector items = duck::list_vector_get_child(from.vector);
  Column& child = column.children[0];
  RowRange run{0, 0};
  for (size_t row = from.first; row < from.end; ++row) {
    if (isSet(from.validity, row) && entries[row].length != 0) {
      if (entries[row].offset != run.first + run.count) {
        appendVector(items, run, field.children[0], child);
        run = {entries[row].offset, 0};
      }
      run.count += entries[row].length;
    }
    if (child.length + run.count > INT32_MAX) {
      throw Error("LIMIT_EXCEEDED", "The lists of one block hold more than 2,147,483,647 items. Use shorter lists.");
    }
    column.offsets.push(static_cast<int32_t>(child.length + run.count));
  }
  appendVector(items, run, field.children[0], child);
}

void appendFixed(const Transfer& from, const Field& field, Column& column) {
  const size_t narrow = duckWidthOf(field);
  const auto* values = dataOf<uint8_t>(from.vector);
  if (narrow == widthOf(field.kind)) {
    column.values.append(values + from.first * narrow, (from.end - from.first) * narrow);
    return;
  }
  for (size_t row = from.first; row < from.end; ++row) {
    uint8_t* wide = column.values.extend(kDecimalWidth);
    std::memset(wide, values[(row + 1) * narrow - 1] >= 0x80 ? 0xFF : 0, kDecimalWidth);
    std::memcpy(wide, values + row * narrow, narrow);
  }
}

void markMissing(const Transfer& from, Column& column) {
  const size_t width = widthOf(column.kind);
  for (size_t row = from.first; row < from.end; ++row) {
    if (from.validity[row / 64] == ~uint64_t{0}) {
      row |= 63;
    } else if (!isSet(from.validity, row)) {
      const size_t at = column.length - (from.end - row);
      column.setMissing(at);
      if (width != 0) std::memset(column.values.data() + at * width, 0, width);
    }
  }
}

void appendVector(duck::Vector vector, RowRange rows, const Field& field, Column& column) {
  if (rows.count == 0) return;
  const Transfer from{vector, duck::vector_get_validity(vector), rows.first, rows.first + rows.count};
  if (field.kind == Kind::kStruct) {
    for (size_t child = 0; child < field.children.size(); ++child) {
      appendVector(duck::struct_vector_get_child(vector, child), rows, field.children[child], column.children[child]);
    }
  } else if (field.kind == Kind::kFactor) {
    appendLabels(from, field, column);
  } else if (holdsBytes(field.kind)) {
    appendTexts(from, column);
  } else if (holdsItems(field.kind)) {
    appendItems(from, field, column);
  } else {
    appendFixed(from, field, column);
  }
  column.addRows(rows.count);
  if (from.validity != nullptr) markMissing(from, column);
}

}  // namespace

void writeVector(const Column& column, const Field& field, RowRange rows, duck::Vector vector) {
  if (rows.count == 0) return;
  if (field.kind == Kind::kStruct) {
    if (field.children.empty()) writeMissing(duck::struct_vector_get_child(vector, 0), rows.count);
    for (size_t child = 0; child < field.children.size(); ++child) {
      writeVector(column.children[child], field.children[child], rows, duck::struct_vector_get_child(vector, child));
    }
  } else if (field.kind == Kind::kFactor || holdsBytes(field.kind)) {
    writeTexts(column, rows, vector);
  } else if (holdsItems(field.kind)) {
    writeItems(column, field, rows, vector);
  } else {
    writeFixed(column, field, rows, vector);
  }
  if (column.hasMissing()) copyMissing(column, field, rows, vector);
}

void writeMissing(duck::Vector vector, size_t rows) { std::fill_n(writableValidity(vector), (rows + 63) / 64, 0); }

void ColumnCollector::append(duck::Vector vector, RowRange rows) { appendVector(vector, rows, *field_, column_); }

}  // namespace blockfit
