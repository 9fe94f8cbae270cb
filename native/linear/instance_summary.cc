// The "instanceSummary" kernel is a learner's first look at its columns: label, features and perhaps weight. It
// checks every value, so later passes need not. The state is `InstanceState` in bindings/learners/linear/instances.ts.
#include <cmath>

#include "features/append_step.h"
#include "features/feature_map.h"
#include "features/moments.h"
#include "features/row_weights.h"
#include "features/vector_column.h"
#include "features/vector_size.h"

namespace blockfit {
namespace {

constexpr double kMostClasses = 1 << 20;
// How many entries before its turn a feature's moments are fetched from memory.
constexpr size_t kAhead = 32;

class InstanceSummary final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema)
        : KernelInputs(params, schema), classify(params["classify"].flag()) {}
    bool classify;
  };
  explicit InstanceSummary(const Settings& settings) : settings_(settings), size_(settings, 1) {}

  void update(const Block& block) override {
    const NumberReader labels(block[0], settings_.field(0));
    const VectorReader vectors(block[1]);
    const RowWeights weights(block, settings_, 2);
    const std::span<const int32_t> indices = block[1].children[2].children[0].values.span<int32_t>();
    for (size_t row = 0; row < block.rows; ++row) {
      checkLabel(labels, row);
      if (!vectors.isValid(row)) throw settings_.invalid(1, "a vector", "null", kFillOrDrop);
      const VectorView vector = vectors[row];
      size_.see(vector.size);
      const double weight = weights[row];
      for (size_t entry = 0; entry < vector.stored; ++entry) {
        if (!vector.dense && static_cast<size_t>(vector.indices - indices.data()) + entry + kAhead < indices.size()) {
          features_.prefetch(vector.index(entry + kAhead));
        }
        const double value = vector.values[entry];
        if (!std::isfinite(value)) {
          throw settings_.invalid(1, "finite numbers", concat(javaText(value), " at index ", vector.index(entry)),
                                  "Fill or drop such values before assembling the vector.");
        }
        if (value != 0 && weight != 0) features_[vector.index(entry)].add(value, weight);
      }
      if (weight == 0) continue;
      label_.add(labels[row], weight);
      squaredWeights_ += weight * weight;
      if (settings_.classify) addToClass(static_cast<size_t>(labels[row]), weight);
    }
  }

  void merge(State& later, const CodeMaps&) override {
    auto& other = static_cast<InstanceSummary&>(later);
    size_.merge(other.size_);
    label_.merge(other.label_);
    squaredWeights_ += other.squaredWeights_;
    for (size_t label = 0; label < other.classWeights_.size(); ++label) addToClass(label, other.classWeights_[label]);
    features_.absorb(other.features_, [](RunningMoments& mine, const RunningMoments& theirs) { mine.merge(theirs); });
  }

  Value toValue() const override {
    std::vector<int32_t> features;
    std::vector<double> moments;
    for (const auto* item : features_.sorted()) {
      features.push_back(item->feature);
      moments.insert(moments.end(), {item->entry.weight, item->entry.mean(), item->entry.spread()});
    }
    return Value::object({{"size", size_.toValue()},
                          {"weight", label_.weight},
                          {"squaredWeights", squaredWeights_},
                          {"labelMean", label_.mean()},
                          {"labelSpread", label_.spread()},
                          {"classWeights", Value::array(classWeights_)},
                          {"features", Value::array(features)},
                          {"moments", Value::array(moments)}});
  }

  void restore(const Value& value) {
    size_.restore(value["size"]);
    label_ = RunningMoments::from(value["weight"].number(), value["labelMean"].number(), value["labelSpread"].number());
    squaredWeights_ = value["squaredWeights"].number();
    classWeights_ = toVector<double>(value["classWeights"]);
    const auto features = value["features"].span<int32_t>();
    const auto moments = value["moments"].span<double>();
    require(moments.size() == 3 * features.size(), "three moments for each feature");
    features_.reserve(features.size());
    for (size_t at = 0; at < features.size(); ++at) {
      require(features[at] >= 0, "a feature that exists");
      features_[static_cast<size_t>(features[at])] =
          RunningMoments::from(moments[3 * at], moments[3 * at + 1], moments[3 * at + 2]);
    }
  }

 private:
  void checkLabel(const NumberReader& labels, size_t row) const {
    const double label = labels[row];
    if (!std::isfinite(label)) throw settings_.invalid(0, "a finite number", labels.describe(row), kFillOrDrop);
    if (settings_.classify && !(label >= 0 && label < kMostClasses && label == std::floor(label))) {
      throw settings_.invalid(0, "a class, a whole number from 0 to 1048575", labels.describe(row),
                              "Index the column with StringIndexer first.");
    }
  }

  void addToClass(size_t label, double weight) {
    if (label >= classWeights_.size()) classWeights_.resize(label + 1);
    classWeights_[label] += weight;
  }

  const Settings& settings_;
  VectorSize size_;
  RunningMoments label_;
  double squaredWeights_ = 0;
  std::vector<double> classWeights_;
  // Of the non-zeros alone.
  FeatureMap<RunningMoments> features_;
};

const Registered<KernelFactory> kKernel("instanceSummary", PlainKernel<InstanceSummary>::make);

}  // namespace
}  // namespace blockfit
