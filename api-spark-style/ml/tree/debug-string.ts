import { categoriesOn, type Forest, isLeaf, Side, sidesOf } from "../../../bindings/learners/trees/forest.js";
import { javaNumber } from "../../../bindings/sql/functions/literal.js";

function conditions(forest: Forest, node: number): [left: string, right: string] {
  const feature = `feature ${forest.feature[node]}`;
  if (sidesOf(forest, node).length === 0) {
    const threshold = javaNumber(forest.threshold[node]!);
    return [`${feature} <= ${threshold}`, `${feature} > ${threshold}`];
  }
  const set = categoriesOn(forest, node, Side.left).map((category) => javaNumber(category));
  return [`${feature} in {${set.join(",")}}`, `${feature} not in {${set.join(",")}}`];
}

/** The subtree at `node` as Spark prints it, a line for each branch and leaf. */
export function describeSubtree(forest: Forest, node: number, indent: number): string {
  const margin = " ".repeat(indent);
  if (isLeaf(forest, node)) return `${margin}Predict: ${javaNumber(forest.prediction[node]!)}\n`;
  const [left, right] = conditions(forest, node);
  return (
    `${margin}If (${left})\n${describeSubtree(forest, node + 1, indent + 1)}` +
    `${margin}Else (${right})\n${describeSubtree(forest, forest.right[node]!, indent + 1)}`
  );
}

export function describeEnsemble(forest: Forest): string {
  const describeTree = (weight: number, tree: number): string =>
    `  Tree ${tree} (weight ${javaNumber(weight)}):\n${describeSubtree(forest, forest.treeStarts[tree]!, 4)}`;
  return Array.from(forest.treeWeights, describeTree).join("");
}
