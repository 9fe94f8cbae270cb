// Numbers the distinct values of a chunk, for its dictionary page.
#pragma once

#include <span>
#include <vector>

#include "xdf/bits.h"

namespace blockfit::xdf {

// Beyond this a dictionary leaves the cache, and saves little.
constexpr size_t kMostEntries = 1 << 16;

// Gives up on a dictionary early: when nearly all of the first values differ, the rest will too.
inline bool tooManyEntries(size_t entries, size_t seen, size_t count) {
  constexpr size_t kSample = 4096;
  return entries > std::min(kMostEntries, count / 2) || (entries >= kSample && entries > seen - seen / 32);
}

// For integers from `low` to `low + span`, by a table with a slot for each.
template <class T>
class RangeIndex {
 public:
  // With `mayFillGaps`, a range that is mostly used becomes the dictionary as it is, and then an index is the value
  // less `low`, which neither writer nor reader need look up.
  RangeIndex(std::span<const T> values, T low, size_t span, bool mayFillGaps) : low_(low), slots_(span + 1) {
    uint32_t* slots = slots_.data();
    for (const T value : values) slots[value - low] = 1;
    const auto used = static_cast<size_t>(std::ranges::count(slots_, 1U));
    const bool fill = mayFillGaps && indexWidth(span + 1) <= indexWidth(used) + 1 && span <= values.size() / 64;
    for (size_t slot = 0; slot <= span; ++slot) {
      if (!fill && slots[slot] == 0) continue;
      slots[slot] = static_cast<uint32_t>(entries_.size());
      entries_.push_back(low + static_cast<T>(slot));
    }
  }

  const std::vector<T>& entries() const { return entries_; }

  void find(const T* values, size_t count, uint32_t* indices) const {
    vectorised([=, low = low_, slots = slots_.data(), whole = entries_.size() == slots_.size()] {
      if (whole) {
        for (size_t at = 0; at < count; ++at) indices[at] = static_cast<uint32_t>(values[at] - low);
      } else {
        for (size_t at = 0; at < count; ++at) indices[at] = slots[values[at] - low];
      }
    });
  }

 private:
  T low_;
  std::vector<uint32_t> slots_;
  std::vector<T> entries_;
};

// For any numbers, by hashing their bits. Sets an index for each value, or gives no entries if there would be too many.
template <class T>
std::vector<T> indexByHash(std::span<const T> values, uint32_t* indices) {
  using Bits = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;
  std::vector<T> entries;
  // An index plus 1, or 0 where free.
  std::vector<uint32_t> slots(256);
  int shift = 64 - 8;
  const auto slotOf = [&](T value) -> uint32_t& {
    const uint64_t bits = std::bit_cast<Bits>(value);
    size_t at = ((bits ^ bits >> 32) * 0x9E3779B97F4A7C15) >> shift;
    while (slots[at] != 0 && std::bit_cast<Bits>(entries[slots[at] - 1]) != bits) at = (at + 1) & (slots.size() - 1);
    return slots[at];
  };
  for (size_t at = 0; at < values.size(); ++at) {
    uint32_t& slot = slotOf(values[at]);
    if (slot != 0) [[likely]] {
      indices[at] = slot - 1;
      continue;
    }
    indices[at] = static_cast<uint32_t>(entries.size());
    entries.push_back(values[at]);
    slot = indices[at] + 1;
    if (tooManyEntries(entries.size(), at + 1, values.size())) return {};
    if (entries.size() * 4 <= slots.size()) continue;
    slots.assign(slots.size() * 4, 0);
    shift -= 2;
    for (uint32_t index = 0; index < entries.size(); ++index) slotOf(entries[index]) = index + 1;
  }
  return entries;
}

}  // namespace blockfit::xdf
