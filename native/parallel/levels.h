#pragma once

#include <memory>
#include <vector>

#include "block/column.h"

namespace blockfit {

// One column's levels over all splits so far. Splits are taken in order, so levels follow first appearance.
class MergedLevels {
 public:
  using Codes = std::shared_ptr<const std::vector<int32_t>>;

  explicit MergedLevels(const Field& field) : current_(field.levels) {}

  // Adds a split's labels, and gives the merged code for each of its own.
  Codes merge(const std::shared_ptr<const Dictionary>& local);

  // Does not change afterwards; null if the column is not a factor.
  const std::shared_ptr<const Dictionary>& snapshot();

 private:
  std::shared_ptr<const Dictionary> current_;
  // Replaces `current_` from the first new label until the next snapshot.
  std::shared_ptr<Dictionary> growing_;
  // The splits of an XDF file share one dictionary, which need not be merged again.
  std::shared_ptr<const Dictionary> lastLocal_;
  Codes lastCodes_;
};

// For each column, its labels or null.
Value levelsToValue(std::vector<MergedLevels>& levels);

}  // namespace blockfit
