// The "convert" step changes columns' types by way of their text, so that a declared type means the same for data in
// memory or in XDF as for a text file. A column whose rule is null passes as it is.
#include "csv/column_parser.h"
#include "csv/format_value.h"
#include "parallel/source.h"

namespace blockfit::csv {
namespace {

bool isNumber(Kind kind) { return kind >= Kind::kInt8 && kind <= Kind::kDecimal; }

class ConvertStep final : public Step {
 public:
  ConvertStep(const Value& spec, const Schema& input, const Schema& output)
      : input_(input), spelling_(spec["spelling"]), remedy_(spec["remedy"].string()) {
    const Value::List& columns = spec["columns"].list();
    require(columns.size() == input.size() && output.size() == input.size(), "a rule for each column");
    for (size_t index = 0; index < input.size(); ++index) {
      rules_.push_back(columns[index].isNull() ? nullptr : std::make_unique<ColumnRule>(columns[index], output[index]));
    }
  }

  Function start() const override {
    std::vector<std::shared_ptr<ColumnParser>> parsers;
    for (const auto& rule : rules_)
      parsers.push_back(rule ? std::make_shared<ColumnParser>(*rule, spelling_) : nullptr);
    return [this, parsers](const Block& input) {
      Block output = input;
      for (size_t index = 0; index < parsers.size(); ++index) {
        if (parsers[index])
          output.columns[index] = std::make_shared<const Column>(convert(input[index], index, *parsers[index]));
      }
      return output;
    };
  }

 private:
  Column convert(const Column& column, size_t index, ColumnParser& parser) const {
    const Field& target = rules_[index]->field;
    std::string text;
    for (size_t row = 0; row < column.length; ++row) {
      if (!column.isValid(row)) {
        parser.appendMissing();
        continue;
      }
      text.clear();
      if (column.kind == Kind::kBoolean && isNumber(target.kind)) {
        text = column.data<uint8_t>()[row] != 0 ? "1" : "0";
      } else {
        formatValue(column, row, input_[index], style_, text);
      }
      parser.append(FieldText{text, true}, row);
      if (!parser.misfits().empty() && parser.misfits().back().cause != Misfit::Cause::kLevel) {
        throw mismatch("INVALID_DATA", "Column " + target.name, describeWanted(target.kind), quote(text), remedy_);
      }
      parser.misfits().clear();
    }
    return parser.take();
  }

  Schema input_;
  Spelling spelling_;
  Style style_;
  std::string remedy_;
  std::vector<std::unique_ptr<ColumnRule>> rules_;
};

const Registered<StepFactory> kConvert("convert", [](const Value& spec, const Schema& input, const Schema& output) {
  return std::unique_ptr<Step>(std::make_unique<ConvertStep>(spec, input, output));
});

}  // namespace
}  // namespace blockfit::csv
