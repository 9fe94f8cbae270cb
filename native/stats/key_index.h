#pragma once

#include <cstdint>
#include <vector>

#include "block/error.h"

namespace blockfit {

// Numbers 64-bit keys from 0, in order of first appearance.
class KeyIndex {
 public:
  size_t size() const { return keys_.size(); }
  uint64_t key(size_t number) const { return keys_[number]; }

  int32_t add(uint64_t key) {
    const int32_t number = slotOf(key);
    return number >= 0 ? number : insert(key);
  }

 private:
  int32_t& slotOf(uint64_t key) {
    size_t at = ((key ^ key >> 29) * 0x9E3779B97F4A7C15) >> shift_;
    while (slots_[at] >= 0 && keys_[slots_[at]] != key) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  __attribute__((noinline)) int32_t insert(uint64_t key) {
    require(size() < INT32_MAX, "fewer than 2^31 keys");
    keys_.push_back(key);
    size_t placed = size() - 1;
    if (size() * 4 > slots_.size()) {
      slots_.assign(slots_.size() * 4, -1);
      shift_ -= 2;
      placed = 0;
    }
    for (; placed < size(); ++placed) slotOf(keys_[placed]) = static_cast<int32_t>(placed);
    return static_cast<int32_t>(size() - 1);
  }

  std::vector<uint64_t> keys_;
  // Each is a key's number, or -1.
  std::vector<int32_t> slots_ = std::vector<int32_t>(1024, -1);
  int shift_ = 54;
};

}  // namespace blockfit
