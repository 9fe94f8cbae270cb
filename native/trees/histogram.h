// Adds rows to a node's histogram, which has the cells of each of some features in turn (see problem.h).
#pragma once

#include "trees/partition.h"

namespace blockfit::trees {

// What a row adds to the pair at lane `lane` of its cell.
struct RowAmount {
  uint64_t amount;
  uint32_t count;
  uint32_t lane;
};

struct Histogram {
  uint64_t* lanes;
  std::span<const int32_t> slots;
  size_t cellLanes;
};

void addRows(const Chunk& chunk, RowList rows, const RowAmount* amounts, const Histogram& histogram);

// For classes without weights. A row's code is its lane times kDrawCodes plus its count, and it adds its count times
// (unit, 1).
constexpr size_t kDrawCodes = 16;
void addClassRows(const Chunk& chunk, RowList rows, const uint16_t* codes, uint64_t unit, const Histogram& histogram);

// For cells of one pair, to which each row adds (target * scale, 1).
void addPlainRows(const Chunk& chunk, RowList rows, const double* targets, double scale, const Histogram& histogram);

}  // namespace blockfit::trees
