// The "recode" step gives factors other levels. A column's rule lists old labels in `from`, and in `to` the code of
// each among the output's levels, or -1 for missing; `other` serves every other label. Without a rule a column passes.
#include <algorithm>
#include <optional>

#include "parallel/source.h"

namespace blockfit {
namespace {

class Recoding {
 public:
  Recoding(const Value& rule, Field field)
      : field_(std::move(field)), from_(rule["from"]), other_(codeOf(rule["other"])) {
    for (const Value& code : rule["to"].list()) to_.push_back(codeOf(code));
    require(to_.size() == from_.size(), "a code for each label");
  }

  Column apply(const Column& input) const {
    // Looked up on first use, since a block may hold few of very many levels.
    constexpr int32_t kNotYet = -2;
    std::vector<int32_t> codes(input.dictionary->size(), kNotYet);
    Column output(field_);
    output.dictionary = field_.levels;
    auto* values = output.values.extend<int32_t>(input.length);
    output.addRows(input.length);
    for (size_t row = 0; row < input.length; ++row) {
      int32_t code = Dictionary::kAbsent;
      if (input.isValid(row)) {
        const auto old = static_cast<size_t>(input.data<int32_t>()[row]);
        if (codes[old] == kNotYet) codes[old] = codeFor(input.dictionary->label(old));
        code = codes[old];
      }
      values[row] = std::max(code, 0);
      if (code == Dictionary::kAbsent) output.setMissing(row);
    }
    return output;
  }

 private:
  int32_t codeOf(const Value& code) const {
    const double number = code.number();
    require(field_.levels && number >= -1 && number < static_cast<double>(field_.levels->size()), "a level's code");
    return static_cast<int32_t>(number);
  }

  int32_t codeFor(std::string_view label) const {
    const int32_t place = from_.find(label);
    return place == Dictionary::kAbsent ? other_ : to_[static_cast<size_t>(place)];
  }

  Field field_;
  Dictionary from_;
  int32_t other_;
  std::vector<int32_t> to_;
};

class RecodeStep final : public Step {
 public:
  RecodeStep(const Value& spec, const Schema& input, const Schema& output) : recodings_(input.size()) {
    const Value::List& rules = spec["columns"].list();
    require(rules.size() == input.size() && output.size() == input.size(), "a rule for each column");
    for (size_t at = 0; at < rules.size(); ++at) {
      if (rules[at].isNull()) continue;
      require(input[at].kind == Kind::kFactor && output[at].kind == Kind::kFactor, "factors to recode");
      recodings_[at].emplace(rules[at], output[at]);
    }
  }

  Function start() const override {
    return [this](const Block& input) {
      Block output = input;
      for (size_t at = 0; at < recodings_.size(); ++at) {
        if (const auto& recoding = recodings_[at]) {
          output.columns[at] = std::make_shared<const Column>(recoding->apply(input[at]));
        }
      }
      return output;
    };
  }

 private:
  std::vector<std::optional<Recoding>> recodings_;
};

const Registered<StepFactory> kRecode("recode", [](const Value& spec, const Schema& input, const Schema& output) {
  return std::unique_ptr<Step>(std::make_unique<RecodeStep>(spec, input, output));
});

}  // namespace
}  // namespace blockfit
