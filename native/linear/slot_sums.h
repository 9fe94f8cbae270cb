#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "block/buffer.h"

namespace blockfit {

// A sum for each slot and set. While few terms have been added they are only listed, so that a small split of wide
// data costs by its non-zeros.
class SlotSums {
 public:
  SlotSums(size_t slots, size_t sets) : slots_(slots), sets_(sets) {}

  // Says how many entries the next calls to add() have in all.
  void expect(size_t entries) {
    if (listedSlots_.size() + entries > slots_ / 4) spread();
  }

  // sums[slots[entry]][set] += factors[set] * values[entry]
  // `ahead` more slots must follow, whose sums are fetched meanwhile.
  void add(const uint32_t* slots, const double* values, size_t entries, const double* factors, size_t ahead = 0) {
    auto* sums = sums_.as<double>();
    if (sums_.empty()) {
      listedSlots_.insert(listedSlots_.end(), slots, slots + entries);
      for (size_t entry = 0; entry < entries; ++entry) {
        for (size_t set = 0; set < sets_; ++set) listedTerms_.push_back(factors[set] * values[entry]);
      }
    } else if (sets_ == 1) {
      const double factor = factors[0];
      for (size_t entry = 0; entry < entries; ++entry) {
        __builtin_prefetch(sums + slots[entry + ahead]);
        sums[slots[entry]] += factor * values[entry];
      }
    } else {
      for (size_t entry = 0; entry < entries; ++entry) {
        __builtin_prefetch(sums + slots[entry + ahead] * sets_);
        double* row = sums + slots[entry] * sets_;
        for (size_t set = 0; set < sets_; ++set) row[set] += factors[set] * values[entry];
      }
    }
  }

  void merge(SlotSums& later) {
    if (sums_.empty() && listedSlots_.empty()) {
      std::swap(*this, later);
      return;
    }
    spread();
    later.addTo(sums_.as<double>());
  }

  // Without slot 0.
  Buffer toBuffer() const {
    Buffer sums;
    sums.resize(slots_ * sets_ * sizeof(double), 0);
    addTo(sums.as<double>());
    return {sums.as<double>() + sets_, sums.size() - sets_ * sizeof(double)};
  }

  // False if the length is wrong.
  bool restore(std::span<const double> sums) {
    sums_.resize(sets_ * sizeof(double), 0);
    sums_.append(sums.data(), sums.size_bytes());
    return sums.size() == (slots_ - 1) * sets_;
  }

 private:
  void addTo(double* target) const {
    const std::span<const double> sums = sums_.span<double>();
    for (size_t at = 0; at < sums.size(); ++at) target[at] += sums[at];
    for (size_t entry = 0; entry < listedSlots_.size(); ++entry) {
      for (size_t set = 0; set < sets_; ++set)
        target[listedSlots_[entry] * sets_ + set] += listedTerms_[entry * sets_ + set];
    }
  }

  void spread() {
    if (!sums_.empty()) return;
    Buffer sums;
    sums.resize(slots_ * sets_ * sizeof(double), 0);
    addTo(sums.as<double>());
    sums_ = std::move(sums);
    listedSlots_ = {};
    listedTerms_ = {};
  }

  size_t slots_;
  size_t sets_;
  Buffer sums_;
  std::vector<uint32_t> listedSlots_;
  std::vector<double> listedTerms_;
};

}  // namespace blockfit
