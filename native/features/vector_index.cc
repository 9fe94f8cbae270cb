// Categorical features inside vectors: the "distinctValues" kernel and the "indexCategories" step.
#include <algorithm>
#include <cmath>

#include "features/append_step.h"
#include "features/feature_map.h"
#include "features/number_column.h"
#include "features/vector_column.h"
#include "features/vector_size.h"

namespace blockfit {
namespace {

// Ascending, with NaN last and equal to itself.
bool precedes(double a, double b) { return a < b || (std::isnan(b) && !std::isnan(a)); }

// The state is {size, features: [{feature, nonZeros, values}]}, for the features that have a non-zero. `values` are
// the distinct non-zeros in order, or `most` + 1 of them if there are more than `most`.
class DistinctValues final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema) : KernelInputs(params, schema), most(params["most"].count()) {}
    size_t most;
  };
  explicit DistinctValues(const Settings& settings) : settings_(settings), size_(settings, 0) {}

  void update(const Block& block) override {
    const VectorReader vectors(block[0]);
    for (size_t row = 0; row < block.rows; ++row) {
      if (!vectors.isValid(row)) throw settings_.invalid(0, "a vector", "null", kFillOrDrop);
      const VectorView vector = vectors[row];
      size_.see(vector.size);
      for (size_t entry = 0; entry < vector.stored; ++entry) {
        if (vector.values[entry] == 0) continue;
        Seen& seen = features_[vector.index(entry)];
        ++seen.nonZeros;
        add(seen, vector.values[entry]);
      }
    }
  }

  void merge(State& later, const CodeMaps&) override {
    auto& other = static_cast<DistinctValues&>(later);
    size_.merge(other.size_);
    features_.absorb(other.features_, [this](Seen& mine, const Seen& theirs) {
      mine.nonZeros += theirs.nonZeros;
      for (const double value : theirs.values) add(mine, value);
    });
  }

  Value toValue() const override {
    Value::List features;
    for (const auto* item : features_.sorted()) {
      features.push_back(Value::object({{"feature", item->feature},
                                        {"nonZeros", item->entry.nonZeros},
                                        {"values", Value::array(item->entry.values)}}));
    }
    return Value::object({{"size", size_.toValue()}, {"features", std::move(features)}});
  }

  void restore(const Value& value) {
    size_.restore(value["size"]);
    for (const Value& item : value["features"].list()) {
      require(item["feature"].count() < value["size"].count(), "a feature that exists");
      features_[item["feature"].count()] = {item["nonZeros"].count(), toVector<double>(item["values"])};
    }
  }

 private:
  struct Seen {
    size_t nonZeros = 0;
    std::vector<double> values;
  };

  void add(Seen& seen, double value) const {
    if (seen.values.size() > settings_.most) return;
    const auto place = std::ranges::lower_bound(seen.values, value, precedes);
    if (place == seen.values.end() || precedes(value, *place)) seen.values.insert(place, value);
  }

  const Settings& settings_;
  VectorSize size_;
  FeatureMap<Seen> features_;
};

// Feature j's categories are categories[ends[j - 1]..ends[j]), in the order of their indices. None means continuous.
class IndexCategories final : public AppendStep {
 public:
  IndexCategories(const Value& spec, const Schema& input, const Schema& output) : AppendStep(spec, input, output) {
    const auto categories = spec["categories"].span<double>();
    for (const int32_t end : spec["ends"].span<int32_t>()) {
      const size_t first = starts_.back();
      require(static_cast<size_t>(end) >= first && static_cast<size_t>(end) <= categories.size(), "ascending ends");
      starts_.push_back(static_cast<size_t>(end));
      for (size_t at = first; at < starts_.back(); ++at) table_.push_back({categories[at], at - first});
      std::ranges::sort(std::span(table_).subspan(first), precedes, &Category::value);
    }
  }

 private:
  struct Category {
    double value;
    size_t index;
  };

  // False if the row is to be skipped.
  bool replace(size_t feature, double& value) const {
    const auto categories = std::span(table_).subspan(starts_[feature], starts_[feature + 1] - starts_[feature]);
    if (categories.empty()) return true;
    const auto found = std::ranges::lower_bound(categories, value, precedes, &Category::value);
    const bool known = found != categories.end() && found->value == value;
    if (!known && onInvalid() == OnInvalid::kError) {
      throw invalid(0, concat("a category of feature ", feature, " that fit saw"), javaText(value),
                    R"(Set handleInvalid to "keep" or "skip".)");
    }
    value = static_cast<double>(known ? found->index : categories.size());
    return known || onInvalid() == OnInvalid::kKeep;
  }

  void compute(const Block& inputs, Block& added, SkippedRows& skipped) const override {
    const VectorReader vectors(inputs[0]);
    Column indexed = inputs[0];
    auto* values = indexed.children[3].children[0].values.as<double>();
    for (size_t row = 0; row < inputs.rows; ++row) {
      if (!vectors.isValid(row)) throw invalid(0, "a vector", "null", kFillOrDrop);
      const VectorView vector = vectors[row];
      if (vector.size != starts_.size() - 1) {
        throw invalid(0, concat("a vector of size ", starts_.size() - 1), concat("size ", vector.size),
                      "Build it from the columns that the model was fitted on.");
      }
      bool keep = true;
      for (size_t entry = 0; entry < vector.stored; ++entry)
        keep &= replace(vector.index(entry), values[indexed.children[3].offset(row) + entry]);
      if (!keep) skipped.push_back(row);
    }
    added.add(std::move(indexed));
  }

  std::vector<size_t> starts_{0};
  std::vector<Category> table_;
};

const Registered<KernelFactory> kKernel("distinctValues", PlainKernel<DistinctValues>::make);
const Registered<StepFactory> kStep("indexCategories", makeStep<IndexCategories>);

}  // namespace
}  // namespace blockfit
