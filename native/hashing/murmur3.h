// MurmurHash3, x86 32-bit.
#pragma once

#include <bit>
#include <string_view>

#include "block/buffer.h"

namespace blockfit {

// What to do with the bytes after the last whole word. Spark 2.x, and its RDD API to this day, mix each one as a
// sign-extended word of its own.
enum class Murmur3Tail : uint8_t { kStandard, kWordPerByte };

inline int32_t murmur3(std::string_view bytes, uint32_t seed, Murmur3Tail tail = Murmur3Tail::kStandard) {
  uint32_t hash = seed;
  const auto scramble = [](uint32_t word) { return std::rotl(word * 0xCC9E2D51U, 15) * 0x1B873593U; };
  const auto mix = [&](uint32_t word) { hash = std::rotl(hash ^ scramble(word), 13) * 5 + 0xE6546B64U; };
  size_t at = 0;
  for (; at + 4 <= bytes.size(); at += 4) mix(load<uint32_t>(bytes.data() + at));
  if (tail == Murmur3Tail::kWordPerByte) {
    for (; at < bytes.size(); ++at) mix(static_cast<uint32_t>(int32_t{static_cast<int8_t>(bytes[at])}));
  } else {
    uint32_t rest = 0;
    for (int shift = 0; at < bytes.size(); ++at, shift += 8) rest |= uint32_t{static_cast<uint8_t>(bytes[at])} << shift;
    hash ^= scramble(rest);
  }
  hash ^= static_cast<uint32_t>(bytes.size());
  hash = (hash ^ hash >> 16) * 0x85EBCA6BU;
  hash = (hash ^ hash >> 13) * 0xC2B2AE35U;
  return static_cast<int32_t>(hash ^ hash >> 16);
}

}  // namespace blockfit
