#include "csv/parse_value.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace blockfit::csv {
namespace {

using Int128 = __int128;
constexpr int kMostDecimalDigits = 38;

std::vector<std::string> stringsOf(const Value& list) {
  std::vector<std::string> strings;
  if (list.isNull()) return strings;
  for (const Value& item : list.list()) strings.push_back(item.string());
  return strings;
}

bool contains(const std::vector<std::string>& list, std::string_view text) {
  return std::ranges::find(list, text) != list.end();
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) text.remove_prefix(1);
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) text.remove_suffix(1);
  return text;
}

// A number in parts: [sign] whole [. fraction] [e exponent].
struct Numeral {
  bool negative = false;
  std::string whole;
  std::string_view fraction;
  int exponent = 0;
  // No point and no exponent.
  bool isPlainInteger = true;

  template <class Float>
  std::optional<Float> toFloat() const {
    const std::string text = concat(whole, ".", fraction, "e", exponent);
    Float value = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) {
      const auto zeros = static_cast<int64_t>(concat(whole, fraction).find_first_not_of('0'));
      value = static_cast<int64_t>(whole.size()) - zeros + exponent > 0 ? std::numeric_limits<Float>::infinity() : 0;
    }
    return negative ? -value : value;
  }

  // The number times 10^scale, if it has at most 38 digits. Without `round`, only if that is a whole number.
  std::optional<Int128> scaled(int scale, bool round) const {
    const int64_t point = static_cast<int64_t>(whole.size()) + exponent + scale;
    const auto count = static_cast<int64_t>(whole.size() + fraction.size());
    Int128 value = 0;
    int significant = 0;
    for (int64_t at = 0; at < count || (at < point && value != 0); ++at) {
      const auto index = static_cast<size_t>(at);
      const int digit = at >= count ? 0 : (index < whole.size() ? whole[index] : fraction[index - whole.size()]) - '0';
      if (at < point) {
        if ((significant += value != 0 || digit != 0) > kMostDecimalDigits) return {};
        value = value * 10 + digit;
      } else if (round) {
        value += at == point && digit >= 5;
      } else if (digit != 0) {
        return {};
      }
    }
    return negative ? -value : value;
  }
};

std::string_view takeDigits(std::string_view& text) {
  const std::string_view digits = text.substr(0, std::ranges::find_if_not(text, isDigit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, char letter) { return text.starts_with(letter) && (text.remove_prefix(1), true); }
bool take(std::string_view& text, std::string_view mark) {
  return text.starts_with(mark) && (text.remove_prefix(mark.size()), true);
}
bool takeMinus(std::string_view& text) { return !take(text, '+') && take(text, '-'); }

std::optional<Numeral> numeralOf(std::string_view text, const Spelling& spelling) {
  constexpr std::string_view kTypesetMinus = "\xE2\x88\x92";
  const auto takeGroupMark = [&] {
    return std::ranges::any_of(spelling.thousands, [&](const std::string& mark) { return take(text, mark); });
  };
  Numeral number{(!spelling.java && take(text, kTypesetMinus)) || takeMinus(text)};
  number.whole = takeDigits(text);
  for (bool first = true; takeGroupMark(); first = false) {
    const std::string_view group = takeDigits(text);
    if (group.size() != 3 || (first && (number.whole.empty() || number.whole.size() > 3 || number.whole[0] == '0')))
      return {};
    number.whole += group;
  }
  if (take(text, spelling.decimalPoint)) {
    number.isPlainInteger = false;
    number.fraction = takeDigits(text);
  }
  if (number.whole.empty() && number.fraction.empty()) return {};
  if (take(text, 'e') || take(text, 'E')) {
    number.isPlainInteger = false;
    const bool negative = takeMinus(text);
    const std::string_view digits = takeDigits(text);
    if (digits.empty()) return {};
    for (const char digit : digits) number.exponent = std::min(number.exponent * 10 + digit - '0', 99'999'999);
    if (negative) number.exponent = -number.exponent;
  }
  return text.empty() ? std::optional(std::move(number)) : std::nullopt;
}

std::optional<double> namedNumber(std::string_view text, const Spelling& spelling) {
  for (const auto& [name, value] : spelling.namedNumbers) {
    if (text == name) return value;
  }
  const double sign = takeMinus(text) ? -1 : 1;
  const auto is = [&](std::string_view name) { return spelling.java ? text == name : equalsIgnoringCase(text, name); };
  if (is("Infinity") || (!spelling.java && is("Inf"))) return sign * std::numeric_limits<double>::infinity();
  // "Nan" is a name.
  if (text == "NaN" || (!spelling.java && (text == "nan" || text == "NAN")))
    return std::numeric_limits<double>::quiet_NaN();
  return {};
}

template <class Float>
std::optional<Float> floatOf(std::string_view text, const Spelling& spelling) {
  text = trimmed(text);
  if (const auto named = namedNumber(text, spelling)) return static_cast<Float>(*named);
  if (spelling.java && !text.empty() && std::string_view("dDfF").find(text.back()) != std::string_view::npos)
    text.remove_suffix(1);
  const auto number = numeralOf(text, spelling);
  const auto value = number ? number->template toFloat<Float>() : std::nullopt;
  return value && (spelling.java || std::isfinite(*value)) ? value : std::nullopt;
}

template <class Integer>
bool fits(Int128 value) {
  return value >= std::numeric_limits<Integer>::min() && value <= std::numeric_limits<Integer>::max();
}

template <class Integer>
std::optional<Integer> integerOf(std::string_view text, const Spelling& spelling) {
  const auto number = numeralOf(spelling.java ? text : trimmed(text), spelling);
  if (!number || (spelling.java && !number->isPlainInteger)) return {};
  const auto value = number->scaled(0, false);
  return value && fits<Integer>(*value) ? std::optional(static_cast<Integer>(*value)) : std::nullopt;
}

std::optional<Int128> decimalOf(std::string_view text, const Field& field, const Spelling& spelling) {
  std::string digits(text);
  if (spelling.java) std::erase(digits, ',');
  const auto number = numeralOf(digits, spelling);
  const auto value = number ? number->scaled(field.scale, true) : std::nullopt;
  Int128 limit = 1;
  for (int digit = 0; digit < std::min(field.precision, kMostDecimalDigits); ++digit) limit *= 10;
  return value && *value < limit && *value > -limit ? value : std::nullopt;
}

std::optional<uint8_t> truthWord(std::string_view text) {
  if (equalsIgnoringCase(text, "true")) return 1;
  if (equalsIgnoringCase(text, "false")) return 0;
  return {};
}

std::optional<uint8_t> booleanOf(std::string_view text, const Spelling& spelling) {
  if (spelling.java) return truthWord(text);
  text = trimmed(text);
  if (equalsIgnoringCase(text, "t") || equalsIgnoringCase(text, "f")) return equalsIgnoringCase(text, "t");
  if (const auto word = truthWord(text)) return word;
  const auto number = integerOf<uint8_t>(text, spelling);
  return number && *number <= 1 ? number : std::nullopt;
}

std::optional<Moment> momentOf(std::string_view text, const std::string& pattern, const Spelling& spelling) {
  text = trimmed(text);
  if (!pattern.empty()) return parseMoment(text, pattern, spelling.centuryCutoff);
  if (spelling.java && text.find('/') != std::string_view::npos) return {};
  return parseIsoMoment(text);
}

std::optional<int32_t> dateOf(std::string_view text, const Spelling& spelling) {
  auto moment = momentOf(text, spelling.datePattern, spelling);
  if (!moment && !spelling.java && spelling.datePattern.empty() && text.size() == 8)
    moment = parseMoment(text, "%Y%m%d", 0);
  if (!moment) return {};
  const int64_t time = (moment->micros % kMicrosPerDay + kMicrosPerDay) % kMicrosPerDay;
  if (time != 0 && !spelling.java && spelling.datePattern.empty()) return {};
  return static_cast<int32_t>((moment->micros - time) / kMicrosPerDay);
}

std::optional<Moment> timestampOf(std::string_view text, const Spelling& spelling) {
  const auto moment = momentOf(text, spelling.timestampPattern, spelling);
  return moment || spelling.datePattern.empty() ? moment : momentOf(text, spelling.datePattern, spelling);
}

uint32_t numberKinds(std::string_view text, const Spelling& spelling) {
  const auto number = numeralOf(spelling.java ? text : trimmed(text), spelling);
  // A leading zero marks an identifier, such as a postcode, and a number would lose it.
  if (!spelling.java && number && number->whole.size() > 1 && number->whole[0] == '0') return 0;
  if (!number || !number->isPlainInteger) return floatOf<double>(text, spelling) ? kindBit(Kind::kFloat64) : 0;
  const auto value = number->scaled(0, false);
  constexpr Int128 kExact = Int128{1} << 53;
  uint32_t kinds = spelling.java || (value && *value <= kExact && *value >= -kExact) ? kindBit(Kind::kFloat64) : 0;
  if (value) kinds |= kindBit(Kind::kDecimal);
  if (value && fits<int64_t>(*value)) kinds |= kindBit(Kind::kInt64);
  if (value && fits<int32_t>(*value)) kinds |= kindBit(Kind::kInt32);
  return kinds;
}

}  // namespace

bool equalsIgnoringCase(std::string_view a, std::string_view b) {
  const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter; };
  return std::ranges::equal(a, b, {}, lower, lower);
}

Spelling::Spelling(const Value& spec)
    : java(spec["java"].flag()),
      missing(stringsOf(spec["missing"])),
      nothingIsMissing(spec["nothingIsMissing"].flag()),
      missingNumbers(stringsOf(spec["missingNumbers"])),
      decimalPoint(spec["decimalPoint"].isNull() ? '.' : spec["decimalPoint"].string()[0]),
      datePattern(spec["datePattern"].isNull() ? "" : spec["datePattern"].string()),
      timestampPattern(spec["timestampPattern"].isNull() ? "" : spec["timestampPattern"].string()),
      centuryCutoff(spec["centuryCutoff"].isNull() ? 100 : static_cast<int>(spec["centuryCutoff"].count())) {
  thousands = stringsOf(spec["thousands"]);
  if (spec["namedNumbers"].isNull()) return;
  for (const Value& named : spec["namedNumbers"].list())
    namedNumbers.emplace_back(named["name"].string(), named["value"].number());
}

bool Spelling::isMissingText(std::string_view text, bool quoted) const {
  if (nothingIsMissing) return false;
  // With another null value named, Spark reads "" as the empty string.
  if (quoted && text.empty()) return java && missing.empty();
  return (java || !quoted) && (text.empty() || contains(missing, text));
}

bool Spelling::isMissingNumber(std::string_view text) const {
  if (!java) text = trimmed(text);
  return text.empty() || contains(missing, text) || contains(missingNumbers, text);
}

bool Spelling::plainNumbersArePlain() const {
  const auto isNumeral = [this](const std::string& text) { return numeralOf(text, *this).has_value(); };
  return std::ranges::none_of(missing, isNumeral) &&
         std::ranges::none_of(namedNumbers, isNumeral, &std::pair<std::string, double>::first);
}

bool Spelling::parse(std::string_view text, const Field& field, void* out) const {
  const auto put = [out](const auto& value) { return value && (store(out, *value), true); };
  switch (field.kind) {
    case Kind::kBoolean:
      return put(booleanOf(text, *this));
    case Kind::kInt8:
      return put(integerOf<int8_t>(text, *this));
    case Kind::kInt16:
      return put(integerOf<int16_t>(text, *this));
    case Kind::kInt32:
      return put(integerOf<int32_t>(text, *this));
    case Kind::kInt64:
      return put(integerOf<int64_t>(text, *this));
    case Kind::kFloat32:
      return put(floatOf<float>(text, *this));
    case Kind::kFloat64:
      return put(floatOf<double>(text, *this));
    case Kind::kDecimal:
      return put(decimalOf(text, field, *this));
    case Kind::kDate:
      return put(dateOf(text, *this));
    case Kind::kTimestamp: {
      const auto moment = timestampOf(text, *this);
      return moment && (store(out, moment->micros), true);
    }
    default:
      throwInternal("a type that text can spell");
  }
}

uint32_t Spelling::kindsHolding(std::string_view text) const {
  uint32_t kinds = numberKinds(text, *this);
  if (kinds != 0 && datePattern.empty()) return kinds;
  if (truthWord(java ? text : trimmed(text))) kinds |= kindBit(Kind::kBoolean);
  if (const auto day = momentOf(text, datePattern, *this); day && !day->hasTime) kinds |= kindBit(Kind::kDate);
  if (const auto moment = timestampOf(text, *this); moment && (java || moment->isExact))
    kinds |= kindBit(Kind::kTimestamp);
  return kinds;
}

}  // namespace blockfit::csv
