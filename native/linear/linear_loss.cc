// The "linearLoss" kernel: a linear model's weighted loss and its gradient, over label, features and perhaps weight.
//   loss                 sum of w * l(margins, label)
//   residuals[set]       sum of w * dl/dmargin[set], the gradient of the intercepts
//   gradient[slot][set]  the same sum, with each term times the feature's value
// A last column of lists, if there is one, has each stored entry's slot (the "featureSlots" step).
// Features are taken as they are. The learner folds their scales and means into the coefficients it sends.
#include <cmath>

#include "features/row_weights.h"
#include "linear/linear_form.h"
#include "linear/slot_sums.h"

namespace blockfit {
namespace {

// The loss of a batch of rows.
class LossSum {
 public:
  void add(double loss) { sum_ += loss; }
  // Adds weight * log(1 + small), for small <= 1. Terms of weight 1 share one logarithm, that of their product.
  void addLog1p(double weight, double small) {
    if (weight == 1) {
      productLessOne_ += small + productLessOne_ * small;
    } else {
      sum_ += weight * std::log1p(small);
    }
  }
  double total() const { return sum_ + std::log1p(productLessOne_); }

 private:
  double sum_ = 0;
  double productLessOne_ = 0;
};

// Each loss replaces the margins by its derivatives, and adds its weighted value to the sum.
using Loss = void (*)(std::span<double> margins, double label, double weight, LossSum& sum);

void squaredLoss(std::span<double> margins, double label, double weight, LossSum& sum) {
  margins[0] -= label;
  sum.add(weight * margins[0] * margins[0] / 2);
}

void logisticLoss(std::span<double> margins, double label, double weight, LossSum& sum) {
  // With z the margin in favour of the wrong class: loss = log(1 + e^z), and P(wrong) = 1 / (1 + e^-z).
  const double sign = 1 - 2 * label;
  const double against = sign * margins[0];
  const double small = std::exp(-std::abs(against));
  // Arithmetic on `wrong`, since a branch on it would often be mispredicted.
  const double wrong = 0.5 + std::copysign(0.5, against);
  margins[0] = sign * (wrong + (1 - wrong) * small) / (1 + small);
  sum.add(weight * wrong * against);
  sum.addLog1p(weight, small);
}

void softmaxLoss(std::span<double> margins, double label, double weight, LossSum& sum) {
  require(label >= 0 && label < static_cast<double>(margins.size()), "a set for each class");
  double& own = margins[static_cast<size_t>(label)];
  const double margin = own;
  sum.add(weight * (softmax(margins) - margin));
  own -= 1;
}

class LinearLoss final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema) : KernelInputs(params, schema), form(params["form"]) {
      hasSlots = isSlotList(field(width() - 1));
      weightColumn = hasSlots && width() == 3 ? width() : 2;
      const std::string& name = params["loss"].string();
      require(name == "softmax" || ((name == "logistic" || name == "squared") && form.sets() == 1), "a known loss");
      loss = name == "softmax" ? softmaxLoss : name == "logistic" ? logisticLoss : squaredLoss;
    }
    LinearForm form;
    Loss loss;
    bool hasSlots;
    size_t weightColumn;
  };
  explicit LinearLoss(const Settings& settings)
      : settings_(settings),
        residuals_(settings.form.sets()),
        gradient_(settings.form.table().slots(), settings.form.sets()) {}

  // Rows go in batches, a stage at a time, so that the cache misses and the exponentials of different rows overlap.
  void update(const Block& block) override {
    constexpr size_t kBatch = 16;
    constexpr size_t kAhead = 64;
    const NumberReader labels(block[0], settings_.field(0));
    const VectorReader vectors(block[1]);
    const RowWeights weights(block, settings_, settings_.weightColumn);
    const Column& entries = block[1].children[3];
    const size_t sets = residuals_.size();
    gradient_.expect(entries.offset(block.rows));
    std::vector<uint32_t> scratch;
    std::vector<double> margins(kBatch * sets);
    for (size_t first = 0; first < block.rows; first += kBatch) {
      const size_t end = std::min(first + kBatch, block.rows);
      const size_t base = entries.offset(first);
      const uint32_t* slots = settings_.hasSlots ? givenSlots(*block.columns.back(), base, entries.offset(end))
                                                 : findSlots(vectors, first, end, scratch);
      const size_t ahead =
          settings_.hasSlots && entries.offset(end) + kAhead <= block.columns.back()->children[0].length ? kAhead : 0;
      const auto slotsOf = [&](size_t row) { return slots + (entries.offset(row) - base); };
      const auto marginsOf = [&](size_t row) { return std::span(margins).subspan((row - first) * sets, sets); };

      for (size_t row = first; row < end; ++row)
        settings_.form.margins(vectors.unchecked(row), slotsOf(row), marginsOf(row).data(), ahead);
      LossSum loss;
      for (size_t row = first; row < end; ++row) {
        if (weights[row] == 0) continue;
        const std::span<double> factors = marginsOf(row);
        settings_.loss(factors, labels[row], weights[row], loss);
        for (size_t set = 0; set < sets; ++set) residuals_[set] += factors[set] *= weights[row];
      }
      loss_ += loss.total();
      for (size_t row = first; row < end; ++row) {
        const VectorView vector = vectors.unchecked(row);
        if (weights[row] != 0) gradient_.add(slotsOf(row), vector.values, vector.stored, marginsOf(row).data(), ahead);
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
  // Those of the block's entries from `first` to `end`.
  const uint32_t* givenSlots(const Column& lists, size_t first, size_t end) const {
    require(end <= lists.children[0].length, "a slot for each entry");
    const uint32_t* slots = lists.children[0].data<uint32_t>();
    const auto limit = static_cast<uint32_t>(settings_.form.table().slots());
    uint32_t faults = 0;
    for (size_t entry = first; entry < end; ++entry) faults |= slots[entry] >= limit ? 1 : 0;
    require(faults == 0, "slots that exist");
    return slots + first;
  }

  // Those of the rows from `first` to `end`.
  const uint32_t* findSlots(const VectorReader& vectors, size_t first, size_t end, std::vector<uint32_t>& slots) const {
    for (size_t row = first, count = 0; row < end; ++row) {
      const VectorView vector = vectors.unchecked(row);
      if (slots.size() < count + vector.stored) slots.resize(2 * (count + vector.stored));
      settings_.form.table().find(vector, slots.data() + count);
      count += vector.stored;
    }
    return slots.data();
  }

  const Settings& settings_;
  double loss_ = 0;
  std::vector<double> residuals_;
  SlotSums gradient_;
};

const Registered<KernelFactory> kKernel("linearLoss", PlainKernel<LinearLoss>::make);

}  // namespace
}  // namespace blockfit
