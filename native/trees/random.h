// Random numbers that depend only on a seed and a position, and so not on threads or on where rows are processed.
#pragma once

#include <cstdint>

namespace blockfit::trees {

// SplitMix64's finaliser.
constexpr uint64_t scramble(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

// The number at `position` of the stream `key`. It serves as the key of another stream.
constexpr uint64_t randomAt(uint64_t key, uint64_t position) {
  return scramble(key + (position + 1) * 0x9e3779b97f4a7c15);
}

constexpr double toUnit(uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

enum class Stream : uint8_t { kBinSample, kBags, kFeatures, kFolds };

constexpr uint64_t streamKey(uint64_t seed, Stream stream) {
  return randomAt(scramble(seed), static_cast<uint64_t>(stream));
}

}  // namespace blockfit::trees
