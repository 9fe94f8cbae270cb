// The "parseJson" step turns a column of JSON texts into typed columns, by Spark's rules: a value of the wrong type
// makes its field missing and its text malformed, and the other fields keep their values.
#include <array>
#include <charconv>

#include "csv/parse_value.h"
#include "json/base64.h"
#include "json/records.h"
#include "parallel/source.h"

namespace blockfit::json {
namespace {

enum class Mode : uint8_t { kPermissive, kDrop, kFail };

// A field, with its children found by name.
struct Target {
  explicit Target(const Field& field) : field(field) {
    for (const Field& child : field.children) {
      if (names.add(child.name) == static_cast<int32_t>(positions.size())) positions.push_back(children.size());
      children.emplace_back(child);
    }
  }

  const Field& field;
  std::vector<Target> children;
  Dictionary names;
  std::vector<size_t> positions;
};

struct Options {
  Syntax syntax;
  csv::Spelling spelling;
  Mode mode;
  std::string where;
  // The column that takes a malformed text; past the end if there is none.
  size_t corruptColumn;
};

class Reader {
 public:
  Reader(const Options& options, const Target& root) : options_(options), root_(root), document_(options.syntax) {}

  Block read(const Column& texts) {
    Column records(root_.field);
    Column corrupt(Kind::kString);
    for (size_t row = 0; row < texts.length; ++row) {
      const bool sound = readText(texts.text(row), records);
      while (options_.corruptColumn < records.children.size() && corrupt.length < records.length) {
        sound ? corrupt.appendMissing() : corrupt.appendText(texts.text(row));
      }
    }
    if (options_.corruptColumn < records.children.size()) records.children[options_.corruptColumn] = std::move(corrupt);
    Block block{records.length};
    for (Column& column : records.children) block.add(std::move(column));
    return block;
  }

 private:
  // Adds the text's records, and says whether it was sound.
  bool readText(std::string_view text, Column& records) {
    const Document::Outcome outcome = document_.parse(text);
    if (outcome == Document::Outcome::kBlank) return true;
    const bool parsed = outcome == Document::Outcome::kValue && holdsRecords(document_.root());
    sound_ = parsed;
    if (parsed && options_.mode == Mode::kDrop) {
      forEachRecord(document_.root(), [&](const Node& record) { sound_ = sound_ && fits(record, root_, true); });
    }
    if (!sound_ && options_.mode == Mode::kDrop) return false;
    if (parsed) {
      forEachRecord(document_.root(), [&](const Node& record) { append(record, root_, records); });
    } else {
      records.appendMissing();
    }
    if (!sound_ && options_.mode == Mode::kFail) {
      throw malformedRecord(options_.where, "a JSON object that fits the schema", text);
    }
    return sound_;
  }

  template <class Visit>
  void forEachField(const Node& object, const Target& target, const Visit& visit) {
    for (const Node* name = object.begin(); name != object.end(); name = name->next()->next()) {
      const int32_t code = target.names.find(name->decoded(scratch_));
      if (code != Dictionary::kAbsent) visit(target.positions[static_cast<size_t>(code)], *name->next());
    }
  }

  template <class Number>
  bool parseNumber(const Node& node, const Field& field) {
    Number number{};
    const auto [end, error] = std::from_chars(node.text.begin(), node.text.end(), number);
    store(value_.data(), number);
    // A float out of range is an infinity or a zero, which the slow parser knows.
    return error == std::errc() ||
           (std::is_floating_point_v<Number> && options_.spelling.parse(node.text, field, value_.data()));
  }

  template <class Float>
  bool parseFloat(const Node& node, const Field& field) {
    if (node.token == Token::kInteger || node.token == Token::kReal) return parseNumber<Float>(node, field);
    double named = 0;
    const bool known = options_.syntax.nonNumericNumbers && parseNamedNumber(node.text, named);
    store(value_.data(), static_cast<Float>(named));
    return known;
  }

  bool parseSeconds(const Node& node, const Field& field) {
    int64_t micros = 0;
    if (!parseNumber<int64_t>(node, field) ||
        __builtin_mul_overflow(load<int64_t>(value_.data()), 1'000'000, &micros)) {
      return false;
    }
    store(value_.data(), micros);
    return true;
  }

  // Leaves a value of fixed width in `value_`, and any other in `bytes_`.
  bool parseFlat(const Node& node, const Field& field) {
    const bool isInteger = node.token == Token::kInteger;
    const bool isString = node.token == Token::kString;
    const auto spelt = [&] { return options_.spelling.parse(node.decoded(scratch_), field, value_.data()); };
    switch (field.kind) {
      case Kind::kString:
        bytes_ = node.decoded(scratch_);
        return true;
      case Kind::kBinary:
        if (!isString || !decodeBase64(node.decoded(scratch_), binary_)) return false;
        bytes_ = binary_;
        return true;
      case Kind::kBoolean:
        return node.token == Token::kBoolean && spelt();
      case Kind::kInt8:
        return isInteger && parseNumber<int8_t>(node, field);
      case Kind::kInt16:
        return isInteger && parseNumber<int16_t>(node, field);
      case Kind::kInt32:
        return isInteger && parseNumber<int32_t>(node, field);
      case Kind::kInt64:
        return isInteger && parseNumber<int64_t>(node, field);
      case Kind::kFloat32:
        return parseFloat<float>(node, field);
      case Kind::kFloat64:
        return parseFloat<double>(node, field);
      case Kind::kDecimal:
        return (isInteger || isString || node.token == Token::kReal) && spelt();
      case Kind::kTimestamp:
        return isInteger ? parseSeconds(node, field) : isString && spelt();
      default:
        return isString && spelt();
    }
  }

  // Whether the value can be kept. A struct can be kept in part, unless `wholly` is set.
  bool fits(const Node& node, const Target& target, bool wholly) {
    const Kind kind = target.field.kind;
    if (node.token == Token::kNull) return true;
    if (kind != Kind::kStruct && !holdsItems(kind)) return parseFlat(node, target.field);
    if (node.token != (kind == Kind::kList ? Token::kArray : Token::kObject)) return false;
    bool all = true;
    if (kind == Kind::kStruct) {
      const auto check = [&](size_t at, const Node& value) { all = all && fits(value, target.children[at], true); };
      if (wholly) forEachField(node, target, check);
      return all;
    }
    const Target& items = kind == Kind::kList ? target.children[0] : target.children[0].children[1];
    for (const Node* item = node.begin(); all && item != node.end(); item = item->next()) {
      all = fits(kind == Kind::kList ? *item : *++item, items, wholly);
    }
    return all;
  }

  // Of a name that is given twice, the last value counts.
  void appendStruct(const Node& node, const Target& target, Column& column) {
    const size_t base = found_.size();
    found_.resize(base + target.children.size());
    forEachField(node, target, [&](size_t at, const Node& value) { found_[base + at] = &value; });
    for (size_t at = 0; at < target.children.size(); ++at) {
      const Node* value = found_[base + at];
      value != nullptr ? append(*value, target.children[at], column.children[at]) : column.children[at].appendMissing();
    }
    found_.resize(base);
  }

  void appendEntries(const Node& node, const Target& entry, Column& entries) {
    std::vector<const Node*> values;
    Dictionary keys;
    for (const Node* name = node.begin(); name != node.end(); name = name->next()->next()) {
      const auto code = static_cast<size_t>(keys.add(name->decoded(scratch_)));
      values.resize(keys.size());
      values[code] = name->next();
    }
    for (size_t code = 0; code < values.size(); ++code) {
      entries.children[0].appendText(keys.label(code));
      append(*values[code], entry.children[1], entries.children[1]);
    }
    entries.addRows(values.size());
  }

  void append(const Node& node, const Target& target, Column& column) {
    const bool kept = fits(node, target, false);
    sound_ = sound_ && kept;
    if (!kept || node.token == Token::kNull) return column.appendMissing();
    if (holdsBytes(column.kind)) return column.appendText(bytes_);
    if (column.kind == Kind::kStruct) {
      appendStruct(node, target, column);
    } else if (column.kind == Kind::kMap) {
      appendEntries(node, target.children[0], column.children[0]);
    } else if (column.kind == Kind::kList) {
      for (const Node* item = node.begin(); item != node.end(); item = item->next()) {
        append(*item, target.children[0], column.children[0]);
      }
    } else {
      column.values.append(value_.data(), widthOf(column.kind));
    }
    if (holdsItems(column.kind)) column.pushOffset();
    column.addRows(1);
  }

  const Options& options_;
  const Target& root_;
  Document document_;
  bool sound_ = true;
  std::vector<const Node*> found_;
  std::array<uint8_t, 16> value_{};
  std::string_view bytes_;
  std::string scratch_;
  std::string binary_;
};

Mode modeNamed(std::string_view name) {
  if (name == "PERMISSIVE") return Mode::kPermissive;
  return name == "FAILFAST" ? Mode::kFail : Mode::kDrop;
}

void checkReadable(const Field& field) {
  require(field.kind != Kind::kFactor, "no factors in JSON");
  require(field.kind != Kind::kMap || field.children[0].children[0].kind == Kind::kString, "maps with string keys");
  for (const Field& child : field.children) checkReadable(child);
}

class ParseStep final : public Step {
 public:
  ParseStep(const Value& spec, const Schema& output)
      : options_{Syntax(spec), csv::Spelling(spec["spelling"]), modeNamed(spec["mode"].string()),
                 spec["where"].string(),
                 spec["corruptColumn"].isNull() ? output.size() : spec["corruptColumn"].count()},
        record_{.kind = Kind::kStruct, .children = output},
        root_(record_) {
    checkReadable(record_);
  }

  Function start() const override {
    return [reader = std::make_shared<Reader>(options_, root_)](const Block& input) { return reader->read(input[0]); };
  }
  bool dropsRows() const override { return true; }

 private:
  Options options_;
  Field record_;
  Target root_;
};

const Registered<StepFactory> kParse("parseJson", [](const Value& spec, const Schema& input, const Schema& output) {
  require(input.size() == 1 && input[0].kind == Kind::kString, "one column of text");
  return std::unique_ptr<Step>(std::make_unique<ParseStep>(spec, output));
});

}  // namespace
}  // namespace blockfit::json
