#include "trees/leaf_finder.h"

#include <cmath>
#include <limits>

#include "stats/numbers.h"
#include "trees/tree.h"

namespace blockfit::trees {

LeafFinder::LeafFinder(const Value& forest) : sides_(toVector<uint8_t>(forest["sides"])) {
  std::vector<int32_t> used = toVector<int32_t>(forest["feature"]);
  const size_t nodes = used.size();
  require(forest["right"].span<int32_t>().size() == nodes && forest["threshold"].span<double>().size() == nodes &&
              forest["otherLeft"].span<uint8_t>().size() == nodes &&
              forest["sideStarts"].span<int32_t>().size() == nodes + 1,
          "an entry for each node");
  std::erase_if(used, [](int32_t feature) { return feature < 0; });
  std::ranges::sort(used);
  used.erase(std::ranges::unique(used).begin(), used.end());
  tiler_ = FeatureTiler(std::move(used), forest["numFeatures"].count());
  const auto starts = forest["treeStarts"].span<int32_t>();
  for (size_t tree = 0; tree + 1 < starts.size(); ++tree) {
    const auto end = static_cast<size_t>(starts[tree + 1]);
    require(static_cast<size_t>(starts[tree]) == origins_.size() && origins_.size() < end && end <= nodes,
            "trees that follow each other");
    addTree(forest, origins_.size(), end);
  }
  require(origins_.size() == nodes, "every node to be in a tree");
}

// Lays the tree out level by level, so that siblings are neighbours.
void LeafFinder::addTree(const Value& forest, size_t first, size_t end) {
  const auto features = forest["feature"].span<int32_t>();
  const auto rights = forest["right"].span<int32_t>();
  const auto thresholds = forest["threshold"].span<double>();
  const auto otherLeft = forest["otherLeft"].span<uint8_t>();
  const auto sideStarts = forest["sideStarts"].span<int32_t>();
  const bool strict = forest["strict"].flag();
  TreeShape& shape = trees_.emplace_back(TreeShape{static_cast<uint32_t>(first)});
  origins_.push_back(static_cast<int32_t>(first));
  for (size_t place = first, levelEnd = first + 1; place < origins_.size(); ++place) {
    if (place == levelEnd) {
      ++shape.depth;
      levelEnd = origins_.size();
    }
    const auto node = static_cast<size_t>(origins_[place]);
    if (features[node] < 0) {
      branches_.push_back({std::numeric_limits<double>::quiet_NaN(), 0, static_cast<uint32_t>(place) - 1});
      details_.push_back({});
      continue;
    }
    const auto right = static_cast<size_t>(rights[node]);
    require(right > node + 1 && right < end && origins_.size() + 2 <= end, "children within their tree");
    require(sideStarts[node] >= 0 && sideStarts[node] <= sideStarts[node + 1] &&
                static_cast<size_t>(sideStarts[node + 1]) <= sides_.size(),
            "sides that exist");
    const double lowest = -std::numeric_limits<double>::infinity();
    branches_.push_back(
        {strict ? std::nextafter(thresholds[node], lowest) : thresholds[node],
         static_cast<uint32_t>(tiler_.slotOf(static_cast<size_t>(features[node]))) * uint32_t{kTileRows},
         static_cast<uint32_t>(origins_.size())});
    details_.push_back({static_cast<uint32_t>(sideStarts[node]),
                        static_cast<uint32_t>(sideStarts[node + 1] - sideStarts[node]), otherLeft[node] != 0});
    shape.hasCategories = shape.hasCategories || details_.back().categories != 0;
    shape.sendsMissingLeft = shape.sendsMissingLeft || otherLeft[node] != 0;
    origins_.insert(origins_.end(), {static_cast<int32_t>(node + 1), rights[node]});
  }
}

void LeafFinder::load(const Column& vectors, size_t first, std::string_view where, Tile& tile) const {
  const VectorReader reader(vectors);
  tile.values.resize(tiler_.tileSize());
  tile.rows = std::min(kTileRows, vectors.length - first);
  for (size_t row = 0; row < tile.rows; ++row) {
    if (!reader.isValid(first + row)) throw mismatch("INVALID_DATA", where, "a vector", "null", kFillOrDrop);
    const VectorView vector = reader[first + row];
    if (vector.size != tiler_.vectorSize()) {
      throw mismatch("INVALID_DATA", where, concat("a vector of size ", tiler_.vectorSize()),
                     concat("size ", vector.size), "Build it from the columns that the model was fitted on.");
    }
    tiler_.place(vector, row, tile.values.data());
  }
  tile.hasMissing = !allFinite(tile.values.data(), tile.values.size());
}

bool LeafFinder::goesLeft(uint32_t node, double value) const {
  const Detail& detail = details_[node];
  if (detail.categories == 0) return std::isnan(value) ? detail.otherLeft : value <= branches_[node].threshold;
  if (!(value >= 0 && value < detail.categories) || value != static_cast<uint32_t>(value)) return detail.otherLeft;
  const uint8_t side = sides_[detail.firstSide + static_cast<uint32_t>(value)];
  return side == kAbsent ? detail.otherLeft : side == kLeft;
}

// Several rows descend in step and without branches, so that their loads overlap.
template <class GoesLeft>
void LeafFinder::descend(const TreeShape& tree, const Tile& tile, TileLeaves& leaves, GoesLeft goesLeft) const {
  constexpr size_t kAbreast = 8;
  const Branch* branches = branches_.data();
  for (size_t first = 0; first < tile.rows; first += kAbreast) {
    const double* values = tile.values.data() + first;
    std::array<uint32_t, kAbreast> nodes;
    nodes.fill(tree.root);
    for (uint32_t level = 0; level < tree.depth; ++level) {
#pragma GCC unroll 8
      for (size_t row = 0; row < kAbreast; ++row) {
        const Branch& branch = branches[nodes[row]];
        nodes[row] = branch.left + (goesLeft(nodes[row], branch, values[branch.tileOffset + row]) ? 0 : 1);
      }
    }
    for (size_t row = 0; row < kAbreast; ++row) leaves[first + row] = origins_[nodes[row]];
  }
}

void LeafFinder::find(size_t tree, const Tile& tile, TileLeaves& leaves) const {
  const TreeShape& shape = trees_[tree];
  if (shape.hasCategories || (tile.hasMissing && shape.sendsMissingLeft)) {
    descend(shape, tile, leaves, [this](uint32_t node, const Branch&, double value) { return goesLeft(node, value); });
  } else {
    descend(shape, tile, leaves,
            [](uint32_t, const Branch& branch, double value) { return value <= branch.threshold; });
  }
}

}  // namespace blockfit::trees
