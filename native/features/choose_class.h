#pragma once

#include <algorithm>
#include <span>

namespace blockfit {

// The first class with the largest probability / threshold; without thresholds, with the largest raw score.
inline size_t chooseClass(std::span<const double> raw, std::span<const double> probabilities,
                          std::span<const double> thresholds) {
  if (thresholds.empty()) return static_cast<size_t>(std::ranges::max_element(raw) - raw.begin());
  size_t best = 0;
  double top = -1;
  for (size_t label = 0; label < thresholds.size(); ++label) {
    if (const double scaled = probabilities[label] / thresholds[label]; scaled > top) {
      top = scaled;
      best = label;
    }
  }
  return best;
}

}  // namespace blockfit
