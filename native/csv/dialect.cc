#include "csv/dialect.h"

namespace blockfit::csv {
namespace {

std::optional<char> letterOf(const Value& value) {
  if (value.isNull()) return std::nullopt;
  require(value.string().size() == 1 && value.string()[0] != '\0' && !isLineEnd(value.string()[0]), "a one-byte mark");
  return value.string()[0];
}

bool isEscapePair(std::string_view text, size_t at, const Dialect& dialect) {
  if (text[at] != dialect.escape.value_or(*dialect.quote) || at + 1 == text.size()) return false;
  return text[at + 1] == dialect.quote || text[at + 1] == dialect.escape;
}

// The position of the quote that closes a field whose content starts at `at`, or of whatever cuts the field short.
size_t closingQuote(std::string_view text, size_t at, const Dialect& dialect) {
  for (; at < text.size(); ++at) {
    if (isEscapePair(text, at, dialect)) {
      ++at;
    } else if (text[at] == dialect.quote || (!dialect.multiLine && isLineEnd(text[at]))) {
      break;
    }
  }
  return at;
}

}  // namespace

Dialect::Dialect(const Value& spec)
    : delimiter(letterOf(spec["delimiter"])),
      quote(letterOf(spec["quote"])),
      escape(letterOf(spec["escape"])),
      comment(letterOf(spec["comment"])),
      multiLine(spec["multiLine"].flag()),
      trimStart(spec["trimStart"].flag()),
      trimEnd(spec["trimEnd"].flag()),
      keepsStrayQuotes(spec["keepsStrayQuotes"].flag()),
      guardsFormulas(spec["guardsFormulas"].flag()) {
  if (escape == quote || !quote) escape.reset();
  require(!delimiter || (delimiter != quote && delimiter != escape), "a delimiter that differs from the quote");
}

size_t endOfField(std::string_view text, size_t at, bool startsRecord, const Dialect& dialect) {
  if (startsRecord && at < text.size() && text[at] == dialect.comment) {
    while (at < text.size() && !isLineEnd(text[at])) ++at;
    return at;
  }
  while (dialect.trimStart && at < text.size() && dialect.isBlank(text[at])) ++at;
  if (at < text.size() && text[at] == dialect.quote) at = closingQuote(text, at + 1, dialect);
  while (at < text.size() && !dialect.isSeparator(text[at])) ++at;
  return at;
}

bool isRunawayQuote(std::string_view field, const Dialect& dialect) {
  const size_t lineEnd = dialect.keepsStrayQuotes ? std::string_view::npos : field.find_first_of("\r\n");
  if (lineEnd == std::string_view::npos) return false;
  const size_t close = closingQuote(field, field.find(*dialect.quote) + 1, dialect);
  return field.find(*dialect.quote, close + 1) != std::string_view::npos;
}

FieldText unquote(std::string_view field, const Dialect& dialect, std::string& scratch) {
  while (dialect.trimStart && !field.empty() && dialect.isBlank(field.front())) field.remove_prefix(1);
  const bool quoted = !field.empty() && field.front() == dialect.quote;
  while ((quoted || dialect.trimEnd) && !field.empty() && dialect.isBlank(field.back())) field.remove_suffix(1);
  if (!quoted) return {field, false};

  const size_t close = closingQuote(field, 1, dialect);
  const std::string_view after = field.substr(std::min(close + 1, field.size()));
  const bool keepQuotes = dialect.keepsStrayQuotes && after.find_first_not_of(*dialect.quote) != std::string_view::npos;
  scratch.assign(keepQuotes ? 1 : 0, *dialect.quote);
  for (size_t at = 1; at < close; ++at) scratch += field[isEscapePair(field, at, dialect) ? ++at : at];
  if (keepQuotes) scratch += *dialect.quote;
  scratch += after;
  const std::string_view text = scratch;
  return {text.substr(dialect.guardsFormulas && text.starts_with('\'') && needsGuard(text.substr(1))), true};
}

}  // namespace blockfit::csv
