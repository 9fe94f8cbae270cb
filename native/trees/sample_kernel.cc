// The "treeSample" kernel: the rows that bins are found from, each training row with probability `fraction`.
// The state has each row's weight and number of non-zeros, and then those entries.
#include "trees/instances.h"
#include "trees/random.h"

namespace blockfit::trees {
namespace {

class Sample final : public State {
 public:
  struct Settings : InstanceSpec {
    Settings(const Value& params, const Schema& schema)
        : InstanceSpec(params, schema), starts(params["splits"]), fraction(params["fraction"].number()) {}
    SplitStarts starts;
    double fraction;
  };

  explicit Sample(const Settings& settings) : settings_(settings) {}

  void update(const Block& block) override {
    // No seed enters, so that fits with different seeds can share their bins.
    constexpr uint64_t kKey = streamKey(0, Stream::kBinSample);
    const Instances instances(settings_, block);
    const uint64_t first = counter_.advance(settings_.starts, instances);
    for (size_t row = 0; row < block.rows; ++row) {
      if (toUnit(randomAt(kKey, first + row)) >= settings_.fraction || instances.validates(row)) continue;
      const VectorView vector = instances.vectors()[row];
      const size_t before = values_.size();
      for (size_t entry = 0; entry < vector.stored; ++entry) {
        if (vector.values[entry] == 0) continue;
        features_.push_back(static_cast<int32_t>(vector.index(entry)));
        values_.push_back(vector.values[entry]);
      }
      lengths_.push_back(static_cast<int32_t>(values_.size() - before));
      weights_.push_back(instances.weight(row));
    }
  }

  void merge(State& later, const CodeMaps&) override {
    const auto& other = static_cast<Sample&>(later);
    const auto append = [](auto& to, const auto& from) { to.insert(to.end(), from.begin(), from.end()); };
    append(weights_, other.weights_);
    append(lengths_, other.lengths_);
    append(features_, other.features_);
    append(values_, other.values_);
  }

  Value toValue() const override {
    return Value::object({{"weights", Value::array(weights_)},
                          {"lengths", Value::array(lengths_)},
                          {"features", Value::array(features_)},
                          {"values", Value::array(values_)}});
  }

  void restore(const Value& saved) {
    weights_ = toVector<double>(saved["weights"]);
    lengths_ = toVector<int32_t>(saved["lengths"]);
    features_ = toVector<int32_t>(saved["features"]);
    values_ = toVector<double>(saved["values"]);
  }

 private:
  const Settings& settings_;
  RowCounter counter_;
  std::vector<double> weights_;
  std::vector<int32_t> lengths_;
  std::vector<int32_t> features_;
  std::vector<double> values_;
};

const Registered<KernelFactory> kKernel("treeSample", PlainKernel<Sample>::make);

}  // namespace
}  // namespace blockfit::trees
