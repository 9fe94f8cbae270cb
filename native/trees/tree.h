#pragma once

#include <vector>

#include "trees/binning.h"

namespace blockfit::trees {

// Where a category goes. An absent one was not among the node's rows, and goes where missing values do.
enum Side : uint8_t { kRight, kLeft, kAbsent };

struct Node {
  // The slot of the feature that it splits on, or -1 for a leaf.
  int32_t slot = -1;
  // The right child follows the left.
  int32_t left = 0;
  // For a continuous feature, the last bin that goes left; for a categorical one, where its sides start.
  int32_t cut = 0;
  int32_t missingLeft = 0;
  // The mean target, or the class; in a finished boosted tree, the step that it proposes.
  double value = 0;

  bool isLeaf() const { return slot < 0; }
};

// A tree over bins, perhaps still growing: what a sweep needs to know of it.
struct Tree {
  // Its place in the ensemble, which decides its rows and its targets.
  size_t number = 0;
  double weight = 1;
  // Its targets lie within `radius` of `center`.
  double center = 0;
  double radius = 1;
  std::vector<Node> nodes{1};
  std::vector<uint8_t> sides;

  Value toValue() const;
  // Checks every position, since the value may have crossed a network.
  static Tree parse(const Value& value, const Binning& binning);
};

}  // namespace blockfit::trees
