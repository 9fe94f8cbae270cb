#include "trees/flatten.h"

namespace blockfit::trees {

std::vector<size_t> Flattener::add(const GrownTree& grown) {
  // The prediction of each node that is to be a leaf. Children come after their parent.
  const std::vector<Node>& nodes = grown.tree.nodes;
  std::vector<std::optional<double>> uniform(nodes.size());
  for (size_t index = nodes.size(); index-- > 0;) {
    const auto left = static_cast<size_t>(nodes[index].left);
    if (nodes[index].isLeaf()) {
      uniform[index] = nodes[index].value;
    } else if (mergeLeaves_ && uniform[left] == uniform[left + 1]) {
      uniform[index] = uniform[left];
    }
  }
  std::vector<size_t> origins;
  addNode(grown, 0, uniform, origins);
  treeStarts_.push_back(static_cast<int32_t>(feature_.size()));
  treeWeights_.push_back(grown.tree.weight);
  return origins;
}

void Flattener::addNode(const GrownTree& grown, size_t index, std::span<const std::optional<double>> uniform,
                        std::vector<size_t>& origins) {
  const Node& node = grown.tree.nodes[index];
  const NodeFacts& facts = grown.facts[index];
  const bool isLeaf = uniform[index].has_value();
  const size_t place = feature_.size();
  origins.push_back(index);
  feature_.push_back(-1);
  right_.push_back(-1);
  otherLeft_.push_back(0);
  threshold_.push_back(isLeaf ? 0 : facts.threshold);
  gain_.push_back(isLeaf ? -1 : facts.gain);
  prediction_.push_back(uniform[index].value_or(node.value));
  impurity_.push_back(facts.impurity);
  rows_.push_back(facts.rows);
  if (const size_t classes = problem_.classes; classes != 0) {
    const auto own = std::span(grown.classWeights).subspan(index * classes, classes);
    stats_.insert(stats_.end(), own.begin(), own.end());
  } else {
    const double sum = facts.weight * facts.mean;
    stats_.insert(stats_.end(), {facts.weight, sum, facts.spread + sum * facts.mean});
  }
  if (!isLeaf) addSplit(grown.tree, node);
  sideStarts_.push_back(static_cast<int32_t>(sides_.size()));
  if (isLeaf) return;
  addNode(grown, static_cast<size_t>(node.left), uniform, origins);
  right_[place] = static_cast<int32_t>(feature_.size());
  addNode(grown, static_cast<size_t>(node.left) + 1, uniform, origins);
}

void Flattener::addSplit(const Tree& tree, const Node& node) {
  const BinnedFeature& feature = problem_.binning.features()[static_cast<size_t>(node.slot)];
  feature_.back() = static_cast<int32_t>(feature.index);
  otherLeft_.back() = static_cast<uint8_t>(node.missingLeft);
  if (!feature.categorical) return;
  const auto own = std::span(tree.sides).subspan(static_cast<size_t>(node.cut), feature.bins);
  sides_.insert(sides_.end(), own.begin(), own.end());
  // Spark tests for the smaller set, so a value that is no category goes with the larger.
  if (!problem_.binning.allowsMissing()) {
    otherLeft_.back() = static_cast<size_t>(std::ranges::count(own, kLeft)) > feature.bins / 2 ? 1 : 0;
  }
}

Value Flattener::toValue() const {
  return Value::object({{"numFeatures", problem_.binning.numFeatures()},
                        {"numClasses", problem_.classes},
                        {"strict", problem_.binning.allowsMissing()},
                        {"treeStarts", Value::array(treeStarts_)},
                        {"treeWeights", Value::array(treeWeights_)},
                        {"feature", Value::array(feature_)},
                        {"right", Value::array(right_)},
                        {"threshold", Value::array(threshold_)},
                        {"otherLeft", Value::array(otherLeft_)},
                        {"sideStarts", Value::array(sideStarts_)},
                        {"sides", Value::array(sides_)},
                        {"prediction", Value::array(prediction_)},
                        {"impurity", Value::array(impurity_)},
                        {"gain", Value::array(gain_)},
                        {"rows", Value::array(rows_)},
                        {"stats", Value::array(stats_)}});
}

}  // namespace blockfit::trees
