// The "linearLoss" kernel: a linear model's weighted loss and its gradient, over label, features and perhaps weight.
//   loss                 sum of w * l(margins, label)
//   residuals[set]       sum of w * dl/dmargin[set], the gradient of the intercepts
//   gradient[slot][set]  the same sum, with each term times the feature's value
// Features are taken as they are. The learner folds their scales and means into the coefficients it sends.
#include <cmath>

#include "features/row_weights.h"
#include "linear/linear_form.h"
#include "linear/slot_sums.h"

namespace blockfit {
namespace {

// Each loss replaces the margins by its derivatives, and gives its value.
using Loss = double (*)(std::span<double> margins, double label);

double squaredLoss(std::span<double> margins, double label) {
  margins[0] -= label;
  return margins[0] * margins[0] / 2;
}

double logisticLoss(std::span<double> margins, double label) {
  // With z the margin in favour of the wrong class: loss = log(1 + e^z), and P(wrong) = 1 / (1 + e^-z).
  const double sign = 1 - 2 * label;
  const double against = sign * margins[0];
  const double small = std::exp(-std::abs(against));
  margins[0] = sign * (against > 0 ? 1 : small) / (1 + small);
  // log is faster than log1p; the second term restores what rounding 1 + small lost.
  const double sum = 1 + small;
  return std::max(against, 0.0) + std::log(sum) + (small - (sum - 1)) / sum;
}

double softmaxLoss(std::span<double> margins, double label) {
  require(label >= 0 && label < static_cast<double>(margins.size()), "a set for each class");
  double& own = margins[static_cast<size_t>(label)];
  const double margin = own;
  const double loss = softmax(margins) - margin;
  own -= 1;
  return loss;
}

class LinearLoss final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema) : KernelInputs(params, schema), form(params["form"]) {
      const std::string& name = params["loss"].string();
      require(name == "softmax" || ((name == "logistic" || name == "squared") && form.sets() == 1), "a known loss");
      loss = name == "softmax" ? softmaxLoss : name == "logistic" ? logisticLoss : squaredLoss;
    }
    LinearForm form;
    Loss loss;
  };
  explicit LinearLoss(const Settings& settings)
      : settings_(settings),
        residuals_(settings.form.sets()),
        gradient_(settings.form.table().slots(), settings.form.sets()) {}

  // Rows go in batches, a stage at a time, so that the cache misses and the exponentials of different rows overlap.
  void update(const Block& block) override {
    constexpr size_t kBatch = 64;
    const NumberReader labels(block[0], settings_.field(0));
    const VectorReader vectors(block[1]);
    const RowWeights weights(block, settings_, 2);
    const Column& entries = block[1].children[3];
    const size_t sets = residuals_.size();
    gradient_.expect(entries.offset(block.rows));
    std::vector<uint32_t> slots;
    std::vector<double> margins(kBatch * sets);
    for (size_t first = 0; first < block.rows; first += kBatch) {
      const size_t end = std::min(first + kBatch, block.rows);
      const size_t base = entries.offset(first);
      slots.resize(std::max(slots.size(), entries.offset(end) - base));
      const auto slotsOf = [&](size_t row) { return slots.data() + (entries.offset(row) - base); };
      const auto marginsOf = [&](size_t row) { return std::span(margins).subspan((row - first) * sets, sets); };

      for (size_t row = first; row < end; ++row)
        settings_.form.margins(vectors.unchecked(row), slotsOf(row), marginsOf(row).data());
      double loss = 0;
      for (size_t row = first; row < end; ++row) {
        if (weights[row] == 0) continue;
        const std::span<double> factors = marginsOf(row);
        loss += weights[row] * settings_.loss(factors, labels[row]);
        for (size_t set = 0; set < sets; ++set) residuals_[set] += factors[set] *= weights[row];
      }
      loss_ += loss;
      for (size_t row = first; row < end; ++row) {
        const VectorView vector = vectors.unchecked(row);
        if (weights[row] != 0) gradient_.add(slotsOf(row), vector.values, vector.stored, marginsOf(row).data());
      }
    }
  }

  void merge(State& later, const CodeMaps&) override {
    auto& other = static_cast<LinearLoss&>(later);
    loss_ += other.loss_;
    for (size_t set = 0; set < residuals_.size(); ++set) residuals_[set] += other.residuals_[set];
    gradient_.merge(other.gradient_);
  }

  Value toValue() const override {
    return Value::object({{"loss", loss_},
                          {"residuals", Value::array(residuals_)},
                          {"gradient", Value::bytes(gradient_.toBuffer(), Element::kFloat64)}});
  }

  void restore(const Value& value) {
    loss_ = value["loss"].number();
    residuals_ = toVector<double>(value["residuals"]);
    require(residuals_.size() == settings_.form.sets() && gradient_.restore(value["gradient"].span<double>()),
            "a gradient of the model's shape");
  }

 private:
  const Settings& settings_;
  double loss_ = 0;
  std::vector<double> residuals_;
  SlotSums gradient_;
};

const Registered<KernelFactory> kKernel("linearLoss", PlainKernel<LinearLoss>::make);

}  // namespace
}  // namespace blockfit
