// Every sum over rows is a sum of integers, which is exact in any order. That is why a model is the same on any
// threads, machines and memory limit, and why a histogram can be had by subtraction without loss.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace blockfit::trees {

// Sums that add lane by lane, modulo 2^64.
using Tally = std::vector<uint64_t>;

// Adding this leaves a number's nearest integer in the low bits, on any vector path.
constexpr double kRounder = 0x1.8p52;

// For magnitudes below 2^51.
inline uint64_t toFixed(double scaled) {
  return std::bit_cast<uint64_t>(scaled + kRounder) - std::bit_cast<uint64_t>(kRounder);
}

inline double fromFixed(uint64_t sum) { return static_cast<double>(static_cast<int64_t>(sum)); }

// Two lanes, of which the second keeps 30 bits of what the first rounds away.
struct FineSum {
  static constexpr size_t kLanes = 2;

  uint64_t whole = 0;
  uint64_t fraction = 0;

  void add(double scaled) {
    whole += toFixed(scaled);
    fraction += toFixed((scaled - ((scaled + kRounder) - kRounder)) * 0x1p30);
  }
  void addTo(uint64_t* lanes) const {
    lanes[0] += whole;
    lanes[1] += fraction;
  }
  static double read(const uint64_t* lanes) { return fromFixed(lanes[0]) + fromFixed(lanes[1]) * 0x1p-30; }
};

inline void addLanes(uint64_t* to, const uint64_t* from, size_t lanes) {
  for (size_t lane = 0; lane < lanes; ++lane) to[lane] += from[lane];
}

inline void subtractLanes(uint64_t* to, const uint64_t* from, size_t lanes) {
  for (size_t lane = 0; lane < lanes; ++lane) to[lane] -= from[lane];
}

}  // namespace blockfit::trees
