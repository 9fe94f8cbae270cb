// A forest's nodes as the rows that Spark saves: each tree's are numbered from 0 in preorder.
import { MOST_BINS } from "../../../../bindings/learners/trees/binned-data.js";
import {
  categoriesOn,
  type Forest,
  isLeaf,
  Side,
  sidesOf,
  statsOf,
} from "../../../../bindings/learners/trees/forest.js";
import { invalidArgument } from "../../../../bindings/support/check.js";

export const NODE_FIELDS: string =
  "id: int, prediction: double, impurity: double, impurityStats: array<double>, rawCount: bigint, gain: double, " +
  "leftChild: int, rightChild: int, split: struct<featureIndex: int, leftCategoriesOrThreshold: array<double>, numCategories: int>";

export interface NodeRow {
  readonly id: number;
  readonly prediction: number;
  readonly impurity: number;
  readonly impurityStats: ArrayLike<number>;
  /** Spark 2 has none, and later ones save -1 for a model that they loaded from it. */
  readonly rawCount: number | null;
  readonly gain: number;
  readonly leftChild: number;
  readonly rightChild: number;
  readonly split: {
    readonly featureIndex: number;
    readonly leftCategoriesOrThreshold: readonly number[];
    /** -1 for a continuous feature. */
    readonly numCategories: number;
  };
}

const MOST_DEPTH = 30;
const REGRESSION_STATS = 3;

export function* nodeRows(forest: Forest, tree: number): Generator<NodeRow> {
  const root = forest.treeStarts[tree]!;
  for (let node = root; node < forest.treeStarts[tree + 1]!; node++) {
    const [id, splits, categories] = [node - root, !isLeaf(forest, node), sidesOf(forest, node).length];
    const test = categories > 0 ? categoriesOn(forest, node, Side.left) : splits ? [forest.threshold[node]!] : [];
    yield {
      id,
      prediction: forest.prediction[node]!,
      impurity: forest.impurity[node]!,
      impurityStats: statsOf(forest, node),
      rawCount: Math.round(forest.rows[node]!),
      gain: forest.gain[node]!,
      leftChild: splits ? id + 1 : -1,
      rightChild: splits ? forest.right[node]! - root : -1,
      split: { featureIndex: forest.feature[node]!, leftCategoriesOrThreshold: test, numCategories: categories || -1 },
    };
  }
}

export type ForestShape = Pick<Forest, "numFeatures" | "numClasses" | "treeWeights">;

function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

/** Throws unless the nodes, in order of id, are one whole tree in preorder. */
function checkTree(tree: number, nodes: readonly NodeRow[], { numFeatures, numClasses }: ForestShape): void {
  const pending = [{ id: 0, depth: 0 }];
  nodes.forEach(({ id, leftChild, rightChild, impurityStats, split }, place) => {
    const need = (holds: boolean, wanted: string, found: number | undefined): void => {
      if (!holds) throw invalidArgument(`tree ${tree}, node ${place}`, wanted, found);
    };
    const next = pending.pop();
    need(id === place, `the id ${place}`, id);
    need(next?.id === place, "a parent that names it", next?.id);
    const width = numClasses || REGRESSION_STATS;
    need(impurityStats.length === width, `${width} impurityStats`, impurityStats.length);
    if (leftChild === -1) return;
    need(next!.depth < MOST_DEPTH, `a depth of at most ${MOST_DEPTH}`, next!.depth + 1);
    pending.push({ id: rightChild, depth: next!.depth + 1 }, { id: leftChild, depth: next!.depth + 1 });
    const { featureIndex, leftCategoriesOrThreshold: test, numCategories } = split;
    need(isIndex(featureIndex, numFeatures), `a feature below ${numFeatures}`, featureIndex);
    if (numCategories === -1) return need(test.length === 1, "one threshold", test.length);
    need(isIndex(numCategories - 1, MOST_BINS), `from 1 to ${MOST_BINS} categories`, numCategories);
    const stray = test.find((category) => !isIndex(category, numCategories));
    need(stray === undefined, `categories below ${numCategories}`, stray);
  });
  if (pending.length > 0) throw invalidArgument(`tree ${tree}`, `node ${pending.at(-1)!.id}`, undefined);
}

function weightOf({ impurityStats }: NodeRow, numClasses: number): number {
  return numClasses === 0 ? impurityStats[0]! : Array.from(impurityStats).reduce((sum, weight) => sum + weight, 0);
}

/** Spark saves -1 for some leaves, and computes their variance when it is asked for. */
function impurityOf({ impurity, impurityStats }: NodeRow, numClasses: number): number {
  if (impurity >= 0 || numClasses > 0) return impurity;
  const [weight, sum, squares] = Array.from(impurityStats) as [number, number, number];
  return weight && (squares - (sum * sum) / weight) / weight;
}

/** `trees` has each tree's nodes, in any order. */
export function forestOf(trees: NodeRow[][], shape: ForestShape): Forest {
  trees.forEach((nodes, tree) =>
    checkTree(
      tree,
      nodes.sort((a, b) => a.id - b.id),
      shape,
    ),
  );
  const { numClasses } = shape;
  const nodes = trees.flat();
  const splits = (node: NodeRow): boolean => node.leftChild !== -1;
  const categories = (node: NodeRow): number => (splits(node) ? Math.max(node.split.numCategories, 0) : 0);
  const starts = (sizes: readonly number[]): Int32Array => {
    let end = 0;
    return Int32Array.from([0].concat(sizes), (size) => (end += size));
  };
  const doubles = (value: (node: NodeRow) => number): Float64Array => new Float64Array(nodes.map(value));

  const sideStarts = starts(nodes.map(categories));
  const [sides, otherLeft] = [new Uint8Array(sideStarts.at(-1)!), new Uint8Array(nodes.length)];
  const width = numClasses || REGRESSION_STATS;
  const stats = new Float64Array(nodes.length * width);
  nodes.forEach((node, at) => {
    stats.set(node.impurityStats, at * width);
    if (categories(node) === 0) return;
    const left = node.split.leftCategoriesOrThreshold;
    for (const category of left) sides[sideStarts[at]! + category] = Side.left;
    // Spark tests for the smaller set, so a value that is no category goes with the larger.
    otherLeft[at] = Number(left.length > Math.floor(categories(node) / 2));
  });
  return {
    ...shape,
    strict: false,
    treeStarts: starts(trees.map(({ length }) => length)),
    feature: new Int32Array(nodes.map((node) => (splits(node) ? node.split.featureIndex : -1))),
    right: new Int32Array(nodes.map((node, at) => (splits(node) ? at - node.id + node.rightChild : -1))),
    threshold: doubles((node) => (splits(node) && !categories(node) ? node.split.leftCategoriesOrThreshold[0]! : 0)),
    otherLeft,
    sideStarts,
    sides,
    prediction: doubles((node) => node.prediction),
    impurity: doubles((node) => impurityOf(node, numClasses)),
    gain: doubles((node) => (splits(node) ? node.gain : -1)),
    rows: doubles((node) => ((node.rawCount ?? -1) < 0 ? weightOf(node, numClasses) : node.rawCount!)),
    stats,
  };
}
