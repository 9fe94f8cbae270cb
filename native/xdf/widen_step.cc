// The "widen" step, which gives appended rows the column types of the file that they join. TypeScript has checked that
// no conversion loses anything.
#include <algorithm>

#include "parallel/source.h"

namespace blockfit::xdf {
namespace {

template <class Body>
void withNumberType(Kind kind, Body body) {
  switch (kind) {
    case Kind::kBoolean:
      return body(uint8_t{});
    case Kind::kInt8:
      return body(int8_t{});
    case Kind::kInt16:
      return body(int16_t{});
    case Kind::kInt32:
      return body(int32_t{});
    case Kind::kInt64:
      return body(int64_t{});
    case Kind::kFloat32:
      return body(float{});
    case Kind::kFloat64:
      return body(double{});
    default:
      throwInternal("a column of numbers");
  }
}

// `labels` gathers the strings that become a factor.
Column widen(const Column& from, const Field& field, const std::shared_ptr<Dictionary>& labels) {
  Column to(field);
  if (field.kind == Kind::kFactor && from.kind == Kind::kString) {
    to.dictionary = labels;
    for (size_t row = 0; row < from.length; ++row) to.values.push(from.isValid(row) ? labels->add(from.text(row)) : 0);
  } else if (field.kind == Kind::kString && from.kind == Kind::kFactor) {
    for (size_t row = 0; row < from.length; ++row) {
      to.appendText(from.isValid(row) ? from.dictionary->label(from.data<int32_t>()[row]) : "");
    }
  } else {
    withNumberType(from.kind, [&]<class From>(From) {
      withNumberType(field.kind, [&]<class To>(To) {
        if constexpr (sizeof(To) >= sizeof(From)) {
          std::copy_n(from.data<From>(), from.length, to.values.extend<To>(from.length));
        } else {
          throwInternal("a wider type");
        }
      });
    });
  }
  to.length = from.length;
  to.validity = from.validity;
  return to;
}

class WidenStep final : public Step {
 public:
  explicit WidenStep(Schema output) : output_(std::move(output)) {}

  Function start() const override {
    std::vector<std::shared_ptr<Dictionary>> labels;
    for (const Field& field : output_) labels.push_back(field.levels ? std::make_shared<Dictionary>() : nullptr);
    return [this, labels](const Block& input) {
      Block output = input;
      for (size_t at = 0; at < output_.size(); ++at) {
        if (input[at].kind == output_[at].kind) continue;
        output.columns[at] = std::make_shared<const Column>(widen(input[at], output_[at], labels[at]));
      }
      return output;
    };
  }

 private:
  Schema output_;
};

const Registered<StepFactory> kWiden("widen", [](const Value&, const Schema& input, const Schema& output) {
  require(input.size() == output.size(), "a field for each column");
  return std::unique_ptr<Step>(std::make_unique<WidenStep>(output));
});

}  // namespace
}  // namespace blockfit::xdf
