#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "block/value.h"

namespace blockfit::csv {

inline bool isLineEnd(char letter) { return letter == '\n' || letter == '\r'; }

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

  bool isBlank(char letter) const { return (letter == ' ' || letter == '\t') && letter != delimiter; }
  bool isSeparator(char letter) const { return letter == delimiter || isLineEnd(letter); }
};

// The position of the delimiter or line end that ends the field starting at `at`; text.size() if there is none.
// This is the definition that the vector scanner must agree with.
size_t endOfField(std::string_view text, size_t at, bool startsRecord, const Dialect& dialect);

struct FieldText {
  std::string_view text;
  bool quoted;
};

// A field's content, without quotes and escapes. It points into `field` or `scratch`.
FieldText unquote(std::string_view field, const Dialect& dialect, std::string& scratch);

}  // namespace blockfit::csv
