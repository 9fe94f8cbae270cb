#pragma once

#include <string>
#include <vector>

#include "parallel/source.h"

namespace blockfit {

constexpr std::string_view kFillOrDrop = "Fill or drop such rows first, with na.fill or na.drop.";

// What a stage does with a value that it has no answer for.
enum class OnInvalid : uint8_t { kError, kSkip, kKeep };

// The rows of a block that are to be left out, in ascending order.
using SkippedRows = std::vector<size_t>;

// A step that gives its input's columns and then some more (`appendColumns` in bindings/learners/column-step.ts).
// Its spec has `inputs`, the positions of the columns that it reads; `where`, what errors call each of them; and
// perhaps `handleInvalid`.
class AppendStep : public Step {
 public:
  AppendStep(const Value& spec, const Schema& input, const Schema& output);

  Function start() const final;
  bool dropsRows() const final { return onInvalid_ == OnInvalid::kSkip; }

 protected:
  // `inputs` holds only the columns that the step reads. Each added column has a row for every row, skipped or not.
  virtual void compute(const Block& inputs, Block& added, SkippedRows& skipped) const = 0;

  const Field& inputField(size_t index) const;
  const Field& outputField(size_t index) const;
  OnInvalid onInvalid() const { return onInvalid_; }
  Error invalid(size_t input, std::string_view wanted, std::string_view found, std::string_view remedy) const;

 private:
  Schema output_;
  size_t inputWidth_;
  std::vector<size_t> positions_;
  std::vector<std::string> where_;
  OnInvalid onInvalid_ = OnInvalid::kError;
};

template <class Concrete>
std::unique_ptr<Step> makeStep(const Value& spec, const Schema& input, const Schema& output) {
  return std::make_unique<Concrete>(spec, input, output);
}

}  // namespace blockfit
