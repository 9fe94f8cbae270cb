// Two kernels over a classifier's output, label and perhaps weight.
// "confusion" takes predictions; its state is a flat array of (label, prediction, weight), in order.
// "logLoss" takes probability vectors, clipped to [eps, 1 - eps]; its state is {loss, weight}, both sums.
#include <algorithm>
#include <cmath>
#include <map>

#include "features/append_step.h"
#include "features/row_weights.h"
#include "features/vector_column.h"

namespace blockfit {
namespace {

class Confusion final : public State {
 public:
  using Settings = KernelInputs;
  explicit Confusion(const Settings& inputs) : inputs_(inputs) {}

  void update(const Block& block) override {
    const NumberReader predictions(block[0], inputs_.field(0));
    const NumberReader labels(block[1], inputs_.field(1));
    const RowWeights weights(block, inputs_, 2);
    for (size_t row = 0; row < block.rows; ++row) {
      if (std::isnan(predictions[row])) throw inputs_.invalid(0, "a class", predictions.describe(row), kFillOrDrop);
      if (std::isnan(labels[row])) throw inputs_.invalid(1, "a class", labels.describe(row), kFillOrDrop);
      cells_[{labels[row], predictions[row]}] += weights[row];
    }
    checkSize();
  }

  void merge(State& later, const CodeMaps&) override {
    for (const auto& [cell, weight] : static_cast<Confusion&>(later).cells_) cells_[cell] += weight;
    checkSize();
  }

  Value toValue() const override {
    std::vector<double> flat;
    for (const auto& [cell, weight] : cells_) flat.insert(flat.end(), {cell.first, cell.second, weight});
    return Value::array(flat);
  }

  void restore(const Value& value) {
    const auto flat = value.span<double>();
    for (size_t at = 0; at + 2 < flat.size(); at += 3) cells_[{flat[at], flat[at + 1]}] = flat[at + 2];
  }

 private:
  void checkSize() const {
    constexpr size_t kMostCells = 4'000'000;
    if (cells_.size() <= kMostCells) return;
    throw inputs_.invalid(0, "classes", concat("more than ", kMostCells, " distinct pairs of label and prediction"),
                          "Use RegressionEvaluator for continuous values.");
  }

  const Settings& inputs_;
  std::map<std::pair<double, double>, double> cells_;
};

class LogLoss final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema) : KernelInputs(params, schema), eps(params["eps"].number()) {}
    double eps;
  };
  explicit LogLoss(const Settings& settings) : settings_(settings) {}

  void update(const Block& block) override {
    const VectorReader probabilities(block[0]);
    const NumberReader labels(block[1], settings_.field(1));
    const RowWeights weights(block, settings_, 2);
    const double eps = settings_.eps;
    for (size_t row = 0; row < block.rows; ++row) {
      if (!probabilities.isValid(row)) throw settings_.invalid(0, "a vector", "null", kFillOrDrop);
      const VectorView vector = probabilities[row];
      const double label = labels[row];
      if (!(label >= 0 && label < static_cast<double>(vector.size) && label == std::floor(label))) {
        throw settings_.invalid(1, concat("the index of one of ", vector.size, " classes"), labels.describe(row),
                                "Use the labels that the model was fitted on.");
      }
      const double own = vector.at(static_cast<size_t>(label));
      loss_ -= weights[row] * (own < eps ? std::log(eps) : own > 1 - eps ? std::log1p(-eps) : std::log(own));
      weight_ += weights[row];
    }
  }

  void merge(State& later, const CodeMaps&) override {
    loss_ += static_cast<LogLoss&>(later).loss_;
    weight_ += static_cast<LogLoss&>(later).weight_;
  }
  Value toValue() const override { return Value::object({{"loss", loss_}, {"weight", weight_}}); }
  void restore(const Value& value) {
    loss_ = value["loss"].number();
    weight_ = value["weight"].number();
  }

 private:
  const Settings& settings_;
  double loss_ = 0;
  double weight_ = 0;
};

const Registered<KernelFactory> kConfusion("confusion", PlainKernel<Confusion>::make);
const Registered<KernelFactory> kLogLoss("logLoss", PlainKernel<LogLoss>::make);

}  // namespace
}  // namespace blockfit
