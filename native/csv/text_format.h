#pragma once

#include <string>
#include <vector>

#include "csv/column_parser.h"
#include "csv/fixed_span.h"

namespace blockfit::csv {

// Everything a text source knows before it reads (TextOptions in bindings/sources/text-plan.ts). Threads share it.
struct TextFormat {
  // What to do with a record of the wrong width, or with a value that does not fit its type.
  // kPad is kMissing for a ragged record, without counting the record as bad.
  // kSkipLine drops only a ragged record's first line, so that an unclosed quote does not take later rows with it.
  enum class OnBad { kFail, kMissing, kDropRecord, kPad, kSkipLine };

  TextFormat(const Value& options, const Schema& schema);

  Schema schema;
  Dialect dialect;
  Spelling spelling;
  std::vector<ColumnRule> rules;
  OnBad onRagged;
  OnBad onMisfit;
  // Whether an empty line is a row, as it is when the rows are a file's lines.
  bool keepsEmptyLines;
  // Whether empty fields after the last column are passed over, as where every line ends in a delimiter.
  bool allowsEmptyTail;
  // Whether a line of nothing but delimiters is passed over, as spreadsheets write them.
  bool skipsEmptyRecords;
  // Whether values that became missing, and lines that were skipped, are reported.
  bool reportsMisfits;
  // Each facade names its own options.
  std::string raggedRemedy;
  std::string misfitRemedy;
  std::string encodingRemedy;
  size_t splitBytes;
  size_t bufferBytes;
};

// Where one file keeps the wanted columns.
struct FileLayout {
  // As a position: the column holds the text of each bad record, and is missing for the others.
  static constexpr size_t kBadRecords = ~size_t{0};

  FileLayout(const Value& layout, const TextFormat& format);

  // The first byte after the header.
  uint64_t dataStart;
  // Fields in a record.
  size_t width;
  std::vector<size_t> positions;
  // For fixed-width text, whose records are one field each. The positions are then among these.
  std::vector<FixedSpan> spans;
};

}  // namespace blockfit::csv
