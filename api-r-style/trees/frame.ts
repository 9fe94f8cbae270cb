// A tree as rpart describes and prints it.
import { setOwn } from "../../bindings/frame/objects.js";
import { formatDoubles, formatSignificant } from "../../bindings/frame/print.js";
import { categoriesOn, forEachNode, isLeaf, Side, statsOf, weightOf } from "../../bindings/learners/trees/forest.js";
import type { CartTrees } from "../../bindings/learners/trees/r-trees.js";
import type { TreeVariable } from "../../bindings/learners/trees/table-rows.js";
import { printable } from "../summary.js";

/** One row of rpart's `frame`. */
export interface RxTreeNode {
  /** The root is 1, and the children of n are 2n and 2n + 1. The first has the lower mean response. */
  readonly node: number;
  /** The condition that leads here from the parent, such as `"Start>=8.5"`; or `"root"`. */
  readonly split: string;
  /** The predictor that the node splits on, or `"<leaf>"`. */
  readonly var: string;
  readonly n: number;
  readonly wt: number;
  /** The sum of squares about the mean, or the loss from predicting one class. */
  readonly dev: number;
  /** The mean; or the number of the predicted class, from 1; or a boosted tree's step. */
  readonly yval: number;
  /** The `cp` at which the node's split is pruned. 0 for a leaf. */
  readonly complexity: number;
  /** For classes: the weight of each, and its probability. */
  readonly counts?: readonly number[];
  readonly yprob?: readonly number[];
}

/** One row of rpart's `splits`. */
export interface RxTreeSplit {
  readonly node: number;
  readonly var: string;
  /** The fall in impurity times weight for classes, and the share of `dev` that goes for numbers; over the cost. */
  readonly improve: number;
  /** For a number: the cut point, and -1 if the values below it go to the first child, or 1 if to the second. */
  readonly index?: number;
  readonly ncat?: -1 | 1;
  /** For a factor: the levels that go to each child. Any other was absent from the node, and follows the majority. */
  readonly levels?: readonly [readonly string[], readonly string[]];
}

/** A tree in rpart's terms. It prints as rpart's does. */
export interface RxTree {
  /** Each node, then its first child's subtree, then its second's. */
  readonly frame: readonly RxTreeNode[];
  readonly splits: readonly RxTreeSplit[];
}

export interface DescribedTrees extends CartTrees {
  readonly response: TreeVariable;
  readonly predictors: readonly TreeVariable[];
  readonly cost?: readonly number[] | undefined;
}

const DIGITS = 7;

/** As R's does, it scales and then rounds halves to even. */
function signif(number: number): number {
  const scale = 10 ** (DIGITS - 1 - Math.floor(Math.log10(Math.abs(number))));
  const rounded = Math.round(number * scale);
  return Number.isFinite(scale)
    ? (rounded - number * scale === 0.5 ? rounded - Math.abs(rounded % 2) : rounded) / scale
    : number;
}

/** Under the prior. */
export function classProbabilities({ forest, priorFactors }: CartTrees, node: number): number[] {
  const weights = Array.from(statsOf(forest, node), (weight, label) => weight * priorFactors[label]!);
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight && weight / total);
}

function improvement({ forest, gainFactors, cost }: DescribedTrees, node: number): number {
  const weight = forest.numClasses
    ? statsOf(forest, node).reduce((sum, one, label) => sum + one * gainFactors[label]!, 0)
    : weightOf(forest, node);
  return (forest.gain[node]! * weight) / (cost?.[forest.feature[node]!] ?? 1);
}

/** The improvements of each predictor's splits, summed, the largest first. */
export function importanceOf(trees: DescribedTrees, divisor: number = 1): Record<string, number> {
  const { forest, predictors } = trees;
  const sums = predictors.map(() => 0);
  forEachNode(forest, (node) => isLeaf(forest, node) || (sums[forest.feature[node]!]! += improvement(trees, node)));
  const byName: Record<string, number> = {};
  for (const [at, sum] of [...sums.entries()].sort(([, a], [, b]) => b - a))
    setOwn(byName, predictors[at]!.name, sum / divisor);
  return byName;
}

/** The split, and the conditions of the engine's left and right children. */
function describeSplit(trees: DescribedTrees, at: number, node: number): [RxTreeSplit, string, string] {
  const { forest, assessment } = trees;
  const { name, levels, ordered } = trees.predictors[forest.feature[at]!]!;
  const [threshold, rightFirst] = [forest.threshold[at]!, assessment.rightFirst[at] === 1];
  const split = { node, var: name, improve: improvement(trees, at) / (forest.numClasses ? 1 : assessment.risk[at]!) };
  if (!levels) {
    const cut = formatSignificant(threshold, DIGITS);
    return [{ ...split, index: threshold, ncat: rightFirst ? 1 : -1 }, `${name}< ${cut}`, `${name}>=${cut}`];
  }
  const [left, right] = [Side.left, Side.right].map((side) =>
    ordered
      ? levels.filter((_, code) => code < threshold === (side === Side.left))
      : categoriesOn(forest, at, side).map((code) => levels[code]!),
  ) as [string[], string[]];
  return [
    { ...split, levels: rightFirst ? [right, left] : [left, right] },
    `${name}=${left.join(",")}`,
    `${name}=${right.join(",")}`,
  ];
}

export function printFrame(frame: readonly RxTreeNode[], levels: readonly string[] | undefined): string {
  const rounded = (field: "dev" | "yval"): string[] => formatDoubles(frame.map((row) => signif(row[field])));
  const aligned = (texts: readonly string[]): string[] => {
    const width = texts.reduce((widest, text) => Math.max(widest, text.length), 0);
    return texts.map((text) => text.padStart(width));
  };
  const [numbers, devs, means] = [frame.map(({ node }) => String(node)), rounded("dev"), rounded("yval")].map(aligned);
  const classes = frame[0]!.yprob?.length ?? 0;
  const all = frame.flatMap(({ yprob = [] }) => yprob);
  const shares = classes < 5 ? formatDoubles(all) : all.map((share) => formatSignificant(share, 2));
  const lines = frame.map(({ node, split, n, yval, var: name }, at) => {
    const value = classes
      ? `${levels![yval - 1]} (${shares.slice(at * classes, (at + 1) * classes).join(" ")})`
      : means![at];
    const indent = "  ".repeat(Math.floor(Math.log2(node)));
    return `${indent}${numbers![at]}) ${split} ${n} ${devs![at]} ${value} ${name === "<leaf>" ? "*" : " "}`;
  });
  const legend = `node), split, n, ${classes ? "loss, yval, (yprob)" : "deviance, yval"}`;
  return [`n= ${frame[0]!.n} `, "", legend, "      * denotes terminal node", "", ...lines].join("\n");
}

export function describeTree(trees: DescribedTrees, tree: number): RxTree {
  const { forest, assessment } = trees;
  const root = forest.treeStarts[tree]!;
  const frame: RxTreeNode[] = [];
  const splits: RxTreeSplit[] = [];
  const visit = (at: number, node: number, split: string): void => {
    const leaf = isLeaf(forest, at);
    frame.push({
      node,
      split,
      var: leaf ? "<leaf>" : trees.predictors[forest.feature[at]!]!.name,
      n: forest.rows[at]!,
      wt: weightOf(forest, at),
      dev: assessment.risk[at]!,
      yval: forest.prediction[at]! + (forest.numClasses ? 1 : 0),
      complexity: leaf ? 0 : assessment.complexity[at]! / assessment.risk[root]!,
      ...(forest.numClasses > 0 && { counts: [...statsOf(forest, at)], yprob: classProbabilities(trees, at) }),
    });
    if (leaf) return;
    const [described, left, right] = describeSplit(trees, at, node);
    splits.push(described);
    const children = [
      [at + 1, left],
      [forest.right[at]!, right],
    ] as const;
    for (const [place, [child, label]] of (assessment.rightFirst[at] ? children.toReversed() : children).entries()) {
      visit(child, 2 * node + place, label);
    }
  };
  visit(root, 1, "root");
  return printable({ frame, splits }, () => printFrame(frame, trees.response.levels));
}
