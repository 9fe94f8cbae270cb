#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "block/column.h"
#include "csv/parse_value.h"
#include "csv/scanner.h"

namespace blockfit::csv {

// How one column's text becomes values. Threads share it.
struct ColumnRule {
  // What a value that does not fit means: an error in the data, or that the type was guessed from too few rows.
  // kGuessedBlank is the guess for a column that has shown no value yet.
  enum class Basis { kDeclared, kGuessed, kGuessedBlank };

  ColumnRule(const Value& spec, Field field);

  Field field;
  Basis basis;
  // Set when the column spells its values unlike the rest of the file.
  std::optional<Spelling> spelling;
  // For a factor with fixed levels, the text of each. Without it, levels are added as they appear.
  std::shared_ptr<const Dictionary> codes;
};

// A value that was stored as missing because its column cannot hold it.
struct Misfit {
  enum class Cause { kType, kLevel, kEncoding };
  // Within the rows of one append().
  size_t row;
  Cause cause;
};

// Some records of scanned text.
struct Records {
  const Buffer& text;
  const RecordIndex& index;
  // Each one's RecordIndex::before().
  std::span<const uint32_t> before;
  const Dialect& dialect;
};

// Builds the blocks of one column of one split. Its arguments outlive it.
class ColumnParser {
 public:
  ColumnParser(const ColumnRule& rule, const Spelling& spelling);

  // Adds the field at `position` of each record. Throws GUESS_FAILED if the rule's guess was wrong.
  void append(const Records& records, size_t position);
  // Adds one value, as row `row` in misfits().
  void append(FieldText value, size_t row);
  void appendMissing() { column_.appendMissing(); }

  // Those found since the caller last cleared this, in row order.
  std::vector<Misfit>& misfits() { return misfits_; }
  // The rows so far. The next column starts empty, with the same dictionary.
  Column take();

 private:
  template <class T, class Quick>
  void appendFixed(const Records& records, size_t position, Quick quick);
  template <class T>
  void appendIntegers(const Records& records, size_t position);
  template <class T>
  void appendFloats(const Records& records, size_t position);
  void appendFactors(const Records& records, size_t position);
  void appendStrings(const Records& records, size_t position);

  // Fills the slot of a row that exists already. False if the value is missing.
  bool convert(FieldText value, size_t row, void* slot);
  bool convertText(FieldText& value, size_t row);

  const ColumnRule& rule_;
  const Spelling& spelling_;
  const bool quick_;
  std::shared_ptr<Dictionary> levels_;
  Column column_;
  std::vector<Misfit> misfits_;
  std::string scratch_;
  std::string repaired_;
};

// What a column of this kind wants, for error messages.
std::string_view describeWanted(Kind kind);

}  // namespace blockfit::csv
