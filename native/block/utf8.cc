#include "block/utf8.h"

#include <cstdint>

#include "block/buffer.h"

namespace blockfit {

namespace {

size_t wellFormedPrefix(std::string_view text) {
  constexpr uint32_t kSmallestOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  for (size_t at = 0; at < text.size();) {
    if (at + 8 <= text.size() && (load<uint64_t>(text.data() + at) & 0x8080808080808080) == 0) {
      at += 8;
      continue;
    }
    const auto lead = static_cast<uint8_t>(text[at]);
    if (lead < 0x80) {
      ++at;
      continue;
    }
    const size_t length = std::countl_one(lead);
    if (length < 2 || length > 4 || at + length > text.size()) return at;
    uint32_t point = lead & (0x7F >> length);
    for (size_t i = 1; i < length; ++i) {
      if ((text[at + i] & 0xC0) != 0x80) return at;
      point = point << 6 | (text[at + i] & 0x3F);
    }
    if (point < kSmallestOfLength[length] || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) return at;
    at += length;
  }
  return text.size();
}

}  // namespace

bool isUtf8(std::string_view text) { return wellFormedPrefix(text) == text.size(); }

std::string repairUtf8(std::string_view text) {
  std::string repaired;
  for (size_t good = wellFormedPrefix(text); good < text.size(); good = wellFormedPrefix(text)) {
    repaired.append(text.substr(0, good)).append("\xEF\xBF\xBD");
    text.remove_prefix(good + 1);
  }
  return repaired.append(text);
}

}  // namespace blockfit
