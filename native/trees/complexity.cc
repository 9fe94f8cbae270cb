#include "trees/complexity.h"

#include <limits>
#include <numeric>

namespace blockfit::trees {
namespace {

class Pruner {
 public:
  Pruner(GrownTree& grown, const Pruning& pruning, const Rules& rules)
      : nodes_(grown.tree.nodes),
        facts_(grown.facts),
        classWeights_(grown.classWeights),
        classes_(classWeights_.size() / nodes_.size()),
        pruning_(pruning),
        rules_(rules) {
    require(pruning.losses.empty() || pruning.losses.size() == classes_ * classes_, "a loss for each pair of classes");
  }

  void run() {
    for (size_t node = 0; node < nodes_.size(); ++node)
      facts_[node].risk = classes_ != 0 ? chooseClass(node) : facts_[node].spread;
    const auto root = weightsOf(0);
    const double weight = classes_ != 0 ? std::accumulate(root.begin(), root.end(), 0.0) : facts_[0].weight;
    price_ = pruning_.cp * (pruning_.riskPerWeight ? *pruning_.riskPerWeight * weight : facts_[0].risk);
    assess(0, facts_[0].risk);
    for (size_t node = 0; node < nodes_.size(); ++node) {
      if (nodes_[node].isLeaf()) continue;
      const auto left = static_cast<size_t>(nodes_[node].left);
      for (const size_t child : {left, left + 1}) {
        facts_[child].complexity = std::min(facts_[child].complexity, facts_[node].complexity);
        if (facts_[node].complexity == 0) nodes_[child].value = nodes_[node].value;
      }
    }
  }

 private:
  // What remains of a subtree at the price where its top goes.
  struct Remains {
    double risk;
    double splits;
  };

  std::span<const double> weightsOf(size_t node) const {
    return std::span(classWeights_).subspan(node * classes_, classes_);
  }

  // Gives the risk.
  double chooseClass(size_t node) {
    double least = std::numeric_limits<double>::infinity();
    for (size_t predicted = 0; predicted < classes_; ++predicted) {
      double loss = 0;
      for (size_t actual = 0; actual < classes_; ++actual) {
        const double mistake = actual == predicted ? 0 : 1;
        loss += weightsOf(node)[actual] *
                (pruning_.losses.empty() ? mistake : pruning_.losses[actual * classes_ + predicted]);
      }
      if (loss < least) std::tie(least, nodes_[node].value) = std::pair(loss, static_cast<double>(predicted));
    }
    return least;
  }

  double meanOf(size_t node) const {
    if (classes_ == 0) return facts_[node].mean;
    double sum = 0;
    for (size_t label = 0; label < classes_; ++label) {
      const double weight =
          weightsOf(node)[label] * (label < rules_.classWeights.size() ? rules_.classWeights[label] : 1);
      sum += weight * static_cast<double>(label);
    }
    return sum / facts_[node].weight;
  }

  // `ceiling` is the most that the node's complexity can be, by what is known of its ancestors. A complexity of 0
  // marks a node that is to be a leaf.
  Remains assess(size_t node, double ceiling) {
    NodeFacts& facts = facts_[node];
    const Remains asLeaf{facts.risk, 0};
    const double bound = std::min(facts.risk, ceiling);
    if (nodes_[node].isLeaf() || bound <= price_) return asLeaf;

    const auto left = static_cast<size_t>(nodes_[node].left);
    facts.rightFirst = !(meanOf(left) < meanOf(left + 1));
    const std::array<size_t, 2> children{facts.rightFirst ? left + 1 : left, facts.rightFirst ? left : left + 1};
    std::array<Remains, 2> remains{assess(children[0], bound - price_)};
    const double hope =
        std::max((facts.risk - remains[0].risk) / (remains[0].splits + 1), facts.risk - facts_[children[0]].risk);
    remains[1] = assess(children[1], std::min(hope, ceiling) - price_);

    // A child that would go at a lower price than this node goes first, which changes this node's price.
    const auto price = [&] {
      return (facts.risk - (remains[0].risk + remains[1].risk)) / (remains[0].splits + remains[1].splits + 1);
    };
    const size_t weaker = facts_[children[1]].complexity > facts_[children[0]].complexity ? 0 : 1;
    for (const size_t side : {weaker, 1 - weaker}) {
      if (price() <= facts_[children[side]].complexity) break;
      remains[side] = {facts_[children[side]].risk, 0};
    }
    constexpr double kRounding = 1e-13;
    if (price() <= std::max(price_, kRounding * facts.risk)) return asLeaf;
    facts.complexity = price();
    return {remains[0].risk + remains[1].risk, remains[0].splits + remains[1].splits + 1};
  }

  std::vector<Node>& nodes_;
  std::vector<NodeFacts>& facts_;
  const std::vector<double>& classWeights_;
  size_t classes_;
  const Pruning& pruning_;
  const Rules& rules_;
  double price_ = 0;
};

}  // namespace

Pruning::Pruning(const Value& spec) : cp(spec["cp"].number()) {
  if (!spec["riskPerWeight"].isNull()) riskPerWeight = spec["riskPerWeight"].number();
  if (!spec["losses"].isNull()) losses = toVector<double>(spec["losses"]);
}

void prune(GrownTree& grown, const Pruning& pruning, const Rules& rules) { Pruner(grown, pruning, rules).run(); }

}  // namespace blockfit::trees
