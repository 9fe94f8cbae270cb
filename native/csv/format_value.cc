#include "csv/format_value.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "csv/calendar.h"

namespace blockfit::csv {
namespace {

template <class Number, class... Format>
void appendChars(std::string& out, Number number, Format... format) {
  std::array<char, 48> text;
  out.append(text.data(), std::to_chars(text.data(), text.data() + text.size(), number, format...).ptr - text.data());
}

template <class Float>
void appendJavaScientific(Float number, std::string& out) {
  const size_t start = out.size();
  appendChars(out, number, std::chars_format::scientific);
  // Java shows at least two digits, and picks the nearest two: 4.9E-324.
  if (out.find('.', start) == std::string::npos) {
    out.resize(start);
    appendChars(out, number, std::chars_format::scientific, 1);
  }
  const size_t mark = out.find('e', start);
  const int exponent = std::stoi(out.substr(mark + 1));
  out.resize(mark);
  appendChars(out += 'E', exponent);
}

template <class Float>
void appendFloat(Float number, const Style& style, std::string& out) {
  if (std::isnan(number)) return void(out += "NaN");
  if (std::isinf(number)) return void(out.append(number < 0 ? "-" : "").append(style.java ? "Infinity" : "Inf"));
  const size_t start = out.size();
  const Float size = std::abs(number);
  if (number == 0 || (style.java ? size >= Float(1e-3) && size < 1e7 : size >= 1e-5 && size < 1e15)) {
    appendChars(out, number, std::chars_format::fixed);
    if (style.java && number == std::floor(number)) out += ".0";
  } else if (style.java) {
    appendJavaScientific(number, out);
  } else {
    appendChars(out, number, std::chars_format::scientific);
  }
  if (style.decimalPoint != '.') std::replace(out.data() + start, out.data() + out.size(), '.', style.decimalPoint);
}

void appendDecimal(__int128 unscaled, int scale, const Style& style, std::string& out) {
  if (unscaled < 0) out += '-';
  const size_t start = out.size();
  for (int digit = 0; unscaled != 0 || digit <= scale; ++digit, unscaled /= 10) {
    if (digit == scale && scale != 0) out += style.decimalPoint;
    out += static_cast<char>('0' + std::abs(static_cast<int>(unscaled % 10)));
  }
  std::reverse(out.data() + start, out.data() + out.size());
}

}  // namespace

Style::Style(const Value& spec) : java(spec["java"].flag()) {
  if (!spec["decimalPoint"].isNull()) decimalPoint = spec["decimalPoint"].string()[0];
  if (!spec["datePattern"].isNull()) datePattern = spec["datePattern"].string();
  if (!spec["timestampPattern"].isNull()) timestampPattern = spec["timestampPattern"].string();
}

void formatValue(const Column& column, size_t row, const Field& field, const Style& style, std::string& out) {
  switch (column.kind) {
    case Kind::kBoolean:
      out += column.data<uint8_t>()[row] != 0 ? (style.java ? "true" : "TRUE") : (style.java ? "false" : "FALSE");
      return;
    case Kind::kInt8:
      return appendChars(out, column.data<int8_t>()[row]);
    case Kind::kInt16:
      return appendChars(out, column.data<int16_t>()[row]);
    case Kind::kInt32:
      return appendChars(out, column.data<int32_t>()[row]);
    case Kind::kInt64:
      return appendChars(out, column.data<int64_t>()[row]);
    case Kind::kFloat32:
      return appendFloat(column.data<float>()[row], style, out);
    case Kind::kFloat64:
      return appendFloat(column.data<double>()[row], style, out);
    case Kind::kDecimal:
      return appendDecimal(load<__int128>(column.values.data() + 16 * row), field.scale, style, out);
    case Kind::kDate:
      return formatMoment(column.data<int32_t>()[row], 0, style.datePattern, out);
    case Kind::kTimestamp: {
      const int64_t micros = column.data<int64_t>()[row];
      const int64_t rest = micros % kMicrosPerDay;
      return formatMoment(micros / kMicrosPerDay - (rest < 0), rest < 0 ? rest + kMicrosPerDay : rest,
                          style.timestampPattern, out);
    }
    case Kind::kFactor:
      out += column.dictionary->label(column.data<int32_t>()[row]);
      return;
    case Kind::kString:
      out += column.text(row);
      return;
    default:
      throwInternal("a type that text can spell");
  }
}

}  // namespace blockfit::csv
