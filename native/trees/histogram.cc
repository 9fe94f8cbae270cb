#include "trees/histogram.h"

#include "linalg/vectorized.h"
#include "trees/fixed_point.h"

namespace blockfit::trees {
namespace {

using Pair = uint64_t __attribute__((vector_size(16)));
using DoublePair = double __attribute__((vector_size(16)));

// Features that one trip over the rows serves. Their pointers fit in registers.
constexpr size_t kGroup = 5;

struct PlainRows {
  const double* targets;
  double scale;

  static size_t cellLanes() { return 2; }
  static size_t lane(size_t) { return 0; }
  Pair pair(size_t row) const {
    const DoublePair rounded = DoublePair{targets[row], 0} * DoublePair{scale, 0} + DoublePair{kRounder, 0};
    return std::bit_cast<Pair>(rounded) + Pair{0 - std::bit_cast<uint64_t>(kRounder), 1};
  }
};

struct GeneralRows {
  const RowAmount* amounts;
  size_t lanes;

  size_t cellLanes() const { return lanes; }
  size_t lane(size_t row) const { return amounts[row].lane; }
  Pair pair(size_t row) const { return load<Pair>(amounts + row) & Pair{~uint64_t{0}, ~uint32_t{0}}; }
};

// kLanes is 0 if it is not known when compiling.
template <size_t kLanes>
struct ClassRows {
  const uint16_t* codes;
  const Pair* pairs;
  size_t lanes;

  size_t cellLanes() const { return kLanes != 0 ? kLanes : lanes; }
  size_t lane(size_t row) const { return codes[row] / kDrawCodes; }
  Pair pair(size_t row) const { return pairs[codes[row] % kDrawCodes]; }
};

// Gives the lanes after those of these features.
template <size_t kFeatures, class Bin, class Source>
uint64_t* addGroup(const Chunk& chunk, RowList rows, const Source source, const int32_t* slots, uint64_t* lanes) {
  std::array<const Bin*, kFeatures> bins;
  std::array<uint64_t*, kFeatures> cells;
  for (size_t at = 0; at < kFeatures; ++at) {
    bins[at] = chunk.bins<Bin>(static_cast<size_t>(slots[at]));
    cells[at] = lanes;
    lanes += chunk.binning.cells(static_cast<size_t>(slots[at])) * source.cellLanes();
  }
  vectorized([=] {
    const Source own = source;
    const auto ownBins = bins;
    const auto ownCells = cells;
    for (const size_t row : rows) {
      const Pair pair = own.pair(row);
      const size_t lane = own.lane(row);
#pragma GCC unroll 8
      for (size_t at = 0; at < kFeatures; ++at) {
        uint64_t* cell = ownCells[at] + (ownBins[at][row] * own.cellLanes() + lane);
        store(cell, load<Pair>(cell) + pair);
      }
    }
  });
  return lanes;
}

template <class Bin, size_t kFeatures = kGroup, class Source>
void addGroups(const Chunk& chunk, RowList rows, const Source& source, std::span<const int32_t> slots,
               uint64_t* lanes) {
  for (; slots.size() >= kFeatures; slots = slots.subspan(kFeatures)) {
    lanes = addGroup<kFeatures, Bin>(chunk, rows, source, slots.data(), lanes);
  }
  if constexpr (kFeatures > 1) addGroups<Bin, kFeatures - 1>(chunk, rows, source, slots, lanes);
}

template <class Source>
void add(const Chunk& chunk, RowList rows, const Source& source, const Histogram& histogram) {
  if (chunk.binning.wide()) return addGroups<uint16_t>(chunk, rows, source, histogram.slots, histogram.lanes);
  addGroups<uint8_t>(chunk, rows, source, histogram.slots, histogram.lanes);
}

}  // namespace

void addRows(const Chunk& chunk, RowList rows, const RowAmount* amounts, const Histogram& histogram) {
  add(chunk, rows, GeneralRows{amounts, histogram.cellLanes}, histogram);
}

void addClassRows(const Chunk& chunk, RowList rows, const uint16_t* codes, uint64_t unit, const Histogram& histogram) {
  std::array<Pair, kDrawCodes> pairs{};
  for (size_t count = 1; count < kDrawCodes; ++count) pairs[count] = pairs[count - 1] + Pair{unit, 1};
  if (histogram.cellLanes == 4) return add(chunk, rows, ClassRows<4>{codes, pairs.data(), 4}, histogram);
  add(chunk, rows, ClassRows<0>{codes, pairs.data(), histogram.cellLanes}, histogram);
}

void addPlainRows(const Chunk& chunk, RowList rows, const double* targets, double scale, const Histogram& histogram) {
  add(chunk, rows, PlainRows{targets, scale}, histogram);
}

}  // namespace blockfit::trees
