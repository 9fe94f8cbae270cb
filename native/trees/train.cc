// The "trainTrees" operation (bindings/learners/trees/train.ts): grows independent or boosted trees, over binned rows
// in this process (`binned`) or by passes that the host runs (`pass`).
#include <cmath>

#include "trees/complexity.h"
#include "trees/flatten.h"
#include "trees/local_rows.h"
#include "trees/remote_rows.h"

namespace blockfit::trees {
namespace {

constexpr size_t kMostHistogramBytes = 32 << 20;
constexpr double kLargestTarget = 1e120;

// A power of two that is at least the bound, so that dividing by it is exact.
double radiusFor(double bound) {
  int exponent = 0;
  std::frexp(bound, &exponent);
  return std::ldexp(1, std::max(exponent, -400));
}

class Trainer {
 public:
  Trainer(const Value& args, Job& job)
      : args_(args),
        job_(job),
        data_(args["binned"].isNull() ? nullptr : args["binned"].handleAs<BinnedData>()),
        binning_(data_ ? data_->binning : remoteBinning_.emplace(args["data"])),
        problem_(args["problem"], args["data"], binning_),
        rules_(args["rules"]),
        count_(args["trees"].count()),
        budget_(args["budget"].count()) {
    if (!args["pruning"].isNull()) pruning_.emplace(args["pruning"]);
    job.workExpected += count_;
  }

  Value run() {
    if (problem_.boosts()) {
      boost();
    } else {
      growForest();
    }
    Flattener flattener(problem_, args_["mergeLeaves"].flag());
    std::vector<std::vector<size_t>> origins;
    origins.reserve(grown_.size());
    for (const GrownTree& grown : grown_) origins.push_back(flattener.add(grown));
    if (args_["judge"].flag() && !problem_.boosts()) {
      if (args_["problem"]["crossFolds"].isNull()) {
        judgeOutOfBag();
      } else {
        judgeFolds(origins);
      }
    }
    return Value::object({{"forest", flattener.toValue()},
                          {"assessment", pruning_ ? assessment(origins) : Value()},
                          {"errors", Value::array(errors_)},
                          {"judged", Value::array(judged_)}});
  }

 private:
  // Half of the budget is for work memory. The rest is for histograms: each thread's, and the parents'.
  std::unique_ptr<Rows> openRows(Crew& crew, size_t sharers = 1) const {
    if (!data_) return std::make_unique<RemoteRows>(args_["pass"].callable());
    return std::make_unique<LocalRows>(*data_, problem_, job_, LocalRows::Share{crew, budget_ / 2 / sharers});
  }

  Growth growthOn(Rows& rows, Crew& crew) const {
    const size_t bytes = std::clamp<size_t>(budget_ / 6 / job_.threads(), 1 << 16, kMostHistogramBytes);
    return {problem_, rules_, rows, job_, crew, bytes / sizeof(uint64_t)};
  }

  // Labels far from zero are taken from their lowest, which saves bits for their differences.
  Tree rootOfLabels(size_t number) const {
    const auto [low, high] = problem_.labels;
    const bool isFar = !problem_.objective.signedLabels && std::max(low, -high) > 16 * (high - low);
    const double center = isFar ? low : 0;
    return {.number = number, .center = center, .radius = radiusFor(std::max(high - center, center - low))};
  }

  std::vector<GrownTree> grow(const Growth& growth, std::vector<Tree> roots, std::span<const Tree> earlier = {}) const {
    std::vector<GrownTree> trees = growTrees(growth, std::move(roots), earlier);
    for (GrownTree& tree : trees) {
      if (pruning_) prune(tree, *pruning_, rules_);
    }
    job_.workDone += trees.size();
    job_.rowsDone = args_["data"]["rows"].count();
    return trees;
  }

  void growForest() {
    if (!data_) {
      std::vector<Tree> roots;
      roots.reserve(count_);
      for (size_t number = 0; number < count_; ++number) roots.push_back(rootOfLabels(number));
      grown_ = grow(growthOn(*openRows(crew_), crew_), std::move(roots));
      return;
    }
    // A thread for each tree needs no merging, but a copy of the work memory.
    const size_t threads = job_.threads();
    const bool fits = workBytes(problem_, data_->rows) * threads <= budget_ / 2;
    const size_t sharers = fits && (count_ >= 4 * threads || data_->chunks() < threads) ? std::min(threads, count_) : 1;
    grown_.resize(count_);
    std::atomic<size_t> next = 0;
    crew_.run(sharers, [&](size_t) {
      Crew own(job_.threads() / sharers);
      const std::unique_ptr<Rows> rows = openRows(own, sharers);
      for (size_t number = next++; number < count_; number = next++) {
        grown_[number] = std::move(grow(growthOn(*rows, own), {rootOfLabels(number)})[0]);
      }
    });
  }

  Tree boostedRoot(size_t number, Range margins) const {
    Tree root{.number = number, .weight = args_["problem"]["boosting"]["stepSize"].number()};
    if (problem_.fitsLabels(root)) return rootOfLabels(number);
    const double bound = problem_.objective.largestTarget(problem_.labels, margins);
    if (!(bound < kLargestTarget)) {
      throw Error("INVALID_DATA",
                  concat(args_["where"].string(), ": boosting diverges by tree ", number + 1, ". Take smaller steps."));
    }
    root.radius = radiusFor(bound);
    return root;
  }

  // Takes in whatever the tree may add.
  static void widen(Range& margins, const Tree& tree) {
    Range steps{0, 0};
    for (const Node& node : tree.nodes) {
      if (node.isLeaf()) steps = {std::min(steps.low, node.value), std::max(steps.high, node.value)};
    }
    margins = {margins.low + steps.low * tree.weight, margins.high + steps.high * tree.weight};
  }

  void boost() {
    const std::unique_ptr<Rows> rows = openRows(crew_);
    const auto [lowest, highest] = std::ranges::minmax(problem_.initialMargins);
    Range margins{lowest, highest};
    std::vector<Tree> trees;
    const Value& tolerance = args_["validationTolerance"];
    size_t kept = 0;
    double bestError = 0;
    for (size_t number = 0; number < count_; ++number) {
      grown_.push_back(std::move(grow(growthOn(*rows, crew_), {boostedRoot(number, margins)}, trees)[0]));
      trees.push_back(grown_.back().tree);
      widen(margins, trees.back());
      if (trees.size() % problem_.objective.outputs != 0 || (tolerance.isNull() && !args_["judge"].flag())) continue;
      const double bound = radiusFor(problem_.objective.largestError(problem_.labels, margins));
      const Tally tally = rows->run({SweepKind::kBoostingError, trees, {}, 2 * FineSum::kLanes, bound});
      const double error = errors_.emplace_back(meanOf(tally.data()) * bound);
      if (tolerance.isNull()) continue;
      // Spark's rule: stop once a tree gains too little on the best so far, and keep the trees up to that best.
      if (number != 0 && bestError - error < tolerance.number() * std::max(error, 0.01)) break;
      if (number == 0 || error < bestError) std::tie(bestError, kept) = std::pair(error, trees.size());
    }
    if (!tolerance.isNull()) grown_.resize(kept);
  }

  Value assessment(const std::vector<std::vector<size_t>>& origins) const {
    std::vector<double> risk;
    std::vector<double> complexity;
    std::vector<uint8_t> rightFirst;
    for (size_t number = 0; number < grown_.size(); ++number) {
      for (const size_t node : origins[number]) {
        const NodeFacts& facts = grown_[number].facts[node];
        risk.push_back(facts.risk);
        complexity.push_back(facts.complexity);
        rightFirst.push_back(facts.rightFirst ? 1 : 0);
      }
    }
    return Value::object({{"risk", Value::array(risk)},
                          {"complexity", Value::array(complexity)},
                          {"rightFirst", Value::array(rightFirst)}});
  }

  // Of a total weight and then a weighted sum.
  static double meanOf(const uint64_t* lanes) { return FineSum::read(lanes + FineSum::kLanes) / FineSum::read(lanes); }

  Tally runOnAll(Sweep& sweep) {
    for (const GrownTree& grown : grown_) sweep.add(problem_, grown.tree);
    return openRows(crew_)->run(sweep);
  }

  void judgeOutOfBag() {
    Sweep sweep{.kind = SweepKind::kOutOfBag, .cutoffs = std::vector<double>(problem_.classes, 1)};
    if (!args_["cutoffs"].isNull()) sweep.cutoffs = toVector<double>(args_["cutoffs"]);
    const Tally tally = runOnAll(sweep);
    for (const SweepPart& part : sweep.parts) {
      const double unit = problem_.classes != 0 ? 1 : part.tree->radius * part.tree->radius;
      errors_.push_back(meanOf(tally.data() + part.offset) * unit);
    }
    for (size_t cell = 0; cell < problem_.classes * problem_.classes; ++cell) {
      judged_.push_back(FineSum::read(tally.data() + cell * FineSum::kLanes) / problem_.scaleFor(kLargestPower));
    }
  }

  void judgeFolds(const std::vector<std::vector<size_t>>& origins) {
    require(!args_["mergeLeaves"].flag(), "every leaf to be kept");
    Sweep sweep{SweepKind::kJudgedLeaves};
    const Tally tally = runOnAll(sweep);
    const size_t width = problem_.classes != 0 ? problem_.classes : kJudgedPowers;
    for (size_t number = 0; number < grown_.size(); ++number) {
      for (const size_t node : origins[number]) {
        const uint64_t* lanes = tally.data() + sweep.parts[number].offset + node * width * FineSum::kLanes;
        double unit = 1 / problem_.scaleFor(kLargestPower);
        for (size_t place = 0; place < width; ++place) {
          judged_.push_back(FineSum::read(lanes + place * FineSum::kLanes) * unit);
          if (problem_.classes == 0) unit *= grown_[number].tree.radius;
        }
      }
    }
  }

  const Value& args_;
  Job& job_;
  std::shared_ptr<BinnedData> data_;
  std::optional<Binning> remoteBinning_;
  const Binning& binning_;
  Problem problem_;
  Rules rules_;
  std::optional<Pruning> pruning_;
  size_t count_;
  size_t budget_;
  Crew crew_{job_.threads()};
  std::vector<GrownTree> grown_;
  std::vector<double> errors_;
  std::vector<double> judged_;
};

const Registered<Operation> kTrain("trainTrees", [](const Value& args, Job& job) { return Trainer(args, job).run(); });

}  // namespace
}  // namespace blockfit::trees
