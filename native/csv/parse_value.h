#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "block/schema.h"
#include "csv/calendar.h"

namespace blockfit::csv {

inline bool isDigit(char letter) { return letter >= '0' && letter <= '9'; }
bool equalsIgnoringCase(std::string_view a, std::string_view b);

// How values are spelt in a file. This is the complete, slow definition; short_number.h speeds up the usual cases.
struct Spelling {
  explicit Spelling(const Value& spec);

  // Java's rules for numbers, and no difference between quoted and bare text. Otherwise R's rules, under which an
  // integer may be spelt 5.00 and a logical 1.
  bool java;
  // Missing in any column, as is the empty field.
  std::vector<std::string> missing;
  // For a file's lines, where an empty one is the empty string.
  bool nothingIsMissing;
  // Missing too, in columns that are not text.
  std::vector<std::string> missingNumbers;
  // Other spellings of NaN and the infinities.
  std::vector<std::pair<std::string, double>> namedNumbers;
  char decimalPoint;
  // What may stand between groups of three digits.
  std::vector<std::string> thousands;
  // Patterns of calendar.h. Empty means ISO 8601.
  std::string datePattern;
  std::string timestampPattern;
  int centuryCutoff;

  bool isMissingText(std::string_view text, bool quoted) const;
  bool isMissingNumber(std::string_view text) const;
  // Whether a number made of digits, a minus sign and the decimal point is read as itself.
  bool plainNumbersArePlain() const;

  // Writes widthOf(field.kind) bytes, or gives false if the text is no value of that type.
  bool parse(std::string_view text, const Field& field, void* out) const;

  // The kinds that inference may give a column holding this text, as a set of kindBit(): those that lose nothing of
  // it. kDecimal stands for whole numbers of up to 38 digits.
  uint32_t kindsHolding(std::string_view text) const;
};

constexpr uint32_t kindBit(Kind kind) { return uint32_t{1} << static_cast<int>(kind); }

}  // namespace blockfit::csv
