#include "features/number_column.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

template <class Real>
std::string javaTextOf(Real number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Infinity" : "-Infinity";
  const bool plain = number == 0 || (std::abs(number) >= Real(1e-3) && std::abs(number) < Real(1e7));
  std::array<char, 48> buffer{};
  const auto format = plain ? std::chars_format::fixed : std::chars_format::scientific;
  const std::string_view text(buffer.data(), std::to_chars(buffer.data(), buffer.data() + 47, number, format).ptr);
  const size_t mark = text.find('e');
  std::string digits(text.substr(0, mark));
  if (digits.find('.') == std::string::npos) digits += ".0";
  return plain ? digits : concat(digits, 'E', std::atoi(text.data() + mark + 1));
}

std::string decimalText(Int128 unscaled, int scale) {
  std::string text;
  Uint128 rest = unscaled < 0 ? -static_cast<Uint128>(unscaled) : static_cast<Uint128>(unscaled);
  for (int place = 0; rest != 0 || place <= scale; ++place, rest /= 10) {
    if (place == scale && place != 0) text += '.';
    text += static_cast<char>('0' + rest % 10);
  }
  if (unscaled < 0) text += '-';
  std::ranges::reverse(text);
  return text;
}

Int128 unscaledAt(const Column& column, size_t row) {
  return load<Int128>(column.values.data() + row * sizeof(Int128));
}

// Correctly rounded: one exact division where both sides are exact, and by way of the digits otherwise.
double decimalToDouble(Int128 unscaled, int scale, double divisor) {
  constexpr int64_t kExact = int64_t{1} << 53;
  if (scale <= 22 && unscaled > -kExact && unscaled < kExact) return static_cast<double>(unscaled) / divisor;
  return std::strtod(concat(decimalText(unscaled, 0), "e-", scale).c_str(), nullptr);
}

template <class T>
void convert(const Column& column, std::vector<double>& numbers) {
  for (size_t row = 0; row < column.length; ++row) numbers[row] = static_cast<double>(column.data<T>()[row]);
}

}  // namespace

NumberReader::NumberReader(const Column& column, const Field& field)
    : column_(column), numbers_(column.data<double>()) {
  if (column.kind == Kind::kFloat64 && !column.hasMissing()) return;
  converted_.resize(column.length);
  numbers_ = converted_.data();
  switch (column.kind) {
    case Kind::kBoolean:
    case Kind::kInt8:
      convert<int8_t>(column, converted_);
      break;
    case Kind::kInt16:
      convert<int16_t>(column, converted_);
      break;
    case Kind::kInt32:
      convert<int32_t>(column, converted_);
      break;
    case Kind::kInt64:
      convert<int64_t>(column, converted_);
      break;
    case Kind::kFloat32:
      convert<float>(column, converted_);
      break;
    case Kind::kFloat64:
      convert<double>(column, converted_);
      break;
    case Kind::kDecimal: {
      const double divisor = std::pow(10.0, field.scale);
      for (size_t row = 0; row < column.length; ++row)
        converted_[row] = decimalToDouble(unscaledAt(column, row), field.scale, divisor);
      break;
    }
    default:
      throwInternal("a column of numbers");
  }
  for (size_t row = 0; column.hasMissing() && row < column.length; ++row) {
    if (!column.isValid(row)) converted_[row] = std::numeric_limits<double>::quiet_NaN();
  }
}

std::string NumberReader::describe(size_t row) const { return isValid(row) ? javaText(numbers_[row]) : "null"; }

Column numberColumn(const std::vector<double>& numbers) {
  Column column(Kind::kFloat64);
  column.values.reserve(0);
  column.values.append(numbers.data(), numbers.size() * sizeof(double));
  column.length = numbers.size();
  return column;
}

std::string javaText(double number) { return javaTextOf(number); }

std::string_view castToText(const Column& column, const Field& field, size_t row, std::string& scratch) {
  switch (column.kind) {
    case Kind::kString:
      return column.text(row);
    case Kind::kInt8:
      return scratch = std::to_string(column.data<int8_t>()[row]);
    case Kind::kInt16:
      return scratch = std::to_string(column.data<int16_t>()[row]);
    case Kind::kInt32:
      return scratch = std::to_string(column.data<int32_t>()[row]);
    case Kind::kInt64:
      return scratch = std::to_string(column.data<int64_t>()[row]);
    case Kind::kFloat32:
      return scratch = javaTextOf(column.data<float>()[row]);
    case Kind::kFloat64:
      return scratch = javaTextOf(column.data<double>()[row]);
    case Kind::kDecimal:
      return scratch = decimalText(unscaledAt(column, row), field.scale);
    default:
      throwInternal("a column of strings or numbers");
  }
}

}  // namespace blockfit
