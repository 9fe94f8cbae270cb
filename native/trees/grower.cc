// A tree grows by sweeps. Each fills the histograms of some open nodes: of two siblings only the smaller's, if their
// parent's is at hand to subtract from. Those nodes are then split, and their children become open. A last sweep
// finds the exact mean and spread of each leaf of a regression tree.
#include "trees/grower.h"

#include <cmath>
#include <deque>
#include <numeric>

#include "trees/random.h"

namespace blockfit::trees {
namespace {

// Scanning fewer lanes than this is not worth a thread.
constexpr size_t kLanesForThread = 1 << 14;

struct OpenNode {
  size_t node;
  size_t depth;
  // Depends on the path from the root, and not on the order in which nodes grow.
  uint64_t key;
  std::vector<int32_t> slots;
  const uint64_t* histogram = nullptr;
  Split split;
};

// A histogram to fill, and perhaps a sibling's to get by subtraction.
struct Family {
  OpenNode filled;
  bool splitsFilled = true;
  std::optional<OpenNode> derived;
  Tally parent;
  size_t offset = 0;
};

class Grower {
 public:
  Grower(const Growth& growth, Tree root)
      : growth_(growth),
        problem_(growth.problem),
        grown_{std::move(root)},
        cells_(problem_, growth.rules, grown_.tree) {
    grown_.facts.resize(1);
    open_.push_back({{0, 0, randomAt(streamKey(problem_.seed, Stream::kFeatures), grown_.tree.number)}});
  }

  const Tree& tree() const { return grown_.tree; }

  // Adds as many open nodes as the budget has room for, and at least one to an empty sweep.
  void request(Sweep& sweep) {
    SweepPart part{&grown_.tree};
    while (!open_.empty() && (sweep.lanes == 0 || sweep.lanes < growth_.laneBudget)) {
      Family& family = requested_.emplace_back(std::move(open_.back()));
      open_.pop_back();
      family.filled.slots = chooseSlots(family.filled.key);
      if (family.derived) family.derived->slots = family.filled.slots;
      family.offset = sweep.lanes;
      // The root's totals are read off its first histogram, so it must have one.
      const bool isBare = family.filled.slots.empty();
      part.tasks.push_back({family.filled.node, sweep.lanes, isBare ? std::vector<int32_t>{0} : family.filled.slots});
      sweep.lanes += histogramLanes(problem_, part.tasks.back().slots);
    }
    if (part.tasks.empty()) return;
    part.indexTasks();
    sweep.parts.push_back(std::move(part));
  }

  void absorb(const Tally& tally, size_t& keptLanes) {
    std::vector<Family> families = std::exchange(requested_, {});
    std::vector<OpenNode*> nodes;
    for (Family& family : families) {
      family.filled.histogram = tally.data() + family.offset;
      if (totals_.empty()) family.splitsFilled = startRoot(family.filled);
      if (family.splitsFilled) nodes.push_back(&family.filled);
      if (!family.derived) continue;
      subtractLanes(family.parent.data(), family.filled.histogram, family.parent.size());
      keptLanes -= family.parent.size();
      family.derived->histogram = family.parent.data();
      nodes.push_back(&*family.derived);
    }
    if (nodes.empty()) return;
    std::atomic<size_t> next = 0;
    const size_t workers = std::min({growth_.crew.threads(), nodes.size(), tally.size() / kLanesForThread + 1});
    growth_.crew.run(workers, [&](size_t) {
      for (size_t at = next++; at < nodes.size(); at = next++) {
        growth_.job.throwIfCancelled();
        OpenNode& open = *nodes[at];
        open.split =
            findSplit(problem_, growth_.rules, cells_, {open.histogram, open.slots, total(open.node)}, minWeight_);
      }
    });
    for (const OpenNode* open : nodes) {
      if (open->split.slot >= 0) openChildren(*open, split(*open), keptLanes);
    }
  }

  // Takes this tree's part of a kLeaves sweep.
  void settle(const uint64_t* tally) {
    Tree& tree = grown_.tree;
    const double unit = 1 / problem_.scaleFor(kLargestPower);
    for (size_t index = tree.nodes.size(); index-- > 0;) {
      Node& node = tree.nodes[index];
      NodeFacts& facts = grown_.facts[index];
      if (!(facts.weight > 0)) continue;
      const auto sum = [&](size_t place) {
        return FineSum::read(tally + (index * kLeafSums + place) * FineSum::kLanes) * unit;
      };
      if (node.isLeaf()) {
        const double shift = sum(0) / facts.weight;
        const bool isExact = cells_.knowsImpurity() && !problem_.weighted();
        facts.mean = isExact ? node.value : node.value + shift * tree.radius;
        facts.spread = std::max(sum(1) - shift * sum(0), 0.0) * tree.radius * tree.radius;
        facts.curvature = sum(2);
      } else {
        const NodeFacts& left = grown_.facts[static_cast<size_t>(node.left)];
        const NodeFacts& right = grown_.facts[static_cast<size_t>(node.left) + 1];
        const double gap = right.mean - left.mean;
        facts.mean = left.mean + gap * (right.weight / facts.weight);
        facts.spread = left.spread + right.spread + gap * gap * left.weight * (right.weight / facts.weight);
        facts.curvature = left.curvature + right.curvature;
      }
      facts.impurity = facts.spread / facts.weight;
      node.value = hasCurvature(problem_.objective.loss) ? newtonStep(facts) : facts.mean;
    }
  }

  GrownTree finish() { return std::move(grown_); }

 private:
  const uint64_t* total(size_t node) const { return totals_.data() + node * cells_.lanes(); }
  bool takesAllFeatures() const { return growth_.rules.featuresPerNode >= problem_.binning.numFeatures(); }

  // A leaf of rows that are all but certain has next to no curvature, so the step is capped.
  double newtonStep(const NodeFacts& facts) const {
    constexpr double kLongestStep = 20;
    const auto outputs = static_cast<double>(problem_.objective.outputs);
    const double step = facts.curvature > 0 ? facts.mean * facts.weight / facts.curvature : 0;
    return std::clamp(outputs > 1 ? step * (outputs - 1) / outputs : step, -kLongestStep, kLongestStep);
  }

  // Selection sampling among all features, of which the constant ones come last and have no slot.
  std::vector<int32_t> chooseSlots(uint64_t key) const {
    std::vector<int32_t> slots;
    const size_t features = problem_.binning.numFeatures();
    for (size_t slot = 0; slot < problem_.binning.features().size(); ++slot) {
      const auto wanted = static_cast<double>(growth_.rules.featuresPerNode - slots.size());
      if (toUnit(randomAt(key, slot + 2)) * static_cast<double>(features - slot) < wanted) {
        slots.push_back(static_cast<int32_t>(slot));
      }
    }
    return slots;
  }

  void describe(size_t node, const Tally& cell) {
    totals_.insert(totals_.end(), cell.begin(), cell.end());
    grown_.tree.nodes[node].value = cells_.value(cell.data());
    grown_.facts[node] = {.rows = cells_.count(cell.data()),
                          .weight = cells_.weight(cell.data()),
                          .impurity = cells_.knowsImpurity() ? cells_.impurity(cell.data()) : 0};
    for (size_t label = 0; label < problem_.classes; ++label) {
      grown_.classWeights.push_back(cells_.plainWeight(cell.data(), label));
    }
  }

  bool maySplit(const OpenNode& open) const {
    const Rules& rules = growth_.rules;
    const NodeFacts& facts = grown_.facts[open.node];
    const bool isPure = cells_.knowsImpurity() && std::abs(facts.impurity) < std::numeric_limits<double>::epsilon();
    return open.depth < rules.maxDepth && !isPure &&
           facts.rows >= std::max(rules.minRowsToSplit, 2 * rules.minRowsInChild);
  }

  bool startRoot(const OpenNode& root) {
    Tally cell(cells_.lanes());
    const size_t bins = problem_.binning.cells(root.slots.empty() ? 0 : static_cast<size_t>(root.slots[0]));
    for (size_t bin = 0; bin < bins; ++bin) addLanes(cell.data(), root.histogram + bin * cell.size(), cell.size());
    describe(0, cell);
    minWeight_ = growth_.rules.minWeightFraction * grown_.facts[0].weight / problem_.samplingRate;
    return maySplit(root);
  }

  // Gives the left child.
  size_t split(const OpenNode& open) {
    Tree& tree = grown_.tree;
    const Split& split = open.split;
    const size_t left = tree.nodes.size();
    tree.nodes.resize(left + 2);
    grown_.facts.resize(left + 2);
    Node& node = tree.nodes[open.node];
    node = {split.slot, static_cast<int32_t>(left), split.cut, split.missingLeft ? 1 : 0, node.value};
    if (!split.sides.empty()) {
      node.cut = static_cast<int32_t>(tree.sides.size());
      tree.sides.insert(tree.sides.end(), split.sides.begin(), split.sides.end());
      tree.sides.push_back(kAbsent);
    }
    grown_.facts[open.node].gain = split.gain;
    grown_.facts[open.node].threshold = split.sides.empty() ? split.threshold : 0;
    Tally right(total(open.node), total(open.node + 1));
    subtractLanes(right.data(), split.left.data(), right.size());
    describe(left, split.left);
    describe(left + 1, right);
    return left;
  }

  void openChildren(const OpenNode& parent, size_t left, size_t& keptLanes) {
    OpenNode smaller{left, parent.depth + 1, randomAt(parent.key, 0)};
    OpenNode larger{left + 1, parent.depth + 1, randomAt(parent.key, 1)};
    if (grown_.facts[left].rows > grown_.facts[left + 1].rows) std::swap(smaller, larger);
    const size_t lanes = histogramLanes(problem_, parent.slots);
    if (takesAllFeatures() && maySplit(larger) && keptLanes + lanes <= 2 * growth_.laneBudget) {
      keptLanes += lanes;
      open_.push_back({smaller, maySplit(smaller), larger, Tally(parent.histogram, parent.histogram + lanes)});
      return;
    }
    if (maySplit(smaller)) open_.push_back({smaller});
    if (maySplit(larger)) open_.push_back({larger});
  }

  const Growth& growth_;
  const Problem& problem_;
  GrownTree grown_;
  CellReader cells_;
  // A cell for each node.
  Tally totals_;
  double minWeight_ = 0;
  std::vector<Family> open_;
  std::vector<Family> requested_;
};

}  // namespace

std::vector<GrownTree> growTrees(const Growth& growth, std::vector<Tree> roots, std::span<const Tree> earlier) {
  std::deque<Grower> growers;
  for (Tree& root : roots) growers.emplace_back(growth, std::move(root));
  for (size_t keptLanes = 0;;) {
    Sweep sweep{SweepKind::kHistograms, earlier};
    for (Grower& grower : growers) grower.request(sweep);
    if (sweep.parts.empty()) break;
    const Tally tally = growth.rows.run(sweep);
    for (Grower& grower : growers) grower.absorb(tally, keptLanes);
  }
  if (growth.problem.classes == 0) {
    Sweep sweep{SweepKind::kLeaves, earlier};
    for (const Grower& grower : growers) sweep.add(growth.problem, grower.tree());
    const Tally tally = growth.rows.run(sweep);
    for (size_t at = 0; at < growers.size(); ++at) growers[at].settle(tally.data() + sweep.parts[at].offset);
  }
  std::vector<GrownTree> grown;
  grown.reserve(growers.size());
  for (Grower& grower : growers) grown.push_back(grower.finish());
  return grown;
}

}  // namespace blockfit::trees
