#pragma once

#include "trees/sweep.h"

namespace blockfit::trees {

// Runs each sweep as a pass of the "treeSweep" kernel, wherever the host's compute context puts it. That kernel keeps
// nothing between passes: it bins each block again, and takes its rows down every tree from the root.
class RemoteRows final : public Rows {
 public:
  // `pass` takes the kernel's parameter `sweep` and gives the merged state.
  explicit RemoteRows(Value::Function pass) : pass_(std::move(pass)) {}

  Tally run(const Sweep& sweep) override;

 private:
  Value::Function pass_;
};

}  // namespace blockfit::trees
