// The "regressionErrors" kernel, over prediction, label and perhaps weight. With r = label - prediction, its state is
// `ErrorState` in bindings/learners/metrics/regression.ts.
#include <algorithm>
#include <cmath>
#include <limits>

#include "features/append_step.h"
#include "features/moments.h"
#include "features/row_weights.h"

namespace blockfit {
namespace {

class RegressionErrors final : public State {
 public:
  using Settings = KernelInputs;
  explicit RegressionErrors(const Settings& inputs) : inputs_(inputs) {}

  void update(const Block& block) override {
    const NumberReader predictions(block[0], inputs_.field(0));
    const NumberReader labels(block[1], inputs_.field(1));
    const RowWeights weights(block, inputs_, 2);
    for (size_t row = 0; row < block.rows; ++row) {
      if (!predictions.isValid(row)) throw inputs_.invalid(0, "a number", "null", kFillOrDrop);
      if (!labels.isValid(row)) throw inputs_.invalid(1, "a number", "null", kFillOrDrop);
      const double weight = weights[row];
      const double residual = labels[row] - predictions[row];
      lowest_ = std::min(lowest_, residual * std::sqrt(weight));
      highest_ = std::max(highest_, residual * std::sqrt(weight));
      if (weight == 0) continue;
      ++count_;
      squaredWeights_ += weight * weight;
      label_.add(labels[row], weight);
      prediction_.add(predictions[row], weight);
      squared_ += weight * residual * residual;
      absolute_ += weight * std::abs(residual);
    }
  }

  void merge(State& later, const CodeMaps&) override {
    const auto& other = static_cast<RegressionErrors&>(later);
    count_ += other.count_;
    squaredWeights_ += other.squaredWeights_;
    label_.merge(other.label_);
    prediction_.merge(other.prediction_);
    squared_ += other.squared_;
    absolute_ += other.absolute_;
    lowest_ = std::min(lowest_, other.lowest_);
    highest_ = std::max(highest_, other.highest_);
  }

  Value toValue() const override {
    return Value::object({{"count", count_},
                          {"weight", label_.weight},
                          {"squaredWeights", squaredWeights_},
                          {"labelMean", label_.mean()},
                          {"labelSpread", label_.spread()},
                          {"predictionMean", prediction_.mean()},
                          {"predictionSpread", prediction_.spread()},
                          {"squared", squared_},
                          {"absolute", absolute_},
                          {"lowest", lowest_},
                          {"highest", highest_}});
  }

  void restore(const Value& value) {
    const auto number = [&value](std::string_view name) { return value[name].number(); };
    count_ = value["count"].count();
    label_ = RunningMoments::from(number("weight"), number("labelMean"), number("labelSpread"));
    prediction_ = RunningMoments::from(number("weight"), number("predictionMean"), number("predictionSpread"));
    squaredWeights_ = number("squaredWeights");
    squared_ = number("squared");
    absolute_ = number("absolute");
    lowest_ = number("lowest");
    highest_ = number("highest");
  }

 private:
  const Settings& inputs_;
  size_t count_ = 0;
  double squaredWeights_ = 0;
  RunningMoments label_;
  RunningMoments prediction_;
  double squared_ = 0;
  double absolute_ = 0;
  double lowest_ = std::numeric_limits<double>::infinity();
  double highest_ = -std::numeric_limits<double>::infinity();
};

const Registered<KernelFactory> kKernel("regressionErrors", PlainKernel<RegressionErrors>::make);

}  // namespace
}  // namespace blockfit
