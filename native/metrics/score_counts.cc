// The "scoreCounts" kernel, over score (a number, or a vector's second entry), label and perhaps weight. Its state is
// {scores, positives, negatives}: the weight of each class at each distinct score, highest first. To bound memory it
// keeps only the `most` highest scores under `below`, and the caller asks again for the rest.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "features/append_step.h"
#include "features/row_weights.h"
#include "features/vector_column.h"

namespace blockfit {
namespace {

constexpr uint64_t kSign = uint64_t{1} << 63;

// Keys ascend as scores descend, NaN being the highest. Adding 0 makes -0 the same score as 0.
uint64_t keyOf(double score) {
  const uint64_t bits = std::isnan(score) ? 0x7FF8000000000000 : std::bit_cast<uint64_t>(score + 0.0);
  return (bits & kSign) != 0 ? bits : ~bits ^ kSign;
}
double scoreOf(uint64_t key) { return std::bit_cast<double>((key & kSign) != 0 ? key : ~(key ^ kSign)); }

class ScoreCounts final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema) : KernelInputs(params, schema), most(params["most"].count()) {
      if (!params["below"].isNull()) firstKey = keyOf(params["below"].number()) + 1;
    }
    size_t most;
    uint64_t firstKey = 0;
  };
  explicit ScoreCounts(const Settings& settings) : settings_(settings) {}

  void update(const Block& block) override {
    std::optional<NumberReader> numbers;
    if (!isVector(settings_.field(0))) numbers.emplace(block[0], settings_.field(0));
    const NumberReader labels(block[1], settings_.field(1));
    const RowWeights weights(block, settings_, 2);
    Run run;
    run.reserve(block.rows);
    for (size_t row = 0; row < block.rows; ++row) {
      if (!block[0].isValid(row)) throw settings_.invalid(0, "a score", "null", kFillOrDrop);
      if (!labels.isValid(row)) throw settings_.invalid(1, "a label", "null", kFillOrDrop);
      const uint64_t key = keyOf(numbers ? (*numbers)[row] : secondEntry(VectorReader(block[0])[row]));
      const bool positive = labels[row] > 0.5;
      if (key >= settings_.firstKey) run.push_back({key, positive ? weights[row] : 0, positive ? 0 : weights[row]});
    }
    std::ranges::stable_sort(run, {}, &Count::key);
    push(combine(run, {}));
  }

  void merge(State& later, const CodeMaps&) override {
    for (Run& run : static_cast<ScoreCounts&>(later).runs_) push(std::move(run));
  }

  Value toValue() const override {
    Run all;
    for (size_t index = runs_.size(); index-- > 0;) all = combine(runs_[index], all);
    std::array<Buffer, 3> columns;
    for (const Count& count : all) {
      columns[0].push(scoreOf(count.key));
      columns[1].push(count.positive);
      columns[2].push(count.negative);
    }
    return Value::object({{"scores", Value::bytes(std::move(columns[0]), Element::kFloat64)},
                          {"positives", Value::bytes(std::move(columns[1]), Element::kFloat64)},
                          {"negatives", Value::bytes(std::move(columns[2]), Element::kFloat64)}});
  }

  void restore(const Value& value) {
    const auto scores = value["scores"].span<double>();
    const auto positives = value["positives"].span<double>();
    const auto negatives = value["negatives"].span<double>();
    require(positives.size() == scores.size() && negatives.size() == scores.size(), "two counts for each score");
    Run& run = runs_.emplace_back(scores.size());
    for (size_t at = 0; at < scores.size(); ++at) run[at] = {keyOf(scores[at]), positives[at], negatives[at]};
  }

 private:
  struct Count {
    uint64_t key;
    double positive;
    double negative;
  };
  using Run = std::vector<Count>;

  double secondEntry(const VectorView& vector) const {
    if (vector.size >= 2) return vector.at(1);
    throw settings_.invalid(0, "a vector of two scores", concat("size ", vector.size),
                            "Use a binary classifier's output.");
  }

  // Merges two sorted runs, summing equal keys.
  Run combine(const Run& first, const Run& second) const {
    Run both;
    both.reserve(std::min(first.size() + second.size(), settings_.most));
    for (size_t a = 0, b = 0; a < first.size() || b < second.size();) {
      const bool fromFirst = b == second.size() || (a < first.size() && first[a].key <= second[b].key);
      const Count& next = fromFirst ? first[a++] : second[b++];
      if (!both.empty() && both.back().key == next.key) {
        both.back().positive += next.positive;
        both.back().negative += next.negative;
      } else if (both.size() == settings_.most) {
        break;
      } else {
        both.push_back(next);
      }
    }
    return both;
  }

  // Each run is less than half as long as the one before, so a count is merged a logarithmic number of times.
  void push(Run run) {
    for (; !runs_.empty() && 2 * run.size() >= runs_.back().size(); runs_.pop_back()) run = combine(runs_.back(), run);
    runs_.push_back(std::move(run));
  }

  const Settings& settings_;
  std::vector<Run> runs_;
};

const Registered<KernelFactory> kKernel("scoreCounts", PlainKernel<ScoreCounts>::make);

}  // namespace
}  // namespace blockfit
