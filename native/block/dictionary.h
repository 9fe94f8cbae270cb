#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "block/buffer.h"
#include "block/value.h"

namespace blockfit {

// A factor's labels, numbered from 0 in the order they were added. It only grows. Threads may share one that none
// of them adds to.
class Dictionary {
 public:
  static constexpr int32_t kAbsent = -1;

  Dictionary();
  // From a list of distinct strings.
  explicit Dictionary(const Value& labels);

  size_t size() const { return offsets_.size() - 1; }
  // Valid until the next add(). Buffer::kPadding bytes after its end may be read.
  std::string_view label(size_t code) const {
    return {text_.as<char>() + offsets_[code], offsets_[code + 1] - offsets_[code]};
  }

  int32_t find(std::string_view label) const { return slots_[slotOf(keyOf(label), label)].code; }
  // The label's code, which is new if the label is.
  int32_t add(std::string_view label) {
    const int32_t code = find(label);
    return code != kAbsent ? code : insert(label);
  }
  // As find(), and faster, for a label after whose start 8 bytes may be read.
  int32_t findPadded(std::string_view label) const {
    if (label.size() > kLongestInline) return find(label);
    const uint64_t bytes = load<uint64_t>(label.data()) & ((uint64_t{1} << (8 * label.size())) - 1);
    return slots_[slotOf(bytes | uint64_t{label.size()} << 56, label)].code;
  }

  // Adds every label of `other`, and gives for each of its codes the code here.
  std::vector<int32_t> merge(const Dictionary& other);
  Value toValue() const;

 private:
  // A short label is its own key: its bytes, then its length. A longer one's key is a hash with the top bit set.
  static constexpr size_t kLongestInline = 7;
  struct Slot {
    uint64_t key = 0;
    int32_t code = kAbsent;
  };

  static uint64_t keyOf(std::string_view label);
  size_t homeOf(uint64_t key) const { return ((key ^ key >> 29) * 0x9E3779B97F4A7C15) >> shift_; }
  size_t slotOf(uint64_t key, std::string_view wanted) const {
    for (size_t at = homeOf(key);; at = (at + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[at];
      if (slot.code == kAbsent) return at;
      if (slot.key == key && (wanted.size() <= kLongestInline || label(slot.code) == wanted)) return at;
    }
  }
  int32_t insert(std::string_view label);

  Buffer text_;
  std::vector<size_t> offsets_{0};
  std::vector<Slot> slots_;
  int shift_;
};

}  // namespace blockfit
