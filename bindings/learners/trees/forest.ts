// A fitted tree model, as plain arrays.

/** Where a category goes at a split. An absent one was not among the node's rows, and follows `otherLeft`. */
export const Side = { right: 0, left: 1, absent: 2 } as const;

/**
 * The nodes of all trees are numbered together, each tree's in preorder as Spark saves them: a split's left child is
 * the next node. From `feature` on, an array has an entry for each node unless it says otherwise.
 */
export interface Forest {
  readonly numFeatures: number;
  /** 0 for regression trees, which boosted trees always are. */
  readonly numClasses: number;
  /** Whether a value must be below a threshold to go left, as in R, or may equal it, as in Spark. */
  readonly strict: boolean;
  /** Each tree's root, and then the number of nodes. */
  readonly treeStarts: Int32Array;
  readonly treeWeights: Float64Array;
  /** -1 at a leaf. */
  readonly feature: Int32Array;
  /** The right child, or -1. */
  readonly right: Int32Array;
  readonly threshold: Float64Array;
  /** 1 if NaN, or a value that is none of the split's categories, goes left. */
  readonly otherLeft: Uint8Array;
  /** Where each node's `sides` start, and then their number. Only a categorical split has any. */
  readonly sideStarts: Int32Array;
  /** A {@link Side} for each category of each categorical split. */
  readonly sides: Uint8Array;
  /** The class, the mean, or a boosted leaf's step. */
  readonly prediction: Float64Array;
  readonly impurity: Float64Array;
  /** The fall in impurity for each unit of the node's weight; -1 at a leaf. */
  readonly gain: Float64Array;
  /** How many rows reached the node, each as often as it was drawn. */
  readonly rows: Float64Array;
  /** For each node, the weight of each class; or the weight, and the weighted sums of targets and of their squares. */
  readonly stats: Float64Array;
}

export function treeCount(forest: Forest): number {
  return forest.treeWeights.length;
}

export function isLeaf(forest: Forest, node: number): boolean {
  return forest.feature[node]! < 0;
}

export function statsOf({ stats, numClasses }: Forest, node: number): Float64Array {
  const width = numClasses || 3;
  return stats.subarray(node * width, (node + 1) * width);
}

export function weightOf(forest: Forest, node: number): number {
  const { stats, numClasses } = forest;
  if (numClasses === 0) return stats[3 * node]!;
  let weight = 0;
  for (let label = 0; label < numClasses; label++) weight += stats[node * numClasses + label]!;
  return weight;
}

/** Empty unless the node splits on categories. */
export function sidesOf({ sides, sideStarts }: Forest, node: number): Uint8Array {
  return sides.subarray(sideStarts[node], sideStarts[node + 1]);
}

export function categoriesOn(forest: Forest, node: number, side: number): number[] {
  return [...sidesOf(forest, node).entries()].filter(([, own]) => own === side).map(([category]) => category);
}

export function forEachNode(forest: Forest, visit: (node: number, tree: number) => void): void {
  for (let tree = 0; tree < treeCount(forest); tree++) {
    for (let node = forest.treeStarts[tree]!; node < forest.treeStarts[tree + 1]!; node++) visit(node, tree);
  }
}

/** Each node's distance from its root. */
export function nodeDepths(forest: Forest): Int32Array {
  const depths = new Int32Array(forest.feature.length);
  forest.right.forEach((right, node) => {
    if (right >= 0) depths[node + 1] = depths[right] = depths[node]! + 1;
  });
  return depths;
}

/** The nodes of one tree that remain when each split for which `splits` is false becomes a leaf, in order. */
export function remainingNodes(forest: Forest, tree: number, splits: (node: number) => boolean): number[] {
  const nodes: number[] = [];
  for (const pending = [forest.treeStarts[tree]!]; pending.length > 0;) {
    const node = pending.pop()!;
    nodes.push(node);
    if (!isLeaf(forest, node) && splits(node)) pending.push(forest.right[node]!, node + 1);
  }
  return nodes;
}

/** One tree as a forest of its own, with weight 1, and perhaps pruned as by {@link remainingNodes}. */
export function treeOf(forest: Forest, tree: number, splits: (node: number) => boolean = () => true): Forest {
  const nodes = remainingNodes(forest, tree, splits);
  const places = new Map(nodes.map((node, place) => [node, place]));
  const isSplit = (node: number): boolean => places.has(forest.right[node]!);
  const ofNodes = (values: ArrayLike<number>): number[] => nodes.map((node) => values[node]!);
  const ofSplits = (values: ArrayLike<number>, atLeaf: number): number[] =>
    nodes.map((node) => (isSplit(node) ? values[node]! : atLeaf));
  const sides = nodes.map((node) => (isSplit(node) ? [...sidesOf(forest, node)] : []));
  let end = 0;
  return {
    ...forest,
    treeStarts: Int32Array.of(0, nodes.length),
    treeWeights: Float64Array.of(1),
    feature: Int32Array.from(ofSplits(forest.feature, -1)),
    right: Int32Array.from(nodes, (node) => places.get(forest.right[node]!) ?? -1),
    threshold: Float64Array.from(ofSplits(forest.threshold, 0)),
    otherLeft: Uint8Array.from(ofSplits(forest.otherLeft, 0)),
    sideStarts: Int32Array.from([[], ...sides], ({ length }) => (end += length)),
    sides: Uint8Array.from(sides.flat()),
    prediction: Float64Array.from(ofNodes(forest.prediction)),
    impurity: Float64Array.from(ofNodes(forest.impurity)),
    gain: Float64Array.from(ofSplits(forest.gain, -1)),
    rows: Float64Array.from(ofNodes(forest.rows)),
    stats: Float64Array.from(nodes.flatMap((node) => [...statsOf(forest, node)])),
  };
}

/** The fall in weighted impurity that each feature's splits bring, perhaps as a share of each tree's whole fall. */
export function gainsByFeature(forest: Forest, asSharesOfTrees: boolean): Map<number, number> {
  const fall = (node: number): number => (isLeaf(forest, node) ? 0 : forest.gain[node]! * weightOf(forest, node));
  const totals = new Float64Array(treeCount(forest));
  forEachNode(forest, (node, tree) => (totals[tree]! += fall(node)));
  const gains = new Map<number, number>();
  forEachNode(forest, (node, tree) => {
    if (fall(node) === 0) return;
    const feature = forest.feature[node]!;
    gains.set(feature, (gains.get(feature) ?? 0) + fall(node) / (asSharesOfTrees ? totals[tree]! : 1));
  });
  return gains;
}
