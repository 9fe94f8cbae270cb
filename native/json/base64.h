#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

namespace blockfit::json {

constexpr std::string_view kBase64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

inline void appendBase64(std::string_view bytes, std::string& out) {
  for (size_t at = 0; at < bytes.size(); at += 3) {
    const size_t count = std::min<size_t>(bytes.size() - at, 3);
    uint32_t group = 0;
    for (size_t byte = 0; byte < count; ++byte)
      group |= uint32_t{static_cast<uint8_t>(bytes[at + byte])} << (16 - 8 * byte);
    for (size_t digit = 0; digit < 4; ++digit)
      out += digit <= count ? kBase64Digits[group >> (18 - 6 * digit) & 63] : '=';
  }
}

// Replaces `out`. False unless the text is whole groups of four, padded.
inline bool decodeBase64(std::string_view text, std::string& out) {
  out.clear();
  if (text.size() % 4 != 0) return false;
  for (int padding = 0; padding < 2 && text.ends_with('='); ++padding) text.remove_suffix(1);
  uint32_t bits = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const size_t digit = kBase64Digits.find(text[at]);
    if (digit == std::string_view::npos) return false;
    bits = bits << 6 | static_cast<uint32_t>(digit);
    if (at % 4 != 0) out += static_cast<char>(bits >> (6 - 2 * (at % 4)));
  }
  return true;
}

}  // namespace blockfit::json
