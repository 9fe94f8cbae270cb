// The "formatJson" step gives each row as one JSON object, written as Spark writes it.
#include <cmath>

#include "csv/format_value.h"
#include "json/base64.h"
#include "parallel/source.h"

namespace blockfit::json {
namespace {

void appendQuoted(std::string_view text, std::string& out) {
  constexpr std::string_view kEscaped = "\b\f\n\r\t\"\\";
  constexpr std::string_view kLetters = "bfnrt\"\\";
  constexpr std::string_view kHex = "0123456789ABCDEF";
  out += '"';
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    if (byte >= ' ' && letter != '"' && letter != '\\') {
      out += letter;
    } else if (const size_t known = kEscaped.find(letter); known != std::string_view::npos) {
      out += {'\\', kLetters[known]};
    } else {
      out += concat("\\u00", kHex[byte >> 4], kHex[byte & 15]);
    }
  }
  out += '"';
}

bool needsQuotes(const Column& column, size_t row) {
  if (column.kind == Kind::kFloat32) return !std::isfinite(column.data<float>()[row]);
  if (column.kind == Kind::kFloat64) return !std::isfinite(column.data<double>()[row]);
  return column.kind == Kind::kDate || column.kind == Kind::kTimestamp || column.kind == Kind::kFactor;
}

class FormatStep final : public Step {
 public:
  FormatStep(const Value& spec, Schema input)
      : schema_(std::move(input)), style_(spec["style"]), ignoreNullFields_(spec["ignoreNullFields"].flag()) {}

  Function start() const override {
    return [this](const Block& input) {
      Column lines(Kind::kString);
      std::string line;
      for (size_t row = 0; row < input.rows; ++row) {
        line.clear();
        appendObject(input, schema_, row, line);
        lines.appendText(line);
      }
      Block output{input.rows};
      output.add(std::move(lines));
      return output;
    };
  }

 private:
  template <class Columns>
  void appendObject(const Columns& columns, const Schema& fields, size_t row, std::string& out) const {
    const size_t start = (out += '{').size();
    for (size_t index = 0; index < fields.size(); ++index) {
      if (ignoreNullFields_ && !columns[index].isValid(row)) continue;
      if (out.size() > start) out += ',';
      appendQuoted(fields[index].name, out);
      appendValue(columns[index], fields[index], row, out += ':');
    }
    out += '}';
  }

  void appendAsString(const Column& column, const Field& field, size_t row, std::string& out) const {
    std::string text;
    csv::formatValue(column, row, field, style_, text);
    appendQuoted(text, out);
  }

  void appendItems(const Column& column, const Field& field, size_t row, std::string& out) const {
    const Column& items = column.children[0];
    const Field& item = field.children[0];
    out += column.kind == Kind::kList ? '[' : '{';
    for (size_t at = column.offset(row); at < column.offset(row + 1); ++at) {
      if (at > column.offset(row)) out += ',';
      if (column.kind == Kind::kList) {
        appendValue(items, item, at, out);
      } else {
        appendAsString(items.children[0], item.children[0], at, out);
        appendValue(items.children[1], item.children[1], at, out += ':');
      }
    }
    out += column.kind == Kind::kList ? ']' : '}';
  }

  void appendValue(const Column& column, const Field& field, size_t row, std::string& out) const {
    if (!column.isValid(row)) {
      out += "null";
    } else if (column.kind == Kind::kStruct) {
      appendObject(column.children, field.children, row, out);
    } else if (holdsItems(column.kind)) {
      appendItems(column, field, row, out);
    } else if (column.kind == Kind::kString) {
      appendQuoted(column.text(row), out);
    } else if (column.kind == Kind::kBinary) {
      appendBase64(column.text(row), out += '"');
      out += '"';
    } else if (needsQuotes(column, row)) {
      appendAsString(column, field, row, out);
    } else {
      csv::formatValue(column, row, field, style_, out);
    }
  }

  Schema schema_;
  csv::Style style_;
  bool ignoreNullFields_;
};

const Registered<StepFactory> kFormat("formatJson", [](const Value& spec, const Schema& input, const Schema&) {
  return std::unique_ptr<Step>(std::make_unique<FormatStep>(spec, input));
});

}  // namespace
}  // namespace blockfit::json
