#include "trees/tree.h"

namespace blockfit::trees {

Value Tree::toValue() const {
  return Value::object({{"number", number},
                        {"weight", weight},
                        {"center", center},
                        {"radius", radius},
                        {"nodes", Value::bytes(Buffer(nodes.data(), nodes.size() * sizeof(Node)))},
                        {"sides", Value::array(sides)}});
}

Tree Tree::parse(const Value& value, const Binning& binning) {
  Tree tree{value["number"].count(), value["weight"].number(), value["center"].number(), value["radius"].number()};
  const std::span<const uint8_t> bytes = value["nodes"].span<uint8_t>();
  require(!bytes.empty() && bytes.size() % sizeof(Node) == 0, "whole nodes");
  tree.nodes.resize(bytes.size() / sizeof(Node));
  std::memcpy(tree.nodes.data(), bytes.data(), bytes.size());
  tree.sides = toVector<uint8_t>(value["sides"]);
  for (size_t index = 0; index < tree.nodes.size(); ++index) {
    const Node& node = tree.nodes[index];
    if (node.isLeaf()) continue;
    const auto slot = static_cast<size_t>(node.slot);
    const auto left = static_cast<size_t>(node.left);
    require(slot < binning.features().size() && left > index && left < tree.nodes.size() - 1 && node.cut >= 0,
            "a node within its tree");
    require(!binning.features()[slot].categorical ||
                static_cast<size_t>(node.cut) + binning.cells(slot) <= tree.sides.size(),
            "a side for each category");
  }
  return tree;
}

}  // namespace blockfit::trees
