#pragma once

#include "parallel/job.h"
#include "trees/crew.h"
#include "trees/split_scanner.h"
#include "trees/sweep.h"

namespace blockfit::trees {

// What a model says of a node, beyond what routes rows.
struct NodeFacts {
  double rows = 0;
  double weight = 0;
  double mean = 0;
  // The weighted sum of squares about the mean.
  double spread = 0;
  double impurity = 0;
  double gain = 0;
  double threshold = 0;
  // The weighted sum of the loss's second derivative.
  double curvature = 0;
  // See complexity.h. rpart lists the child with the lower mean first.
  double risk = 0;
  double complexity = 0;
  bool rightFirst = false;
};

struct GrownTree {
  Tree tree;
  std::vector<NodeFacts> facts;
  // For each node, the weight of each class.
  std::vector<double> classWeights;
};

struct Growth {
  const Problem& problem;
  const Rules& rules;
  Rows& rows;
  Job& job;
  Crew& crew;
  // How many lanes of histograms a sweep may fill. A level that needs more takes several sweeps.
  size_t laneBudget;
};

// Grows these trees, which have only a root, together: a sweep serves a level of each.
std::vector<GrownTree> growTrees(const Growth& growth, std::vector<Tree> roots, std::span<const Tree> earlier = {});

}  // namespace blockfit::trees
