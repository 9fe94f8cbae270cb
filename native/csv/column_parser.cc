// Each type has a tight loop for its usual spellings. A field that the loop does not take goes through unquote() and
// Spelling, which decide; the loops only take what those would read the same way.
#include "csv/column_parser.h"

#include <charconv>

#include "block/utf8.h"
#include "csv/short_number.h"

namespace blockfit::csv {
namespace {

using Basis = ColumnRule::Basis;

// Gives the fields of one position, without a pair of outer quotes. Small enough to live in registers.
class FieldCursor {
 public:
  FieldCursor(const Records& records, size_t position)
      : text_(records.text.as<char>()),
        separators_(records.index.separators() + position),
        before_(records.before.data()),
        // No field starts with a line end.
        quote_(records.dialect.quote.value_or('\n')) {}

  std::string_view raw(size_t row) const {
    const uint32_t* around = separators_ + before_[row];
    const uint32_t begin = around[0] + 1U;
    return {text_ + begin, around[1] - begin};
  }

  FieldText operator[](size_t row) const {
    const std::string_view field = raw(row);
    // A column is nearly always quoted throughout or not at all, so this branch is predicted.
    if (*field.data() == quote_ && field.size() >= 2 && field.back() == quote_) {
      return {{field.data() + 1, field.size() - 2}, true};
    }
    return {field, false};
  }

  // Whether a field from operator[] is its own content, given RecordIndex::quotesArePlain().
  bool isBare(FieldText field) const {
    return field.quoted || (!field.text.empty() && static_cast<uint8_t>(field.text.front()) > ' ' &&
                            static_cast<uint8_t>(field.text.back()) > ' ' && field.text.front() != quote_);
  }

 private:
  const char* text_;
  const uint32_t* separators_;
  const uint32_t* before_;
  char quote_;
};

bool holdsMarks(FieldText field, const Dialect& dialect) {
  if (!field.quoted) return false;
  if (dialect.guardsFormulas && field.text.starts_with('\'')) return true;
  return field.text.find(*dialect.quote) != std::string_view::npos ||
         (dialect.escape && field.text.find(*dialect.escape) != std::string_view::npos);
}

bool startsWithLeadingZero(std::string_view digits) {
  return digits.size() > 1 && digits[0] == '0' && isDigit(digits[1]);
}

// For numbers beyond readShortNumber().
template <class T>
[[gnu::noinline]] bool readLongNumber(std::string_view text, bool guessed, char point, T& value) {
  const std::string_view digits = text.substr(text.starts_with('-'));
  if (digits.empty() || !isDigit(digits[0]) || (guessed && startsWithLeadingZero(digits))) return false;
  if (point != '.' && text.find('.') != std::string_view::npos) return false;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return false;
  // A whole number that large may not be exact, and so may not belong in a column of guessed doubles.
  if constexpr (std::is_floating_point_v<T>) return !guessed || std::abs(value) < T{0x1p53};
  return true;
}

[[noreturn]] void throwGuessFailed(const Field& field) {
  throw Error("GUESS_FAILED", concat("Column ", field.name, " changed while it was being read. Run the call again."));
}

}  // namespace

ColumnRule::ColumnRule(const Value& spec, Field field) : field(std::move(field)), basis(Basis::kDeclared) {
  if (!spec["guess"].isNull()) basis = spec["guess"].string() == "blank" ? Basis::kGuessedBlank : Basis::kGuessed;
  if (!spec["spelling"].isNull()) spelling.emplace(spec["spelling"]);
  if (spec["codes"].isNull()) return;
  codes = std::make_shared<const Dictionary>(spec["codes"]);
  require(this->field.levels && this->field.levels->size() == codes->size(), "a level for each code");
}

ColumnParser::ColumnParser(const ColumnRule& rule, const Spelling& spelling)
    : rule_(rule),
      spelling_(rule.spelling ? *rule.spelling : spelling),
      quick_(rule.basis != Basis::kGuessedBlank && spelling_.plainNumbersArePlain()),
      column_(rule.field) {
  if (rule.field.kind != Kind::kFactor || rule.codes) return;
  levels_ = std::make_shared<Dictionary>(*rule.field.levels);
  column_.dictionary = levels_;
}

Column ColumnParser::take() {
  Column next(rule_.field);
  next.dictionary = column_.dictionary;
  next.values.reserve(column_.values.size());
  next.offsets.reserve(column_.offsets.size());
  return std::exchange(column_, std::move(next));
}

bool ColumnParser::convertText(FieldText& value, size_t row) {
  if (spelling_.isMissingText(value.text, value.quoted)) return false;
  if (rule_.basis == Basis::kGuessedBlank && !spelling_.isMissingNumber(value.text)) throwGuessFailed(rule_.field);
  if (rule_.field.kind == Kind::kBinary || isUtf8(value.text)) return true;
  if (spelling_.java) {
    value.text = repaired_ = repairUtf8(value.text);
    return true;
  }
  misfits_.push_back({row, Misfit::Cause::kEncoding});
  return false;
}

bool ColumnParser::convert(FieldText value, size_t row, void* slot) {
  const Kind kind = rule_.field.kind;
  if (kind == Kind::kFactor) {
    if (!convertText(value, row)) return false;
    const int32_t code = rule_.codes ? rule_.codes->find(value.text) : levels_->add(value.text);
    if (code != Dictionary::kAbsent) return store(slot, code), true;
    if (!spelling_.isMissingNumber(value.text)) misfits_.push_back({row, Misfit::Cause::kLevel});
    return false;
  }
  if (spelling_.isMissingNumber(value.text)) return false;
  if (rule_.basis == Basis::kGuessedBlank ||
      (rule_.basis == Basis::kGuessed && (spelling_.kindsHolding(value.text) & kindBit(kind)) == 0)) {
    throwGuessFailed(rule_.field);
  }
  if (spelling_.parse(value.text, rule_.field, slot)) return true;
  misfits_.push_back({row, Misfit::Cause::kType});
  return false;
}

void ColumnParser::append(FieldText value, size_t row) {
  if (holdsBytes(column_.kind))
    return convertText(value, row) ? column_.appendText(value.text) : column_.appendMissing();
  uint8_t slot[16];
  if (!convert(value, row, slot)) return column_.appendMissing();
  column_.values.append(slot, widthOf(column_.kind));
  column_.addRows(1);
}

template <class T, class Quick>
void ColumnParser::appendFixed(const Records& records, size_t position, Quick quick) {
  const FieldCursor fields(records, position);
  const size_t rows = records.before.size();
  const size_t first = column_.length;
  T* out = column_.values.extend<T>(rows);
  column_.addRows(rows);
  for (size_t row = 0; row < rows; ++row) {
    if (quick(fields, fields[row], out[row])) [[likely]]
      continue;
    const std::string_view raw = fields.raw(row);
    if (raw.empty() || !convert(unquote(raw, records.dialect, scratch_), row, out + row)) {
      out[row] = {};
      column_.setMissing(first + row);
    }
  }
}

template <class T>
void ColumnParser::appendIntegers(const Records& records, size_t position) {
  const bool guessed = rule_.basis == Basis::kGuessed;
  const char point = spelling_.decimalPoint;
  const bool pointAllowed = !guessed && !spelling_.java;
  appendFixed<T>(records, position, [=](const FieldCursor&, FieldText field, T& value) {
    const ShortNumber number = readShortNumber(field.text, point);
    if (!number.valid) return sizeof(T) >= 4 && readLongNumber(field.text, guessed, point, value);
    const int64_t sign = -static_cast<int64_t>(number.negative);
    const int64_t whole = (number.whole ^ sign) - sign;
    value = static_cast<T>(whole);
    const bool fits = std::is_same_v<T, uint8_t> ? static_cast<uint64_t>(whole) <= 1 : value == whole;
    return static_cast<bool>(fits & number.fractionIsZero & (pointAllowed | !number.hasPoint) &
                             !(guessed & number.hasLeadingZero));
  });
}

template <class T>
void ColumnParser::appendFloats(const Records& records, size_t position) {
  static constexpr T kPowers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
  static constexpr T kSigns[] = {1, -1};
  const bool guessed = rule_.basis == Basis::kGuessed;
  const char point = spelling_.decimalPoint;
  appendFixed<T>(records, position, [=](const FieldCursor&, FieldText field, T& value) {
    if (field.text.size() > 9) return readLongNumber(field.text, guessed, point, value);
    const ShortNumber number = readShortNumber(field.text, point);
    if (!number.valid) return readLongNumber(field.text, guessed, point, value);
    // The quotient of two exact numbers is rounded once, so it is the nearest. A float is exact up to 7 digits, and
    // 8 come only without a point.
    value = static_cast<T>(number.digits) / kPowers[number.decimals] * kSigns[number.negative];
    return !(guessed & number.hasLeadingZero);
  });
}

void ColumnParser::appendFactors(const Records& records, size_t position) {
  const Dictionary& known = rule_.codes ? *rule_.codes : *levels_;
  // A level may be spelt like a missing value, having come in quotes. Only convert() tells the two apart.
  const auto isAmbiguous = [&known](const std::string& missing) { return known.find(missing) != Dictionary::kAbsent; };
  const bool quick = records.index.quotesArePlain() && std::ranges::none_of(spelling_.missing, isAmbiguous);
  const auto trusted = static_cast<uint32_t>(known.size());
  appendFixed<int32_t>(records, position,
                       [&, quick, trusted](const FieldCursor& fields, FieldText field, int32_t& code) {
                         if (!fields.isBare(field)) return false;
                         code = known.findPadded(field.text);
                         if (quick && static_cast<uint32_t>(code) < trusted && !field.text.empty()) [[likely]]
                           return true;
                         return code != Dictionary::kAbsent && !holdsMarks(field, records.dialect) &&
                                !spelling_.isMissingText(field.text, field.quoted);
                       });
}

void ColumnParser::appendStrings(const Records& records, size_t position) {
  const FieldCursor fields(records, position);
  const bool plain = records.index.quotesArePlain();
  const bool checked = records.index.isAscii() && rule_.basis != Basis::kGuessedBlank;
  size_t longestMissing = 0;
  for (const std::string& missing : spelling_.missing) longestMissing = std::max(longestMissing, missing.size());
  for (size_t row = 0; row < records.before.size(); ++row) {
    const FieldText field = fields[row];
    if (!fields.isBare(field) || (!plain && holdsMarks(field, records.dialect))) {
      append(unquote(fields.raw(row), records.dialect, scratch_), row);
    } else if (!checked || field.text.size() <= longestMissing) {
      append(field, row);
    } else {
      // Both buffers are padded, so a short string is one fixed-size copy.
      constexpr size_t kShort = 32;
      uint8_t* out = column_.values.extend(field.text.size());
      field.text.size() <= kShort ? std::memcpy(out, field.text.data(), kShort)
                                  : std::memcpy(out, field.text.data(), field.text.size());
      column_.pushOffset();
      column_.addRows(1);
    }
  }
}

void ColumnParser::append(const Records& records, size_t position) {
  const Kind kind = rule_.field.kind;
  if (kind == Kind::kFactor) return appendFactors(records, position);
  if (holdsBytes(kind)) return appendStrings(records, position);
  if (quick_) {
    if (kind == Kind::kInt16) return appendIntegers<int16_t>(records, position);
    if (kind == Kind::kInt32) return appendIntegers<int32_t>(records, position);
    if (kind == Kind::kInt64) return appendIntegers<int64_t>(records, position);
    if (kind == Kind::kFloat32) return appendFloats<float>(records, position);
    if (kind == Kind::kFloat64) return appendFloats<double>(records, position);
    if (kind == Kind::kBoolean && rule_.basis == Basis::kDeclared && !spelling_.java) {
      return appendIntegers<uint8_t>(records, position);
    }
  }
  // Neighbouring rows often repeat a date or a word, and then the value before serves again.
  const FieldCursor fields(records, position);
  const size_t width = widthOf(kind);
  for (size_t row = 0; row < records.before.size(); ++row) {
    if (row != 0 && fields.raw(row) == fields.raw(row - 1) && column_.isValid(column_.length - 1)) {
      uint8_t* out = column_.values.extend(width);
      std::memcpy(out, out - width, width);
      column_.addRows(1);
    } else {
      append(unquote(fields.raw(row), records.dialect, scratch_), row);
    }
  }
}

std::string_view describeWanted(Kind kind) {
  switch (kind) {
    case Kind::kBoolean:
      return "a logical value";
    case Kind::kInt8:
      return "an integer of 8 bits";
    case Kind::kInt16:
      return "an integer of 16 bits";
    case Kind::kInt32:
      return "an integer of 32 bits";
    case Kind::kInt64:
      return "an integer of 64 bits";
    case Kind::kDate:
      return "a date";
    case Kind::kTimestamp:
      return "a date and time";
    case Kind::kFloat32:
      return "a number that float32 can hold";
    default:
      return "a number";
  }
}

}  // namespace blockfit::csv
