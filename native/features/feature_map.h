#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace blockfit {

// An entry for each feature that has been seen, so that a state's size follows the non-zeros and not the width.
template <class Entry>
class FeatureMap {
 public:
  struct Item {
    int32_t feature = kVacant;
    Entry entry{};
  };

  // Makes the entry if it is new. Valid until the next call.
  Entry& operator[](size_t feature) {
    Item& item = items_[find(static_cast<int32_t>(feature))];
    if (item.feature != kVacant) return item.entry;
    if (2 * (used_ + 1) > items_.size()) {
      grow();
      return (*this)[feature];
    }
    ++used_;
    item.feature = static_cast<int32_t>(feature);
    return item.entry;
  }

  // GCC drops a call that only prefetches, unless it is inlined first.
  __attribute__((always_inline)) void prefetch(size_t feature) const {
    __builtin_prefetch(&items_[homeOf(static_cast<int32_t>(feature))]);
  }

  // Takes in each entry of `other` by merge(mine, theirs).
  template <class Merge>
  void absorb(FeatureMap& other, const Merge& merge) {
    if (used_ == 0) return std::swap(*this, other);
    // Items come in the order of their hashes, and would pile up at the start of a smaller table.
    while (items_.size() < other.items_.size()) grow();
    for (Item& item : other.items_) {
      if (item.feature != kVacant) merge((*this)[static_cast<size_t>(item.feature)], item.entry);
    }
  }

  void reserve(size_t entries) {
    while (items_.size() < 2 * entries) grow();
  }

  // In ascending order of feature.
  std::vector<const Item*> sorted() const {
    std::vector<uint64_t> keys;
    keys.reserve(used_);
    for (size_t at = 0; at < items_.size(); ++at) {
      if (items_[at].feature != kVacant) keys.push_back(static_cast<uint64_t>(items_[at].feature) << 32 | at);
    }
    std::ranges::sort(keys);
    std::vector<const Item*> items;
    items.reserve(used_);
    for (const uint64_t key : keys) items.push_back(&items_[static_cast<uint32_t>(key)]);
    return items;
  }

 private:
  static constexpr int32_t kVacant = -1;

  size_t homeOf(int32_t feature) const { return (static_cast<uint64_t>(feature) * 0x9E3779B97F4A7C15) >> shift_; }
  size_t find(int32_t feature) const {
    size_t at = homeOf(feature);
    while (items_[at].feature != feature && items_[at].feature != kVacant) at = (at + 1) & (items_.size() - 1);
    return at;
  }
  void grow() {
    std::vector<Item> old(2 * items_.size());
    old.swap(items_);
    --shift_;
    for (Item& item : old) {
      if (item.feature != kVacant) items_[find(item.feature)] = std::move(item);
    }
  }

  std::vector<Item> items_ = std::vector<Item>(16);
  int shift_ = 60;
  size_t used_ = 0;
};

}  // namespace blockfit
