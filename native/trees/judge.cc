// The sweeps that try finished trees on rows that they did not learn from.
#include "trees/sweep.h"

namespace blockfit::trees {
namespace {

// Calls visit(leaf, row, weight) for each row that judges the tree. The weight is scaled for kLargestPower.
template <class Visit>
void forEachJudge(const Problem& problem, const Chunk& chunk, const Tree& tree, Visit visit) {
  std::vector<uint8_t> judges(chunk.rows);
  std::vector<uint16_t> order(chunk.rows);
  std::vector<Segment> segments;
  Partition partition(chunk, order.data(), segments);
  problem.markJudges(chunk, tree.number, judges.data());
  partition.reset(judges.data());
  partition.descend(tree, true);
  const double* weights = chunk[Role::kWeight];
  const double scale = problem.scaleFor(kLargestPower);
  for (const Segment& segment : segments) {
    if (!segment.drawn) continue;
    for (const size_t row : partition.rows(segment)) {
      visit(static_cast<size_t>(segment.node), row, weights ? scale * weights[row] : scale);
    }
  }
}

void addFine(uint64_t* tally, size_t place, double scaled) {
  FineSum sum;
  sum.add(scaled);
  sum.addTo(tally + place * FineSum::kLanes);
}

size_t classOf(double label, size_t classes) {
  require(label >= 0 && label < static_cast<double>(classes), "a label among the classes");
  return static_cast<size_t>(label);
}

size_t winner(const double* votes, std::span<const double> cutoffs) {
  size_t best = 0;
  for (size_t label = 1; label < cutoffs.size(); ++label) {
    if (votes[label] / cutoffs[label] > votes[best] / cutoffs[best]) best = label;
  }
  return best;
}

}  // namespace

void judgeLeaves(const Problem& problem, const Sweep& sweep, const Chunk& chunk, uint64_t* tally) {
  const double* labels = chunk[Role::kLabel];
  const size_t classes = problem.classes;
  for (const SweepPart& part : sweep.parts) {
    const Tree& tree = *part.tree;
    forEachJudge(problem, chunk, tree, [&](size_t leaf, size_t row, double weight) {
      if (classes != 0) return addFine(tally + part.offset, leaf * classes + classOf(labels[row], classes), weight);
      const double deviation = (labels[row] - tree.nodes[leaf].value) / tree.radius;
      for (size_t power = 0; power < kJudgedPowers; ++power, weight *= deviation) {
        addFine(tally + part.offset, leaf * kJudgedPowers + power, weight);
      }
    });
  }
}

void judgeOutOfBag(const Problem& problem, const Sweep& sweep, const Chunk& chunk, uint64_t* tally) {
  const double* labels = chunk[Role::kLabel];
  const size_t classes = problem.classes;
  require(sweep.cutoffs.size() == classes, "a cutoff for each class");
  // Each class's votes; or the number of predictions and their sum.
  const size_t width = classes != 0 ? classes : 2;
  std::vector<double> votes(chunk.rows * width);
  // Zero until the row has judged a tree.
  std::vector<double> weights(chunk.rows);
  std::vector<double> errors(chunk.rows);
  for (const SweepPart& part : sweep.parts) {
    const Tree& tree = *part.tree;
    forEachJudge(problem, chunk, tree, [&](size_t leaf, size_t row, double weight) {
      double* own = &votes[row * width];
      weights[row] = weight;
      if (classes != 0) {
        ++own[classOf(tree.nodes[leaf].value, classes)];
        errors[row] = static_cast<double>(winner(own, sweep.cutoffs)) == labels[row] ? 0 : weight;
      } else {
        own[1] += tree.nodes[leaf].value;
        const double deviation = (labels[row] - own[1] / ++own[0]) / tree.radius;
        errors[row] = weight * deviation * deviation;
      }
    });
    for (size_t row = 0; row < chunk.rows; ++row) {
      addFine(tally + part.offset, 0, weights[row]);
      addFine(tally + part.offset, 1, errors[row]);
    }
  }
  for (size_t row = 0; classes != 0 && row < chunk.rows; ++row) {
    addFine(tally, classOf(labels[row], classes) * classes + winner(&votes[row * width], sweep.cutoffs), weights[row]);
  }
}

}  // namespace blockfit::trees
