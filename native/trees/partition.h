#pragma once

#include "trees/tree.h"

namespace blockfit::trees {

// A chunk's rows at one node: a range of the chunk's `order`, ascending.
struct Segment {
  int32_t node;
  uint16_t begin;
  uint16_t end;
  // Whether the tree learns from these rows.
  bool drawn;
};

using RowList = std::span<const uint16_t>;

// A chunk's rows, grouped by the node that they have reached. It borrows the positions and the segments.
class Partition {
 public:
  Partition(const Chunk& chunk, uint16_t* order, std::vector<Segment>& segments)
      : chunk_(chunk), order_(order), segments_(segments) {}

  // Puts every row at the root. Those whose count is not zero are drawn; without counts, all are.
  void reset(const uint8_t* counts = nullptr);

  // Takes the drawn rows, and perhaps the others, down to the leaves that the tree has now.
  void descend(const Tree& tree, bool onlyDrawn);

  const std::vector<Segment>& segments() const { return segments_; }
  RowList rows(const Segment& segment) const { return {order_ + segment.begin, order_ + segment.end}; }

 private:
  void descendFrom(const Tree& tree, Segment segment);

  const Chunk& chunk_;
  uint16_t* order_;
  std::vector<Segment>& segments_;
};

}  // namespace blockfit::trees
