// The "findBins" operation: cuts each continuous feature of a sample into bins of about equal weight, where Spark
// would. It gives what `Binning` reads: the features that can split, and each bin's lowest and highest sampled value.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "parallel/pipeline.h"

namespace blockfit::trees {
namespace {

struct Weighted {
  double value;
  double weight;
};

struct FeatureBins {
  int32_t arity = 0;
  std::vector<Weighted> nonZeros;
  std::vector<double> lows;
  std::vector<double> highs;
};

struct SampleSize {
  size_t rows;
  double weight;
};

// Ascending, with the zeros that the sample leaves out. Missing values are taken off `total`.
std::vector<Weighted> distinctValues(std::vector<Weighted> entries, SampleSize& total) {
  double zeroWeight = total.weight;
  for (const Weighted& entry : entries) {
    zeroWeight -= entry.weight;
    if (std::isnan(entry.value)) total.weight -= entry.weight;
  }
  const double noise = std::numeric_limits<double>::epsilon() * total.weight * 100;
  if (entries.size() < total.rows && zeroWeight > noise) entries.push_back({0, zeroWeight});
  std::erase_if(entries, [](const Weighted& entry) { return std::isnan(entry.value); });
  std::ranges::stable_sort(entries, {}, &Weighted::value);
  std::vector<Weighted> distinct;
  for (const Weighted& entry : entries) {
    if (distinct.empty() || distinct.back().value != entry.value) distinct.push_back({entry.value, 0});
    distinct.back().weight += entry.weight;
  }
  return distinct;
}

// A bin ends where one more value would take the running weight further from the next multiple of the stride.
void cut(FeatureBins& feature, SampleSize total, size_t maxBins) {
  const std::vector<Weighted> values = distinctValues(std::move(feature.nonZeros), total);
  const double stride = total.weight / static_cast<double>(maxBins);
  double target = stride;
  double running = 0;
  for (const auto& [value, weight] : values) {
    const bool passes = std::abs(running - target) < std::abs(running + weight - target);
    if (feature.lows.empty() || values.size() <= maxBins || passes) {
      if (!feature.lows.empty()) target += stride;
      feature.lows.push_back(value);
      feature.highs.push_back(value);
    }
    feature.highs.back() = value;
    running += weight;
  }
}

Value findBins(const Value& args, Job& job) {
  std::map<int32_t, FeatureBins> byIndex;
  for (const Value& pair : args["arities"].list()) {
    byIndex[static_cast<int32_t>(pair.list().at(0).count())].arity = static_cast<int32_t>(pair.list().at(1).count());
  }
  const Value& sample = args["sample"];
  const auto weights = sample["weights"].span<double>();
  const auto lengths = sample["lengths"].span<int32_t>();
  const auto indices = sample["features"].span<int32_t>();
  const auto values = sample["values"].span<double>();
  require(weights.size() == lengths.size() && indices.size() == values.size(), "a whole sample");
  SampleSize total{weights.size(), 0};
  for (size_t row = 0, entry = 0; row < weights.size(); ++row) {
    total.weight += weights[row];
    require(static_cast<size_t>(lengths[row]) <= values.size() - entry, "a whole sample");
    for (const size_t end = entry + static_cast<size_t>(lengths[row]); entry < end; ++entry) {
      FeatureBins& feature = byIndex[indices[entry]];
      if (feature.arity == 0) feature.nonZeros.push_back({values[entry], weights[row]});
    }
  }
  // Feature 0 is kept even if it is constant, because a node's totals are read off a histogram.
  byIndex.try_emplace(0);
  std::vector<FeatureBins*> continuous;
  for (auto& [index, feature] : byIndex) {
    if (feature.arity == 0) continuous.push_back(&feature);
  }
  const size_t maxBins = args["maxBins"].count();
  parallelFor(job, continuous.size(), [&](size_t at) { cut(*continuous[at], total, maxBins); });

  std::vector<int32_t> features;
  std::vector<int32_t> arities;
  std::vector<int32_t> starts{0};
  std::vector<double> lows;
  std::vector<double> highs;
  for (const auto& [index, feature] : byIndex) {
    if (index != 0 && feature.arity == 0 && feature.lows.size() < 2) continue;
    features.push_back(index);
    arities.push_back(feature.arity);
    lows.insert(lows.end(), feature.lows.begin(), feature.lows.end());
    highs.insert(highs.end(), feature.highs.begin(), feature.highs.end());
    starts.push_back(static_cast<int32_t>(lows.size()));
  }
  return Value::object({{"features", Value::array(features)},
                        {"arities", Value::array(arities)},
                        {"starts", Value::array(starts)},
                        {"lows", Value::array(lows)},
                        {"highs", Value::array(highs)}});
}

const Registered<Operation> kFindBins("findBins", findBins);

}  // namespace
}  // namespace blockfit::trees
