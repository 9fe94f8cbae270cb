// What the footer's writer and reader agree on.
#pragma once

#include <string>
#include <string_view>

#include "xdf/crc32.h"

namespace blockfit::xdf {

constexpr std::string_view kCreator = "blockfit version ";
constexpr std::string_view kVersionKey = "blockfit.version";
constexpr std::string_view kDescriptionKey = "blockfit.description";
constexpr std::string_view kChunksKey = "blockfit.chunks";
constexpr std::string_view kChecksumKey = "blockfit.checksum";
constexpr size_t kCrcDigits = 8;

// The footer's checksum covers all of it but its own digits.
inline uint32_t crcAround(std::string_view footer, size_t digitsAt) {
  return crc32(footer.substr(digitsAt + kCrcDigits), crc32(footer.substr(0, digitsAt)));
}

inline std::string toHex(uint32_t crc) {
  std::string digits;
  for (int shift = 28; shift >= 0; shift -= 4) digits += "0123456789abcdef"[(crc >> shift) & 15];
  return digits;
}

}  // namespace blockfit::xdf
