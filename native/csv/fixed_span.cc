#include "csv/fixed_span.h"

#include <algorithm>

#include "block/error.h"
#include "csv/parse_value.h"

namespace blockfit::csv {
namespace {

// The bytes in the first `characters` of some UTF-8.
size_t bytesIn(std::string_view text, size_t characters, bool isAscii) {
  if (isAscii) return std::min(characters, text.size());
  size_t at = 0;
  for (; at < text.size(); ++at) {
    const bool startsCharacter = (static_cast<uint8_t>(text[at]) & 0xC0) != 0x80;
    if (startsCharacter && characters-- == 0) break;
  }
  return at;
}

bool isWholeNumber(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return !text.empty() && std::ranges::all_of(text, isDigit);
}

}  // namespace

FixedSpan::FixedSpan(const Value& spec) : start_(spec["start"].count()), width_(spec["width"].count()) {
  if (const size_t places = spec["decimalPlaces"].count(); places != 0) exponent_ = concat("e-", places);
}

std::string_view FixedSpan::cut(std::string_view line, bool isAscii, std::string& scratch) const {
  line.remove_prefix(bytesIn(line, start_, isAscii));
  std::string_view field = line.substr(0, bytesIn(line, width_, isAscii));
  field.remove_prefix(std::min(field.find_first_not_of(" \t"), field.size()));
  field = field.substr(0, field.find_last_not_of(" \t") + 1);
  if (exponent_.empty() || !isWholeNumber(field)) return field;
  return scratch.assign(field).append(exponent_);
}

}  // namespace blockfit::csv
