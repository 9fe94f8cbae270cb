// Works on a tile of rows. Each column first turns its values into cells, which are pieces of finished text; factors,
// logicals and small integers only point into tables. The cells are then copied out in row order, most of them by one
// fixed-size move.
#include "csv/row_writer.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace blockfit::csv {
namespace {

constexpr size_t kCellsInTile = 2048;
constexpr size_t kMove = 16;

// kMove bytes may be read from its start.
using Cell = std::string_view;

class SmallIntegers {
 public:
  static constexpr int64_t kLow = -9'999;
  static constexpr uint64_t kCount = 20'000;

  SmallIntegers() {
    for (size_t index = 0; index < kCount; ++index) {
      char* text = entries_[index].data();
      text[7] = static_cast<char>(std::to_chars(text, text + 7, kLow + static_cast<int64_t>(index)).ptr - text);
    }
  }
  Cell operator[](size_t index) const { return {entries_[index].data(), static_cast<size_t>(entries_[index][7])}; }

 private:
  std::array<std::array<char, 8>, kCount + 2> entries_{};
};

// Texts in one string, which become cells once it has stopped growing.
struct CellText {
  std::string text;
  std::vector<size_t> ends{0};

  void endCell() { ends.push_back(text.size()); }
  void seal() { text.append(kMove, ' '); }
  Cell operator[](size_t index) const { return {text.data() + ends[index], ends[index + 1] - ends[index]}; }
  void clear() {
    text.clear();
    ends.resize(1);
  }
};

}  // namespace

class RowWriter::ColumnCells {
 public:
  ColumnCells(const RowWriter& writer, const Column& column, const Field& field)
      : writer_(writer), column_(column), field_(field) {
    table_.text = writer.missing_;
    table_.endCell();
    // A table of labels pays only if rows outnumber them.
    usesTable_ =
        column.kind == Kind::kBoolean || (column.kind == Kind::kFactor && column.dictionary->size() <= column.length);
    if (usesTable_) fillTable();
    table_.seal();
  }

  // Writes the cell of each row to every `stride`th place, and gives their total size.
  size_t fill(size_t first, size_t rows, Cell* cells, size_t stride) {
    const Tile tile{first, rows, cells, stride};
    if (usesTable_ && column_.kind == Kind::kFactor) return fillFromTable<int32_t>(tile);
    if (usesTable_) return fillFromTable<uint8_t>(tile);
    if (writer_.valuesAreBare_ && column_.kind == Kind::kInt32 && areSmall<int32_t>(tile))
      return fillSmall<int32_t>(tile);
    if (writer_.valuesAreBare_ && column_.kind == Kind::kInt64 && areSmall<int64_t>(tile))
      return fillSmall<int64_t>(tile);
    made_.clear();
    for (size_t row = first; row < first + rows; ++row) {
      if (column_.isValid(row)) writer_.appendValue(column_, row, field_, scratch_, made_.text);
      made_.endCell();
    }
    made_.seal();
    return fillWith(tile, [this, first](size_t row) { return made_[row - first]; });
  }

 private:
  struct Tile {
    size_t first;
    size_t rows;
    Cell* cells;
    size_t stride;
  };

  void fillTable() {
    Column codes(column_.kind);
    codes.dictionary = column_.dictionary;
    // The slot of a missing row holds code 0, so the table has that entry even without levels.
    const size_t count = column_.dictionary ? column_.dictionary->size() : 2;
    for (size_t code = 0; code < std::max<size_t>(count, 1); ++code) {
      codes.values.append(&code, widthOf(codes.kind));
      if (code < count) writer_.appendValue(codes, code, field_, scratch_, table_.text);
      table_.endCell();
    }
  }

  template <class CellOf>
  size_t fillWith(Tile tile, CellOf cellOf) const {
    size_t size = 0;
    for (size_t row = 0; row < tile.rows; ++row)
      size += (tile.cells[row * tile.stride] = cellOf(tile.first + row)).size();
    if (!column_.hasMissing()) return size;
    const Cell missing = table_[0];
    for (size_t row = 0; row < tile.rows; row += 8) {
      for (unsigned absent = ~column_.validity.data()[(tile.first + row) / 8] & 0xFFU; absent != 0;
           absent &= absent - 1) {
        const size_t at = row + std::countr_zero(absent);
        if (at < tile.rows) size += missing.size() - std::exchange(tile.cells[at * tile.stride], missing).size();
      }
    }
    return size;
  }

  template <class Code>
  size_t fillFromTable(Tile tile) const {
    return fillWith(
        tile, [codes = column_.data<Code>(), text = table_.text.data(), ends = table_.ends.data() + 1](size_t row) {
          return Cell(text + ends[codes[row]], ends[codes[row] + 1] - ends[codes[row]]);
        });
  }

  template <class Integer>
  bool areSmall(Tile tile) const {
    bool small = true;
    for (const Integer value : std::span(column_.data<Integer>() + tile.first, tile.rows)) {
      small &= (value >= SmallIntegers::kLow) & (value <= -SmallIntegers::kLow);
    }
    return small;
  }

  template <class Integer>
  size_t fillSmall(Tile tile) const {
    static const SmallIntegers kTexts;
    return fillWith(
        tile, [values = column_.data<Integer>()](size_t row) { return kTexts[values[row] - SmallIntegers::kLow]; });
  }

  const RowWriter& writer_;
  const Column& column_;
  const Field& field_;
  // The missing value's text, then that of each code.
  CellText table_;
  bool usesTable_;
  CellText made_;
  std::string scratch_;
};

RowWriter::RowWriter(const Value& options, const Schema& schema)
    : schema_(schema),
      dialect_(options["dialect"]),
      style_(options["style"]),
      missing_(options["missing"].string()),
      emptyText_(options["emptyText"].string()),
      lineEnd_(options["lineEnd"].string()),
      marks_("\r\n") {
  const std::string& quoting = options["quoting"].string();
  quoting_ = quoting == "all" ? Quoting::kAll : quoting == "text" ? Quoting::kText : Quoting::kNeeded;
  for (const auto& mark : {dialect_.delimiter, dialect_.quote}) {
    if (mark) marks_ += *mark;
  }
  const std::string inValues = concat("0123456789+-eEInfinityNaNTRUEFALSEtruefalse", style_.decimalPoint);
  valuesAreBare_ = quoting_ != Quoting::kAll && inValues.find_first_of(marks_) == std::string::npos;
  require(!schema.empty() && !lineEnd_.empty() && lineEnd_.size() <= 2, "columns, and a line end");
  if (std::string text; !missing_.empty() || quoting_ == Quoting::kAll) {
    appendField(missing_, false, text);
    missing_ = text;
  }
}

void RowWriter::appendField(std::string_view text, bool isText, std::string& out) const {
  while (dialect_.trimStart && !text.empty() && static_cast<uint8_t>(text.front()) <= ' ') text.remove_prefix(1);
  while (dialect_.trimEnd && !text.empty() && static_cast<uint8_t>(text.back()) <= ' ') text.remove_suffix(1);
  if (isText && text.empty()) return void(out += emptyText_);
  const bool asked = quoting_ == Quoting::kAll || (isText && quoting_ == Quoting::kText);
  const auto holds = [text](char mark) { return text.find(mark) != std::string_view::npos; };
  if (!asked && std::ranges::none_of(marks_, holds)) return void(out += text);
  if (!dialect_.quote) {
    if (!dialect_.delimiter || style_.java || std::ranges::none_of(marks_, holds)) return void(out += text);
    throw mismatch("INVALID_DATA", "Writing text without quotes", "values with no delimiter or line break", quote(text),
                   "Set a quote mark.");
  }
  const char mark = *dialect_.quote;
  const char escape = dialect_.escape.value_or(mark);
  out += mark;
  if (isText && dialect_.guardsFormulas && needsGuard(text)) out += '\'';
  for (size_t at = 0; at < text.size();) {
    const size_t next =
        std::min({text.find(mark, at), escape == mark ? text.size() : text.find(escape, at), text.size()});
    out.append(text, at, next - at);
    if (next < text.size()) (out += escape) += text[next];
    at = next + 1;
  }
  out += mark;
}

void RowWriter::appendValue(const Column& column, size_t row, const Field& field, std::string& scratch,
                            std::string& out) const {
  if (column.kind == Kind::kString) return appendField(column.text(row), true, out);
  const bool isMoment = column.kind == Kind::kDate || column.kind == Kind::kTimestamp;
  if (valuesAreBare_ && !isMoment && column.kind != Kind::kFactor) return formatValue(column, row, field, style_, out);
  scratch.clear();
  formatValue(column, row, field, style_, scratch);
  appendField(scratch, column.kind == Kind::kFactor, out);
}

Buffer RowWriter::header(bool hasNames) const {
  // Excel takes a file for UTF-8 only if it starts with a byte-order mark.
  std::string line = dialect_.guardsFormulas ? "\xEF\xBB\xBF" : "";
  if (!hasNames) return {line.data(), line.size()};
  for (const Field& field : schema_) {
    if (&field != schema_.data()) line += dialect_.delimiter.value_or(',');
    appendField(field.name, true, line);
  }
  line += lineEnd_;
  return {line.data(), line.size()};
}

Buffer RowWriter::rows(const Block& block) const {
  const size_t width = schema_.size();
  const size_t tileRows = std::max<size_t>(kCellsInTile / width / 8, 1) * 8;
  std::vector<ColumnCells> columns;
  columns.reserve(width);
  for (size_t index = 0; index < width; ++index) columns.emplace_back(*this, block[index], schema_[index]);
  std::vector<Cell> cells(tileRows * width);
  const char delimiter = dialect_.delimiter.value_or(',');
  const auto lineEnd = load<uint16_t>(lineEnd_.c_str());
  const size_t lineEndSize = lineEnd_.size();

  Buffer text;
  for (size_t first = 0; first < block.rows; first += tileRows) {
    const size_t rows = std::min(tileRows, block.rows - first);
    size_t size = rows * (width - 1 + lineEndSize);
    for (size_t index = 0; index < width; ++index) size += columns[index].fill(first, rows, &cells[index], width);
    if (first == 0) text.reserve(std::min((size + size / 8) * (block.rows / rows + 1), 4 * block.byteSize()));
    char* out = text.extend<char>(size);
    const Cell* cell = cells.data();
    for (size_t row = 0; row < rows; ++row) {
      for (const Cell* end = cell + width; cell != end; ++cell) {
        const Cell piece = *cell;
        std::memcpy(out, piece.data(), kMove);
        if (piece.size() > kMove) std::memcpy(out + kMove, piece.data() + kMove, piece.size() - kMove);
        out += piece.size();
        *out++ = delimiter;
      }
      store(out - 1, lineEnd);
      out += lineEndSize - 1;
    }
  }
  return text;
}

}  // namespace blockfit::csv
