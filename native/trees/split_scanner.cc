#include "trees/split_scanner.h"

#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit::trees {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// rpart's gains count as equal within this, where Spark's are compared as they round.
constexpr double kTieTolerance = 1e-13;

class Scanner {
 public:
  Scanner(const Problem& problem, const Rules& rules, const CellReader& cells, const uint64_t* total, double minWeight)
      : problem_(problem),
        rules_(rules),
        cells_(cells),
        total_(total),
        minWeight_(minWeight),
        lanes_(cells.lanes()),
        present_(lanes_),
        left_(lanes_),
        right_(lanes_) {}

  void scan(int32_t slot, const uint64_t* histogram) {
    slot_ = slot;
    feature_ = &problem_.binning.features()[static_cast<size_t>(slot)];
    histogram_ = histogram;
    std::copy_n(total_, lanes_, present_.data());
    if (problem_.binning.allowsMissing()) subtractLanes(present_.data(), cell(feature_->bins), lanes_);
    if (!(cells_.weight(present_.data()) > 0)) return;
    presentShare_ = cells_.weight(present_.data()) / cells_.weight(total_);
    cost_ = rules_.costs.empty() ? 1 : rules_.costs.at(feature_->index);
    impurity_ = cells_.knowsImpurity() ? cells_.impurity(present_.data()) : 0;
    order_.clear();
    for (size_t bin = 0; bin < feature_->bins; ++bin) {
      if (cells_.count(cell(bin)) > 0) order_.push_back(bin);
    }
    if (feature_->categorical) return scanCategories();
    if (const size_t taken = scanPrefixes()) cutBetween(order_[taken - 1], order_[taken]);
  }

  Split finish() {
    if (best_.slot < 0 || !problem_.binning.allowsMissing()) return std::move(best_);
    // Missing values follow the majority.
    std::copy_n(total_, lanes_, right_.data());
    subtractLanes(right_.data(), best_.left.data(), lanes_);
    subtractLanes(right_.data(), bestMissing_, lanes_);
    best_.missingLeft = cells_.count(best_.left.data()) >= cells_.count(right_.data());
    if (best_.missingLeft) addLanes(best_.left.data(), bestMissing_, lanes_);
    return std::move(best_);
  }

 private:
  const uint64_t* cell(size_t bin) const { return histogram_ + bin * lanes_; }

  // Whether the split with `left_` on its left has become the best.
  bool consider() {
    for (size_t lane = 0; lane < lanes_; ++lane) right_[lane] = present_[lane] - left_[lane];
    for (const uint64_t* side : {left_.data(), right_.data()}) {
      const double weight = cells_.weight(side);
      if (cells_.count(side) < rules_.minRowsInChild || weight < minWeight_ || weight <= 0) return false;
    }
    const double gain = cells_.gain(left_.data(), right_.data(), impurity_) * presentShare_;
    const double noise = rules_.likeRpart ? kTieTolerance * (impurity_ / cost_ + bestScore_) : 0;
    if (gain < rules_.minGain || !(gain / cost_ > bestScore_ + noise)) return false;
    bestScore_ = gain / cost_;
    bestMissing_ = cell(feature_->bins);
    best_.slot = slot_;
    best_.gain = gain;
    best_.left = left_;
    return true;
  }

  // Tries each prefix of `order_`, and gives the length of the last that became the best, or 0.
  size_t scanPrefixes() {
    std::ranges::fill(left_, 0);
    size_t taken = 0;
    for (size_t length = 1; length < order_.size(); ++length) {
      addLanes(left_.data(), cell(order_[length - 1]), lanes_);
      if (consider()) taken = length;
    }
    return taken;
  }

  // Spark cuts just above the lower bin, and rpart midway to the next that has rows.
  void cutBetween(size_t lower, size_t upper) {
    best_.sides.clear();
    best_.threshold = problem_.binning.threshold(*feature_, lower, rules_.likeRpart ? upper : lower + 1);
    while (rules_.likeRpart && lower + 1 < upper && feature_->highs[lower + 1] < best_.threshold) ++lower;
    best_.cut = static_cast<int32_t>(lower);
  }

  template <class IsLeft>
  void setSides(IsLeft isLeft) {
    best_.sides.assign(feature_->bins, rules_.likeRpart ? kAbsent : kRight);
    for (size_t place = 0; place < order_.size(); ++place) best_.sides[order_[place]] = isLeft(place) ? kLeft : kRight;
  }

  template <class Key>
  void scanOrderedBy(Key key) {
    keys_.resize(feature_->bins);
    for (const size_t bin : order_) {
      keys_[bin] = cells_.weight(cell(bin)) > 0 ? key(cell(bin)) : std::numeric_limits<double>::max();
    }
    std::ranges::sort(order_, {}, [this](size_t bin) { return std::pair(keys_[bin], bin); });
    if (const size_t taken = scanPrefixes()) setSides([taken](size_t place) { return place < taken; });
  }

  // Counts through the subsets of `order_` that lack its last.
  void scanSubsets() {
    std::ranges::fill(left_, 0);
    size_t taken = 0;
    for (size_t subset = 1; subset < size_t{1} << (order_.size() - 1); ++subset) {
      const auto added = static_cast<size_t>(std::countr_zero(subset));
      for (size_t place = 0; place < added; ++place) subtractLanes(left_.data(), cell(order_[place]), lanes_);
      addLanes(left_.data(), cell(order_[added]), lanes_);
      if (consider()) taken = subset;
    }
    if (taken != 0) setSides([taken](size_t place) { return (taken >> place & 1) != 0; });
  }

  void scanCategories() {
    const size_t classes = problem_.classes;
    if (classes == 0) return scanOrderedBy([this](const uint64_t* one) { return cells_.value(one); });
    if (classes == 1) return;
    if (!rules_.likeRpart) {
      if (classes == 2) return scanOrderedBy([this](const uint64_t* one) { return cells_.classWeight(one, 1); });
      if (feature_->bins > rules_.mostUnorderedCategories) {
        return scanOrderedBy([this](const uint64_t* one) { return cells_.impurity(one); });
      }
      order_.resize(feature_->bins);
      std::iota(order_.begin(), order_.end(), 0);
    }
    if (classes > 2 && order_.size() <= rules_.mostUnorderedCategories) return scanSubsets();
    // The best subset for two classes is a prefix by either's share. For more classes, this is only a good guess.
    for (size_t label = 0; label < (classes == 2 ? 1 : classes); ++label) {
      scanOrderedBy([this, label](const uint64_t* one) { return cells_.classWeight(one, label) / cells_.weight(one); });
    }
  }

  const Problem& problem_;
  const Rules& rules_;
  const CellReader& cells_;
  const uint64_t* total_;
  double minWeight_;
  size_t lanes_;
  Split best_;
  double bestScore_ = 0;
  const uint64_t* bestMissing_ = nullptr;

  // Of the feature being scanned. A split is judged on the rows where that is present.
  int32_t slot_ = 0;
  const BinnedFeature* feature_ = nullptr;
  const uint64_t* histogram_ = nullptr;
  double presentShare_ = 1;
  double cost_ = 1;
  double impurity_ = 0;
  Tally present_;
  Tally left_;
  Tally right_;
  std::vector<size_t> order_;
  std::vector<double> keys_;
};

std::vector<double> optionalNumbers(const Value& value) {
  return value.isNull() ? std::vector<double>() : toVector<double>(value);
}

}  // namespace

Rules::Rules(const Value& spec)
    : impurity(spec["impurity"].string() == "gini"      ? Impurity::kGini
               : spec["impurity"].string() == "entropy" ? Impurity::kEntropy
                                                        : Impurity::kVariance),
      likeRpart(spec["likeRpart"].flag()),
      maxDepth(spec["maxDepth"].count()),
      featuresPerNode(spec["featuresPerNode"].count()),
      minRowsToSplit(spec["minRowsToSplit"].number()),
      minRowsInChild(spec["minRowsInChild"].number()),
      minWeightFraction(spec["minWeightFraction"].number()),
      minGain(spec["minGain"].number()),
      mostUnorderedCategories(spec["mostUnorderedCategories"].count()),
      classWeights(optionalNumbers(spec["classWeights"])),
      costs(optionalNumbers(spec["costs"])) {
  require(maxDepth <= 64 && mostUnorderedCategories <= 32, "a depth and a search that can end");
}

CellReader::CellReader(const Problem& problem, const Rules& rules, const Tree& tree)
    : classes_(problem.classes),
      lanes_(problem.cellLanes()),
      impurity_(rules.impurity),
      unitTargets_(problem.fitsLabels(tree) ? problem.objective.signedLabels
                                            : problem.objective.loss == Loss::kAbsolute),
      center_(tree.center),
      weightUnit_(1 / problem.scaleFor(1)),
      sumUnit_(1 / problem.scaleFor(tree.radius)),
      classWeights_(rules.classWeights) {
  require((classes_ == 0) == (impurity_ == Impurity::kVariance), "an impurity that suits the labels");
  classWeights_.resize(classes_, 1);
}

double CellReader::count(const uint64_t* cell) const {
  uint64_t count = cell[1];
  for (size_t label = 1; label < classes_; ++label) count += cell[2 * label + 1];
  return fromFixed(count);
}

double CellReader::weight(const uint64_t* cell) const {
  if (classes_ == 0) return lanes_ == 2 ? fromFixed(cell[1]) : plainWeight(cell, 1);
  double weight = 0;
  for (size_t label = 0; label < classes_; ++label) weight += classWeight(cell, label);
  return weight;
}

double CellReader::value(const uint64_t* cell) const {
  if (classes_ == 0) return weight(cell) > 0 ? center_ + sum(cell) / weight(cell) : center_;
  size_t best = 0;
  for (size_t label = 1; label < classes_; ++label) {
    if (classWeight(cell, label) > classWeight(cell, best)) best = label;
  }
  return static_cast<double>(best);
}

// The operations are in Spark's order, so that splits whose gains tie on paper round the same way.
double CellReader::impurity(const uint64_t* cell) const {
  const double total = weight(cell);
  if (!(total > 0)) return 0;
  if (classes_ == 0) return (total - sum(cell) * sum(cell) / total) / total;
  double impurity = impurity_ == Impurity::kGini ? 1 : 0;
  for (size_t label = 0; label < classes_; ++label) {
    const double share = classWeight(cell, label) / total;
    if (share > 0) impurity -= share * (impurity_ == Impurity::kGini ? share : std::log(share) / std::log(2.0));
  }
  return impurity;
}

double CellReader::gain(const uint64_t* left, const uint64_t* right, double parentImpurity) const {
  const double leftWeight = weight(left);
  const double rightWeight = weight(right);
  const double total = leftWeight + rightWeight;
  if (knowsImpurity())
    return parentImpurity - leftWeight / total * impurity(left) - rightWeight / total * impurity(right);
  // The fall in variance needs no squares: it is that between the two means. A gap that rounding explains is none.
  const double leftMean = sum(left) / leftWeight;
  const double gap = std::abs(leftMean - sum(right) / rightWeight);
  const double rowsPerWeight = lanes_ == 2 ? 2 : count(left) / leftWeight + count(right) / rightWeight;
  const double weightError = lanes_ == 2 ? 0 : weightUnit_ * rowsPerWeight;
  if (gap <= sumUnit_ * rowsPerWeight + (4 * kEpsilon + weightError) * std::abs(leftMean)) return 0;
  return leftWeight * rightWeight / (total * total) * gap * gap;
}

Split findSplit(const Problem& problem, const Rules& rules, const CellReader& cells, const NodeHistogram& histogram,
                double minWeight) {
  Scanner scanner(problem, rules, cells, histogram.total, minWeight);
  const uint64_t* lanes = histogram.lanes;
  for (const int32_t slot : histogram.slots) {
    scanner.scan(slot, lanes);
    lanes += problem.binning.cells(static_cast<size_t>(slot)) * cells.lanes();
  }
  return scanner.finish();
}

}  // namespace blockfit::trees
