// A sweep is one trip over all binned rows, whose result is a tally. Here it runs on one chunk.
#pragma once

#include "trees/fixed_point.h"
#include "trees/partition.h"
#include "trees/problem.h"

namespace blockfit::trees {

// A histogram to fill, of a node's drawn rows.
struct NodeTask {
  size_t node;
  size_t offset;
  std::vector<int32_t> slots;
};

// What a sweep does for one tree, whose lanes start at `offset`.
struct SweepPart {
  const Tree* tree;
  size_t offset = 0;
  std::vector<NodeTask> tasks;
  // For each node, its place in `tasks` or -1.
  std::vector<int32_t> taskOfNode;

  void indexTasks();
};

// With d for a row's target less its leaf's value, over the tree's radius, the tallies are these weighted FineSums:
enum class SweepKind : uint8_t {
  // None: the tasks' histograms.
  kHistograms,
  // For each node, over a leaf's drawn rows: d, d^2 and the loss's curvature.
  kLeaves,
  // For each node, over a leaf's judges: the weight of each class; or 1, d, d^2, d^3 and d^4.
  kJudgedLeaves,
  // Over the judges of the last boosted tree: 1, and the error over `errorBound`.
  kBoostingError,
  // First, for each class and each final vote: 1. Then for each tree, over the rows that it or an earlier one judges:
  // 1, and the error of those trees together, which for regression is over the radius squared.
  kOutOfBag,
};

constexpr size_t kLeafSums = 3;
constexpr size_t kJudgedPowers = 5;
// No d, nor its fourth power, is beyond this.
constexpr double kLargestPower = 16;

struct Sweep {
  SweepKind kind;
  // The boosted trees so far.
  std::span<const Tree> earlier;
  std::vector<SweepPart> parts;
  size_t lanes = 0;
  double errorBound = 1;
  // For kOutOfBag: what each class's votes are divided by.
  std::vector<double> cutoffs;

  // Adds a tree to a sweep that has no tasks, with the lanes that it needs.
  void add(const Problem& problem, const Tree& tree);
};

// What is remembered of a chunk from one sweep to the next, beside its work memory. Starting afresh gives the same
// tallies, more slowly.
struct ChunkProgress {
  // The tree whose draws, targets and segments these are.
  std::optional<size_t> tree;
  // How many trees the margins include, once there are margins.
  std::optional<size_t> boosted;
  std::vector<Segment> segments;
};

size_t histogramLanes(const Problem& problem, std::span<const int32_t> slots);
size_t workBytes(const Problem& problem, size_t rows);

struct ChunkWork {
  Buffer& memory;
  ChunkProgress& progress;
};

void sweepChunk(const Problem& problem, const Sweep& sweep, const Chunk& chunk, ChunkWork work, uint64_t* tally);

// The kinds that judge finished trees, and need no work memory.
void judgeLeaves(const Problem& problem, const Sweep& sweep, const Chunk& chunk, uint64_t* tally);
void judgeOutOfBag(const Problem& problem, const Sweep& sweep, const Chunk& chunk, uint64_t* tally);

// Where sweeps run.
class Rows {
 public:
  virtual ~Rows() = default;
  virtual Tally run(const Sweep& sweep) = 0;
};

}  // namespace blockfit::trees
