// LIBSVM's text: a label, then index:value pairs whose indices ascend from 1. "parseLibsvm" turns a column of lines
// into labels and sparse vectors, and "formatLibsvm" goes back.
#include <charconv>

#include "csv/format_value.h"
#include "csv/parse_value.h"
#include "parallel/source.h"

namespace blockfit::csv {
namespace {

// The children of a vector column.
enum VectorPart : uint8_t { kType, kSize, kIndices, kValues };

std::string_view takeWord(std::string_view& line) {
  constexpr std::string_view kBlanks = " \t";
  line.remove_prefix(std::min(line.find_first_not_of(kBlanks), line.size()));
  const std::string_view word = line.substr(0, line.find_first_of(kBlanks));
  line.remove_prefix(word.size());
  return word;
}

template <class T>
void push(Column& column, T value) {
  column.values.push(value);
  column.addRows(1);
}

void endList(Column& column) {
  column.pushOffset();
  column.addRows(1);
}

class ParseStep final : public Step {
 public:
  ParseStep(const Value& spec, Schema output)
      : schema_(std::move(output)),
        where_(spec["where"].string()),
        size_(static_cast<int32_t>(spec["size"].count())),
        dense_(spec["dense"].flag()),
        spelling_(Value::object({{"java", true}})) {}

  bool dropsRows() const override { return true; }

  Function start() const override {
    return [this](const Block& input) {
      Column labels(schema_[0]);
      Column vectors(schema_[1]);
      for (size_t row = 0; row < input.rows; ++row) {
        std::string_view line = input[0].text(row);
        const std::string_view label = takeWord(line);
        if (label.empty() || label.starts_with('#')) continue;
        push(labels, numberOf(label, input[0].text(row)));
        appendVector(line, input[0].text(row), vectors);
      }
      Block output{labels.length};
      output.add(std::move(labels));
      output.add(std::move(vectors));
      return output;
    };
  }

 private:
  Error refusal(std::string_view wanted, std::string_view word, std::string_view line) const {
    return mismatch("INVALID_DATA", where_, wanted, concat(quote(word), " in the line ", quote(line)), "");
  }

  double numberOf(std::string_view word, std::string_view line) const {
    double number = 0;
    const auto [end, error] = std::from_chars(word.begin(), word.end(), number);
    if ((error == std::errc() && end == word.end()) || spelling_.parse(word, schema_[0], &number)) return number;
    throw refusal("a number", word, line);
  }

  void appendVector(std::string_view pairs, std::string_view line, Column& vectors) const {
    Column& indices = vectors.children[kIndices];
    Column& values = vectors.children[kValues];
    Column& numbers = values.children[0];
    const size_t first = numbers.length;
    if (dense_) {
      numbers.values.resize((first + static_cast<size_t>(size_)) * sizeof(double), 0);
      numbers.addRows(static_cast<size_t>(size_));
    }
    int32_t last = 0;
    for (std::string_view pair = takeWord(pairs); !pair.empty(); pair = takeWord(pairs)) {
      int32_t index = 0;
      const char* colon = std::from_chars(pair.begin(), pair.end(), index).ptr;
      if (colon == pair.end() || *colon != ':') throw refusal("index:value", pair, line);
      if (index <= last) throw refusal("indices that ascend from 1", pair, line);
      if (index > size_) throw refusal(concat("an index of at most numFeatures (", size_, ")"), pair, line);
      last = index;
      const double number = numberOf({colon + 1, pair.end()}, line);
      if (dense_) {
        numbers.values.as<double>()[first + static_cast<size_t>(index) - 1] = number;
      } else {
        push(indices.children[0], index - 1);
        push(numbers, number);
      }
    }
    push<int8_t>(vectors.children[kType], dense_ ? 1 : 0);
    dense_ ? vectors.children[kSize].appendMissing() : push(vectors.children[kSize], size_);
    dense_ ? indices.appendMissing() : endList(indices);
    endList(values);
    vectors.addRows(1);
  }

  Schema schema_;
  std::string where_;
  int32_t size_;
  bool dense_;
  Spelling spelling_;
};

class FormatStep final : public Step {
 public:
  explicit FormatStep(const Value& spec) : where_(spec["where"].string()) { style_.java = true; }

  Function start() const override {
    return [this](const Block& input) {
      Column lines(Kind::kString);
      for (size_t row = 0; row < input.rows; ++row) lines.appendText(lineOf(input[0], input[1], row));
      Block output{input.rows};
      output.add(std::move(lines));
      return output;
    };
  }

 private:
  std::string lineOf(const Column& labels, const Column& vectors, size_t row) const {
    if (!labels.isValid(row) || !vectors.isValid(row)) {
      throw mismatch("INVALID_DATA", where_, "a label and features in every row", "a missing one", "Drop such rows.");
    }
    const Column& indices = vectors.children[kIndices];
    const Column& values = vectors.children[kValues];
    const bool dense = vectors.children[kType].data<int8_t>()[row] != 0;
    const size_t count = values.offset(row + 1) - values.offset(row);
    require(dense || indices.offset(row + 1) - indices.offset(row) == count, "an index for each value");
    std::string line;
    formatValue(labels, row, number_, style_, line);
    for (size_t at = 0; at < count; ++at) {
      line += concat(' ', (dense ? at : indices.children[0].data<uint32_t>()[indices.offset(row) + at]) + 1, ':');
      formatValue(values.children[0], values.offset(row) + at, number_, style_, line);
    }
    return line;
  }

  std::string where_;
  Field number_;
  Style style_;
};

void requireLabelledVectors(const Schema& schema) {
  require(schema.size() == 2 && schema[0].kind == Kind::kFloat64 && schema[1].children.size() == kValues + 1,
          "labels and vectors");
}

const Registered<StepFactory> kParse("parseLibsvm", [](const Value& spec, const Schema& input, const Schema& output) {
  require(input.size() == 1 && input[0].kind == Kind::kString, "one column of text");
  requireLabelledVectors(output);
  return std::unique_ptr<Step>(std::make_unique<ParseStep>(spec, output));
});
const Registered<StepFactory> kFormat("formatLibsvm", [](const Value& spec, const Schema& input, const Schema&) {
  requireLabelledVectors(input);
  return std::unique_ptr<Step>(std::make_unique<FormatStep>(spec));
});

}  // namespace
}  // namespace blockfit::csv
