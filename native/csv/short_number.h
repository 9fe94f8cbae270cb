// Reads a number of up to 8 bytes from one machine word, without a loop or a branch on its length.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>

#include "block/buffer.h"

namespace blockfit::csv {

// [-] digits [. digits]. Its value is digits / 10^decimals.
struct ShortNumber {
  bool valid;
  bool negative;
  bool hasPoint;
  // As in 007.
  bool hasLeadingZero;
  uint32_t whole;
  // All the digits, without the point.
  uint32_t digits;
  uint32_t decimals;
  bool fractionIsZero;
};

// The number whose decimal digits are a word's bytes, the last digit in the top byte.
inline uint32_t valueOfDigits(uint64_t digits) {
  digits = (digits * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
  digits = (digits * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
  return static_cast<uint32_t>((digits * (uint64_t{10000} << 32 | 1)) >> 32);
}

// Reads 9 bytes from the start of `text`, whatever its size. Inlining drops the members that the caller ignores.
[[gnu::always_inline]] inline ShortNumber readShortNumber(std::string_view text, char point) {
  constexpr uint64_t kEachByte = 0x0101010101010101;
  const uint64_t pointByte = static_cast<uint8_t>(point) ^ '0';
  const bool negative = *text.data() == '-';
  const size_t size = text.size() - negative;
  const unsigned unused = (64 - 8 * size) & 63;
  // Digits become 0 to 9, and bytes past the end 0.
  const uint64_t word = (load<uint64_t>(text.data() + negative) ^ kEachByte * '0') << unused >> unused;
  const uint64_t others = (word | ((word & kEachByte * 0x7F) + kEachByte * 0x76)) & kEachByte * 0x80;
  const size_t wholeSize = std::min<size_t>(std::countr_zero(others) / 8, size);
  const unsigned wholeBits = (8 * wholeSize) & 63;
  const bool hasPoint = others != 0;
  const uint64_t tail = hasPoint ? word >> wholeBits : pointByte;
  const uint64_t aligned = word << ((64 - wholeBits) & 63);
  const size_t decimals = size - wholeSize - hasPoint;
  return {
      .valid = static_cast<bool>((size - 1 < 8) & (wholeSize != 0) & ((others & (others - 1)) == 0) &
                                 ((tail & 0xFF) == pointByte)),
      .negative = negative,
      .hasPoint = hasPoint,
      .hasLeadingZero = static_cast<bool>(((word & 0xFF) == 0) & (wholeSize > 1)),
      .whole = valueOfDigits(aligned),
      .digits = valueOfDigits(aligned >> ((8 * decimals) & 63) | (tail >> 8) << ((64 - 8 * decimals) & 63)),
      .decimals = static_cast<uint32_t>(decimals & 7),
      .fractionIsZero = tail >> 8 == 0,
  };
}

}  // namespace blockfit::csv
