#include "features/append_step.h"

namespace blockfit {
namespace {

Block withoutRows(const Block& block, const Schema& schema, const SkippedRows& skipped) {
  Block kept{block.rows - skipped.size()};
  for (size_t index = 0; index < schema.size(); ++index) {
    Column column(schema[index]);
    column.dictionary = block[index].dictionary;
    size_t first = 0;
    for (const size_t row : skipped) {
      column.appendRows(block[index], first, row - first);
      first = row + 1;
    }
    column.appendRows(block[index], first, block.rows - first);
    kept.add(std::move(column));
  }
  return kept;
}

}  // namespace

AppendStep::AppendStep(const Value& spec, const Schema& input, const Schema& output)
    : output_(output), inputWidth_(input.size()) {
  require(output.size() >= input.size(), "the input's fields, and then the step's");
  for (const Value& position : spec["inputs"].list()) {
    require(position.count() < input.size(), "a column that exists");
    positions_.push_back(position.count());
  }
  for (const Value& where : spec["where"].list()) where_.push_back(where.string());
  require(where_.size() == positions_.size(), "a name for each input");
  if (const Value& choice = spec["handleInvalid"]; !choice.isNull() && choice.string() != "error") {
    onInvalid_ = choice.string() == "skip" ? OnInvalid::kSkip : OnInvalid::kKeep;
  }
}

Step::Function AppendStep::start() const {
  return [this](const Block& block) {
    Block inputs{block.rows};
    for (const size_t position : positions_) inputs.columns.push_back(block.columns[position]);
    Block output = block;
    SkippedRows skipped;
    compute(inputs, output, skipped);
    require(output.columns.size() == output_.size(), "a column for each field");
    return skipped.empty() ? output : withoutRows(output, output_, skipped);
  };
}

const Field& AppendStep::inputField(size_t index) const {
  require(index < positions_.size(), "another input");
  return output_[positions_[index]];
}

const Field& AppendStep::outputField(size_t index) const {
  require(inputWidth_ + index < output_.size(), "another output");
  return output_[inputWidth_ + index];
}

Error AppendStep::invalid(size_t input, std::string_view wanted, std::string_view found,
                          std::string_view remedy) const {
  return mismatch("INVALID_DATA", where_[input], wanted, found, remedy);
}

}  // namespace blockfit
