#include "features/lower_case.h"

#include <algorithm>
#include <string>

namespace blockfit {
namespace {

// Bytes that are not UTF-8 become U+FFFD.
std::u32string decode(std::string_view text) {
  std::u32string points;
  for (size_t at = 0; at < text.size();) {
    const auto lead = static_cast<uint8_t>(text[at++]);
    const int length = std::countl_one(lead);
    char32_t point = lead & (0x7FU >> length);
    int read = 1;
    for (; read < length && at < text.size() && (text[at] & 0xC0) == 0x80; ++read)
      point = point << 6 | (text[at++] & 0x3F);
    points += length == 0 || (length == read && length >= 2 && length <= 4) ? point : U'\uFFFD';
  }
  return points;
}

void encode(char32_t point, Buffer& out) {
  if (point < 0x80) return out.push(static_cast<uint8_t>(point));
  const int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  out.push(static_cast<uint8_t>(0xFF80U >> following | point >> (6 * following)));
  for (int left = following - 1; left >= 0; --left) out.push(static_cast<uint8_t>(0x80 | (point >> (6 * left) & 0x3F)));
}

}  // namespace

LowerCaser::LowerCaser(std::span<const int32_t> pairs) : lowers_{U'ß', U'ς', U'ΐ', U'ΰ'} {
  for (size_t at = 0; at + 1 < pairs.size(); at += 2) {
    pairs_.emplace_back(pairs[at], pairs[at + 1]);
    lowers_.push_back(static_cast<char32_t>(pairs[at + 1]));
  }
  std::ranges::sort(lowers_);
}

char32_t LowerCaser::lower(char32_t point) const {
  if (point < 0x80) return point >= 'A' && point <= 'Z' ? point + 32 : point;
  const auto found = std::ranges::lower_bound(pairs_, std::pair{point, char32_t{0}});
  return found != pairs_.end() && found->first == point ? found->second : point;
}

bool LowerCaser::isCased(char32_t point) const {
  return (point >= 'a' && point <= 'z') || lower(point) != point || std::ranges::binary_search(lowers_, point);
}

// Whether the word goes on to a cased letter. Digits and accents belong to a word, and so does one joining mark.
bool LowerCaser::wordHasCased(std::u32string_view points, size_t from, ptrdiff_t direction) const {
  const auto next = [direction](size_t at) { return at + static_cast<size_t>(direction); };
  for (size_t at = next(from); at < points.size(); at = next(at)) {
    const char32_t point = points[at];
    if (isCased(point)) return true;
    if (std::u32string_view(U"'\".-_").find(point) != std::u32string_view::npos) {
      return next(at) < points.size() && isCased(points[next(at)]);
    }
    if (!(point >= '0' && point <= '9') && !(point >= 0x300 && point <= 0x36F)) return false;
  }
  return false;
}

void LowerCaser::append(std::string_view text, Buffer& out) const {
  const size_t start = out.size();
  uint8_t* bytes = out.extend(text.size());
  uint8_t seen = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<uint8_t>(text[at]);
    seen |= byte;
    bytes[at] = static_cast<uint8_t>(byte - 'A') < 26 ? byte + 32 : byte;
  }
  if (seen < 0x80) return;

  out.resize(start);
  const std::u32string points = decode(text);
  for (size_t at = 0; at < points.size(); ++at) {
    const bool finalSigma = points[at] == U'Σ' && wordHasCased(points, at, -1) && !wordHasCased(points, at, 1);
    encode(finalSigma ? U'ς' : lower(points[at]), out);
    if (points[at] == U'İ') encode(U'\u0307', out);
  }
}

}  // namespace blockfit
