// The "treePredict" step (`predictionStep` in bindings/learners/trees/predict.ts). Each row's raw scores are `initial`
// plus the `values` of its leaves, over `divisor`. A leaf has `width` values; if that is fewer than the scores, trees
// take turns. `link` turns scores into probabilities.
#include <cmath>
#include <numeric>
#include <optional>

#include "features/choose_class.h"
#include "features/number_column.h"
#include "features/plain_kernel.h"
#include "linear/linear_form.h"
#include "trees/leaf_finder.h"

namespace blockfit::trees {
namespace {

enum class Link : uint8_t { kIdentity, kShares, kLogistic, kSoftmax };
enum class Quantity : uint8_t { kRaw, kProbability, kPrediction, kLeaf };

template <class Enum>
Enum named(const Value& name, std::initializer_list<std::string_view> names) {
  const auto* found = std::ranges::find(names, name.string());
  require(found != names.end(), "a known name");
  return static_cast<Enum>(found - names.begin());
}

// A vector column, or one element of it as a number or a factor's code.
class OutputWriter {
 public:
  OutputWriter(const Field& field, size_t element) : field_(field), element_(element) {
    if (isVector(field)) vectors_.emplace(field);
  }

  void add(std::span<const double> numbers) {
    if (vectors_) return vectors_->addDense(numbers);
    require(element_ < numbers.size(), "an element that exists");
    elements_.push_back(numbers[element_]);
  }

  Column finish() {
    if (vectors_) return vectors_->finish();
    if (field_.kind != Kind::kFactor) return numberColumn(elements_);
    Column codes(field_);
    codes.dictionary = field_.levels;
    for (const double code : elements_) {
      require(code >= 0 && code < static_cast<double>(field_.levels->size()), "a class among the levels");
      codes.values.push(static_cast<int32_t>(code));
    }
    codes.addRows(elements_.size());
    return codes;
  }

 private:
  const Field& field_;
  size_t element_;
  std::optional<VectorWriter> vectors_;
  std::vector<double> elements_;
};

class TreePredict final : public AppendStep {
 public:
  TreePredict(const Value& spec, const Schema& input, const Schema& output)
      : AppendStep(spec, input, output),
        finder_(spec["forest"]),
        where_(spec["where"].list().at(0).string()),
        values_(toVector<double>(spec["values"])),
        initial_(toVector<double>(spec["initial"])),
        width_(spec["width"].count()),
        divisor_(spec["divisor"].number()),
        link_(named<Link>(spec["link"], {"identity", "shares", "logistic", "softmax"})) {
    require(values_.size() == finder_.nodes() * width_ && width_ != 0 && (width_ == 1 || width_ == initial_.size()) &&
                !initial_.empty(),
            "values for each node");
    if (link_ == Link::kLogistic) sharpness_ = spec["sharpness"].number();
    if (!spec["thresholds"].isNull()) thresholds_ = toVector<double>(spec["thresholds"]);
    require(thresholds_.empty() || thresholds_.size() == classes(), "a threshold for each class");
    for (const Value& wanted : spec["outputs"].list()) {
      outputs_.push_back({named<Quantity>(wanted["quantity"], {"raw", "probability", "prediction", "leaf"}),
                          wanted["element"].isNull() ? 0 : wanted["element"].count()});
    }
    if (!spec["leafLabels"].isNull()) leafLabels_ = toVector<double>(spec["leafLabels"]);
    require(!wants(Quantity::kLeaf) || leafLabels_.size() == finder_.nodes(), "a label for each leaf");
  }

 private:
  struct Output {
    Quantity quantity;
    size_t element;
  };

  size_t classes() const { return link_ == Link::kLogistic ? 2 : initial_.size(); }
  bool wants(Quantity quantity) const { return std::ranges::count(outputs_, quantity, &Output::quantity) != 0; }

  // Sets scores[score * kTileRows + row], and labels[row * trees + tree] unless that is empty.
  void sumTrees(const LeafFinder::Tile& tile, std::vector<double>& scores, std::vector<double>& labels) const {
    for (size_t score = 0; score < initial_.size(); ++score) {
      std::fill_n(&scores[score * kTileRows], kTileRows, initial_[score]);
    }
    TileLeaves leaves;
    for (size_t tree = 0, turn = 0; tree < finder_.trees(); ++tree) {
      finder_.find(tree, tile, leaves);
      for (size_t place = 0; place < width_; ++place) {
        double* sums = &scores[turn * kTileRows];
        const double* values = &values_[place];
        for (size_t row = 0; row < tile.rows; ++row) sums[row] += values[static_cast<size_t>(leaves[row]) * width_];
        if (++turn == initial_.size()) turn = 0;
      }
      for (size_t row = 0; !labels.empty() && row < tile.rows; ++row) {
        labels[row * finder_.trees() + tree] = leafLabels_[static_cast<size_t>(leaves[row])];
      }
    }
  }

  // Takes the scores in `raw`, completes both vectors and gives the prediction.
  double conclude(std::vector<double>& raw, std::vector<double>& probabilities) const {
    if (link_ == Link::kIdentity) return raw[0];
    if (link_ == Link::kLogistic) {
      raw = {-raw[0], raw[0]};
      probabilities[0] = 1 / (1 + std::exp(sharpness_ * raw[1]));
      probabilities[1] = 1 - probabilities[0];
    } else if (link_ == Link::kSoftmax) {
      probabilities = raw;
      softmax(probabilities);
    } else {
      const double total = std::accumulate(raw.begin(), raw.end(), 0.0);
      for (size_t label = 0; label < raw.size(); ++label) probabilities[label] = total > 0 ? raw[label] / total : 0;
    }
    return static_cast<double>(chooseClass(raw, probabilities, thresholds_));
  }

  void compute(const Block& inputs, Block& added, SkippedRows&) const override {
    std::vector<OutputWriter> writers;
    writers.reserve(outputs_.size());
    for (size_t index = 0; index < outputs_.size(); ++index)
      writers.emplace_back(outputField(index), outputs_[index].element);
    const size_t trees = wants(Quantity::kLeaf) ? finder_.trees() : 0;
    LeafFinder::Tile tile;
    std::vector<double> scores(initial_.size() * kTileRows);
    std::vector<double> labels(trees * kTileRows);
    std::vector<double> raw(classes());
    std::vector<double> probabilities(classes());
    for (size_t first = 0; first < inputs.rows; first += kTileRows) {
      finder_.load(inputs[0], first, where_, tile);
      sumTrees(tile, scores, labels);
      for (size_t row = 0; row < tile.rows; ++row) {
        for (size_t score = 0; score < initial_.size(); ++score)
          raw[score] = scores[score * kTileRows + row] / divisor_;
        const double prediction = conclude(raw, probabilities);
        const std::array<std::span<const double>, 4> quantities{raw, probabilities, std::span(&prediction, 1),
                                                                std::span(labels).subspan(row * trees, trees)};
        for (size_t index = 0; index < writers.size(); ++index) {
          writers[index].add(quantities[static_cast<size_t>(outputs_[index].quantity)]);
        }
      }
    }
    for (OutputWriter& writer : writers) added.add(writer.finish());
  }

  LeafFinder finder_;
  std::string where_;
  std::vector<double> values_;
  std::vector<double> initial_;
  size_t width_;
  double divisor_;
  Link link_;
  double sharpness_ = 1;
  std::vector<double> thresholds_;
  std::vector<double> leafLabels_;
  std::vector<Output> outputs_;
};

const Registered<StepFactory> kStep("treePredict", makeStep<TreePredict>);

}  // namespace
}  // namespace blockfit::trees
