#include "block/dictionary.h"

#include <limits>

namespace blockfit {

constexpr int kFirstSlotBits = 6;

Dictionary::Dictionary() : text_(0), slots_(size_t{1} << kFirstSlotBits), shift_(64 - kFirstSlotBits) {}

Dictionary::Dictionary(const Value& labels) : Dictionary() {
  for (const Value& label : labels.list()) add(label.string());
  require(size() == labels.list().size(), "distinct factor levels");
}

uint64_t Dictionary::keyOf(std::string_view label) {
  if (label.size() <= kLongestInline) {
    uint64_t key = uint64_t{label.size()} << 56;
    for (size_t i = 0; i < label.size(); ++i) key |= uint64_t{static_cast<uint8_t>(label[i])} << (8 * i);
    return key;
  }
  uint64_t hash = label.size();
  const auto mix = [&](size_t at) {
    hash = (hash ^ load<uint64_t>(label.data() + at)) * 0xD6E8FEB86659FD93;
    hash ^= hash >> 32;
  };
  for (size_t at = 0; at + 8 < label.size(); at += 8) mix(at);
  mix(label.size() - 8);
  return hash | uint64_t{1} << 63;
}

int32_t Dictionary::insert(std::string_view label) {
  if (size() == std::numeric_limits<int32_t>::max()) {
    throw Error("LIMIT_EXCEEDED", "A factor has more than 2,147,483,647 levels. Read the column as character.");
  }
  // A collision costs a mispredicted branch on every row with that label, so small tables stay very sparse.
  const size_t slotsPerLabel = size() < 1024 ? 8 : 2;
  if ((size() + 1) * slotsPerLabel > slots_.size()) {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(slots_.size() * 2));
    --shift_;
    for (const Slot& slot : old) {
      if (slot.code != kAbsent) slots_[slotOf(slot.key, this->label(slot.code))] = slot;
    }
  }
  const auto code = static_cast<int32_t>(size());
  const uint64_t key = keyOf(label);
  slots_[slotOf(key, label)] = {key, code};
  text_.append(label);
  offsets_.push_back(text_.size());
  return code;
}

std::vector<int32_t> Dictionary::merge(const Dictionary& other) {
  std::vector<int32_t> codes(other.size());
  for (size_t code = 0; code < codes.size(); ++code) codes[code] = add(other.label(code));
  return codes;
}

Value Dictionary::toValue() const {
  Value::List labels;
  labels.reserve(size());
  for (size_t code = 0; code < size(); ++code) labels.emplace_back(label(code));
  return labels;
}

}  // namespace blockfit
