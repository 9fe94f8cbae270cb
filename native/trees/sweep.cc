#include "trees/sweep.h"

#include <cmath>

#include "linalg/vectorized.h"
#include "trees/histogram.h"

namespace blockfit::trees {
namespace {

bool hasClassCodes(const Problem& problem) {
  return problem.classes != 0 && !problem.weighted() && problem.cellLanes() * kDrawCodes <= 65536;
}

// Where each column of a chunk's work memory starts, in bytes for each row.
struct WorkLayout {
  explicit WorkLayout(const Problem& problem)
      : targets(problem.boosts() ? problem.objective.outputs * sizeof(double) : 0),
        amounts(targets + (problem.boosts() ? sizeof(double) : 0)),
        weights(amounts + (hasClassCodes(problem) ? sizeof(uint16_t) : sizeof(RowAmount))),
        order(weights + (problem.classes == 0 && problem.weighted() ? sizeof(RowAmount) : 0)),
        counts(order + sizeof(uint16_t)),
        end(counts + 1) {}

  size_t margins = 0;
  size_t targets;
  size_t amounts;
  size_t weights;
  size_t order;
  size_t counts;
  size_t end;
};

class ChunkSweeper {
 public:
  ChunkSweeper(const Problem& problem, const Chunk& chunk, ChunkWork work)
      : problem_(problem),
        chunk_(chunk),
        work_(work),
        layout_(problem),
        partition_(chunk, column<uint16_t>(layout_.order), work.progress.segments) {}

  // Takes the drawn rows to the tree's present leaves.
  void follow(const Tree& tree, std::span<const Tree> earlier) {
    if (work_.progress.tree != tree.number) start(tree, earlier);
    partition_.descend(tree, true);
  }

  void addHistograms(const SweepPart& part, uint64_t* tally) const {
    const Tree& tree = *part.tree;
    const double scale = problem_.scaleFor(tree.radius);
    const uint64_t unit = toFixed(problem_.scaleFor(1));
    for (const Segment& segment : partition_.segments()) {
      const int32_t place = part.taskOfNode[static_cast<size_t>(segment.node)];
      if (!segment.drawn || place < 0) continue;
      const NodeTask& task = part.tasks[static_cast<size_t>(place)];
      const Histogram histogram{tally + task.offset, task.slots, problem_.cellLanes()};
      const RowList rows = partition_.rows(segment);
      if (problem_.isPlain(tree)) {
        addPlainRows(chunk_, rows, targets(), scale, histogram);
        continue;
      }
      if (hasClassCodes(problem_)) {
        addClassRows(chunk_, rows, column<uint16_t>(layout_.amounts), unit, histogram);
        continue;
      }
      addRows(chunk_, rows, column<RowAmount>(layout_.amounts), histogram);
      if (layout_.weights != layout_.order) addRows(chunk_, rows, column<RowAmount>(layout_.weights), histogram);
    }
  }

  void addLeafSums(const Tree& tree, uint64_t* tally) const {
    const double* weights = chunk_[Role::kWeight];
    const uint8_t* counts = column<uint8_t>(layout_.counts);
    const double scale = problem_.scaleFor(kLargestPower);
    for (const Segment& segment : partition_.segments()) {
      if (!segment.drawn) continue;
      const auto node = static_cast<size_t>(segment.node);
      const auto sum = [&](auto weightOf) {
        sumLeaf(tree, tree.nodes[node].value, partition_.rows(segment), weightOf,
                tally + node * kLeafSums * FineSum::kLanes);
      };
      if (problem_.isPlain(tree)) {
        sum([scale](size_t) { return scale; });
      } else {
        sum([=](size_t row) { return scale * counts[row] * (weights ? weights[row] : 1); });
      }
    }
  }

  void addError(const Sweep& sweep, uint64_t* tally) {
    boost(sweep.earlier);
    uint8_t* judges = column<uint8_t>(layout_.counts);
    problem_.markJudges(chunk_, sweep.earlier.size() - 1, judges);
    const double* weights = chunk_[Role::kWeight];
    const double* labels = chunk_[Role::kLabel];
    const double scale = problem_.scaleFor(1);
    FineSum total;
    FineSum error;
    for (size_t row = 0; row < chunk_.rows; ++row) {
      if (judges[row] == 0) continue;
      const double weight = weights ? scale * weights[row] : scale;
      total.add(weight);
      error.add(weight * (problem_.objective.error(labels[row], margins() + row, chunk_.rows) / sweep.errorBound));
    }
    total.addTo(tally);
    error.addTo(tally + FineSum::kLanes);
  }

 private:
  template <class T>
  T* column(size_t offset) const {
    return reinterpret_cast<T*>(work_.memory.data() + offset * Binning::strideFor(chunk_.rows));
  }
  double* margins() const { return column<double>(layout_.margins); }
  const double* targets() const { return problem_.boosts() ? column<double>(layout_.targets) : chunk_[Role::kLabel]; }

  // Brings the margins up to date with these trees.
  void boost(std::span<const Tree> trees) {
    ChunkProgress& progress = work_.progress;
    const size_t outputs = problem_.objective.outputs;
    for (size_t output = 0; !progress.boosted && output < outputs; ++output) {
      std::fill_n(margins() + output * chunk_.rows, chunk_.rows, problem_.initialMargins[output]);
    }
    for (size_t number = progress.boosted.value_or(0); number < trees.size(); ++number) {
      const Tree& tree = trees[number];
      if (std::exchange(progress.tree, std::nullopt) != number) partition_.reset();
      partition_.descend(tree, false);
      double* own = margins() + number % outputs * chunk_.rows;
      for (const Segment& segment : partition_.segments()) {
        const double step = tree.nodes[static_cast<size_t>(segment.node)].value * tree.weight;
        for (const size_t row : partition_.rows(segment)) own[row] += step;
      }
    }
    progress.boosted = trees.size();
  }

  void start(const Tree& tree, std::span<const Tree> earlier) {
    if (problem_.boosts()) {
      Objective objective = problem_.objective;
      // The trees of a round all start from the margins that the last round left.
      boost(earlier.first(earlier.size() - earlier.size() % objective.outputs));
      if (problem_.fitsLabels(tree)) objective.loss = Loss::kNone;
      objective.fillTargets(chunk_[Role::kLabel], margins(), tree.number % objective.outputs,
                            {column<double>(layout_.targets), chunk_.rows});
    }
    uint8_t* counts = column<uint8_t>(layout_.counts);
    if (problem_.samples() || !problem_.isPlain(tree)) problem_.draw(chunk_, tree.number, counts);
    partition_.reset(problem_.samples() ? counts : nullptr);
    if (!problem_.isPlain(tree)) fillAmounts(tree, counts);
    work_.progress.tree = tree.number;
  }

  void fillAmounts(const Tree& tree, const uint8_t* counts) {
    const double* weights = chunk_[Role::kWeight];
    const double* frequencies = chunk_[Role::kFrequency];
    const double* values = targets();
    const double weightScale = problem_.scaleFor(1);
    const double scale = problem_.scaleFor(tree.radius);
    const auto classes = static_cast<double>(problem_.classes);
    auto* amounts = column<RowAmount>(layout_.amounts);
    auto* codes = column<uint16_t>(layout_.amounts);
    const bool coded = hasClassCodes(problem_);
    auto* weightAmounts = column<RowAmount>(layout_.weights);
    for (size_t row = 0; row < chunk_.rows; ++row) {
      const double weight = weights ? counts[row] * weights[row] : counts[row];
      const uint32_t count = frequencies ? counts[row] * static_cast<uint32_t>(frequencies[row]) : counts[row];
      if (classes != 0) {
        require(values[row] >= 0 && values[row] < classes, "a label among the classes");
        if (coded) {
          codes[row] = static_cast<uint16_t>(2 * kDrawCodes * static_cast<uint32_t>(values[row]) + count);
          continue;
        }
        amounts[row] = {toFixed(weight * weightScale), count, 2 * static_cast<uint32_t>(values[row])};
        continue;
      }
      amounts[row] = {toFixed(weight * (values[row] - tree.center) * scale), count, 0};
      if (weights) weightAmounts[row] = {toFixed(weight * weightScale), 0, 2};
    }
  }

  // Gathers a few rows at a time, so that the sums vectorise.
  template <class WeightOf>
  void sumLeaf(const Tree& tree, double mean, RowList rows, WeightOf weightOf, uint64_t* lanes) const {
    constexpr size_t kBatch = 256;
    std::array<double, kBatch> values;
    std::array<double, kBatch> weights;
    const bool curved = hasCurvature(problem_.objective.loss);
    vectorized([&, mean, all = targets(), inverseRadius = 1 / tree.radius] {
      FineSum first;
      FineSum second;
      FineSum curvature;
      for (size_t done = 0; done < rows.size(); done += kBatch) {
        const size_t count = std::min(kBatch, rows.size() - done);
        for (size_t at = 0; at < count; ++at) values[at] = all[rows[done + at]];
        for (size_t at = 0; at < count; ++at) weights[at] = weightOf(rows[done + at]);
        for (size_t at = 0; at < count; ++at) {
          const double deviation = (values[at] - mean) * inverseRadius;
          first.add(weights[at] * deviation);
          second.add(weights[at] * deviation * deviation);
        }
        for (size_t at = 0; curved && at < count; ++at) {
          curvature.add(weights[at] * std::abs(values[at]) * (1 - std::abs(values[at])));
        }
      }
      first.addTo(lanes);
      second.addTo(lanes + FineSum::kLanes);
      curvature.addTo(lanes + 2 * FineSum::kLanes);
    });
  }

  const Problem& problem_;
  const Chunk& chunk_;
  ChunkWork work_;
  WorkLayout layout_;
  Partition partition_;
};

}  // namespace

void SweepPart::indexTasks() {
  taskOfNode.assign(tasks.empty() ? 0 : tree->nodes.size(), -1);
  for (size_t place = 0; place < tasks.size(); ++place) taskOfNode.at(tasks[place].node) = static_cast<int32_t>(place);
}

void Sweep::add(const Problem& problem, const Tree& tree) {
  if (kind == SweepKind::kOutOfBag && parts.empty()) lanes = problem.classes * problem.classes * FineSum::kLanes;
  parts.push_back({&tree, lanes});
  const size_t judged = problem.classes != 0 ? problem.classes : kJudgedPowers;
  const size_t perNode = kind == SweepKind::kLeaves ? kLeafSums : judged;
  lanes += (kind == SweepKind::kOutOfBag ? 2 : tree.nodes.size() * perNode) * FineSum::kLanes;
}

size_t histogramLanes(const Problem& problem, std::span<const int32_t> slots) {
  size_t cells = 0;
  for (const int32_t slot : slots) cells += problem.binning.cells(static_cast<size_t>(slot));
  return cells * problem.cellLanes();
}

size_t workBytes(const Problem& problem, size_t rows) { return WorkLayout(problem).end * Binning::strideFor(rows); }

void sweepChunk(const Problem& problem, const Sweep& sweep, const Chunk& chunk, ChunkWork work, uint64_t* tally) {
  if (sweep.kind == SweepKind::kJudgedLeaves) return judgeLeaves(problem, sweep, chunk, tally);
  if (sweep.kind == SweepKind::kOutOfBag) return judgeOutOfBag(problem, sweep, chunk, tally);
  ChunkSweeper sweeper(problem, chunk, work);
  if (sweep.kind == SweepKind::kBoostingError) return sweeper.addError(sweep, tally);
  for (const SweepPart& part : sweep.parts) {
    sweeper.follow(*part.tree, sweep.earlier);
    if (sweep.kind == SweepKind::kHistograms) {
      sweeper.addHistograms(part, tally);
    } else {
      sweeper.addLeafSums(*part.tree, tally + part.offset);
    }
  }
}

}  // namespace blockfit::trees
