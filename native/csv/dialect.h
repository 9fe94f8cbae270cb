#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "block/value.h"

namespace blockfit::csv {

inline bool isLineEnd(char letter) { return letter == '\n' || letter == '\r'; }

// Text that starts with an apostrophe gets one more, so that reading can always take one off.
inline bool needsGuard(std::string_view text) { return text.find_first_of("=+-@\t\r'") == 0; }

// How text divides into records and fields. CR and LF each end a record, so CRLF leaves an empty one between them.
struct Dialect {
  explicit Dialect(const Value& spec);

  // Without one, a record is one field.
  std::optional<char> delimiter;
  std::optional<char> quote;
  // What precedes a quote inside a quoted field. Without one, such a quote is doubled (RFC 4180).
  std::optional<char> escape;
  // Starts a line that is skipped.
  std::optional<char> comment;
  // Whether a quoted field may hold line breaks.
  bool multiLine;
  // Whether spaces and tabs before and after a field are dropped. Those inside quotes stay.
  bool trimStart;
  bool trimEnd;
  // What becomes of text after a closing quote: Spark keeps such a field's quotes, R joins the parts.
  bool keepsStrayQuotes;
  // Whether quoted text that a spreadsheet would run as a formula is written after an apostrophe, and read without it.
  bool guardsFormulas;

  bool isBlank(char letter) const { return (letter == ' ' || letter == '\t') && letter != delimiter; }
  bool isSeparator(char letter) const { return letter == delimiter || isLineEnd(letter); }
};

// The position of the delimiter or line end that ends the field starting at `at`; text.size() if there is none.
// This is the definition that the vector scanner must agree with.
size_t endOfField(std::string_view text, size_t at, bool startsRecord, const Dialect& dialect);

// Whether a field looks like two: one whose quote was never closed, and one on a later line whose opening quote
// ended it.
bool isRunawayQuote(std::string_view field, const Dialect& dialect);

struct FieldText {
  std::string_view text;
  bool quoted;
};

// A field's content, without quotes and escapes. It points into `field` or `scratch`.
FieldText unquote(std::string_view field, const Dialect& dialect, std::string& scratch);

}  // namespace blockfit::csv
