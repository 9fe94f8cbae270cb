// The "boostingErrors" kernel: over the columns label, features and perhaps weight, the total weight and then the
// weighted error of the first tree, the first two, and so on.
#include "features/row_weights.h"
#include "trees/leaf_finder.h"
#include "trees/loss.h"

namespace blockfit::trees {
namespace {

class StageErrors final : public State {
 public:
  struct Settings : KernelInputs {
    Settings(const Value& params, const Schema& schema)
        : KernelInputs(params, schema),
          finder(params["forest"]),
          steps(toVector<double>(params["values"])),
          objective{lossNamed(params["loss"].string()), 1, params["signedLabels"].flag()},
          where(params["where"].list().at(1).string()) {
      require(steps.size() == finder.nodes(), "a value for each node");
    }
    LeafFinder finder;
    std::vector<double> steps;
    Objective objective;
    std::string where;
  };

  explicit StageErrors(const Settings& settings) : settings_(settings), sums_(settings.finder.trees() + 1) {}

  void update(const Block& block) override {
    const NumberReader labels(block[0], settings_.field(0));
    const RowWeights weights(block, settings_, 2);
    const bool binary = settings_.objective.signedLabels;
    for (size_t row = 0; row < block.rows; ++row) {
      if (binary ? labels[row] != 0 && labels[row] != 1 : !std::isfinite(labels[row])) {
        throw settings_.invalid(0, binary ? "a label of 0 or 1" : "a finite label", labels.describe(row), kFillOrDrop);
      }
      sums_[0] += weights[row];
    }
    LeafFinder::Tile tile;
    TileLeaves leaves;
    for (size_t first = 0; first < block.rows; first += kTileRows) {
      settings_.finder.load(block[1], first, settings_.where, tile);
      std::array<double, kTileRows> margins{};
      for (size_t tree = 0; tree < settings_.finder.trees(); ++tree) {
        settings_.finder.find(tree, tile, leaves);
        for (size_t row = 0; row < tile.rows; ++row) {
          margins[row] += settings_.steps[static_cast<size_t>(leaves[row])];
          sums_[tree + 1] += weights[first + row] * settings_.objective.error(labels[first + row], &margins[row], 0);
        }
      }
    }
  }

  void merge(State& later, const CodeMaps&) override {
    for (size_t at = 0; at < sums_.size(); ++at) sums_[at] += static_cast<StageErrors&>(later).sums_[at];
  }
  Value toValue() const override { return Value::array(sums_); }
  void restore(const Value& saved) {
    require(saved.span<double>().size() == sums_.size(), "a sum for each tree");
    sums_ = toVector<double>(saved);
  }

 private:
  const Settings& settings_;
  std::vector<double> sums_;
};

const Registered<KernelFactory> kKernel("boostingErrors", PlainKernel<StageErrors>::make);

}  // namespace
}  // namespace blockfit::trees
