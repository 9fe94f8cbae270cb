// Trees as the RDD API holds and saves them. A saved node's id is its place in a full binary tree, from 1.
import { MOST_BINS } from "../../bindings/learners/trees/binned-data.js";
import {
  categoriesOn,
  type Forest,
  isLeaf,
  Side,
  sidesOf,
  statsOf,
  treeCount,
  weightOf,
} from "../../bindings/learners/trees/forest.js";
import { damaged } from "../ml/persistence/saved-folder.js";
import type { SavedTable } from "../ml/persistence/saved-tables.js";
import type { TableContents } from "../ml/persistence/write-folder.js";
import type { Algo } from "./strategy.js";

export interface Trees {
  readonly algo: Algo;
  /** The format keeps no counts, so a loaded forest's `rows` and `stats` are empty. */
  readonly forest: Forest;
  /** Nor does it keep the vectors' size. Then the forest's `numFeatures` is only the least that its splits need. */
  readonly knowsSize: boolean;
  /** For each node, the share of its rows in the class that it predicts; -1 in a regression tree. */
  readonly shares: Float64Array;
}

export function trainedTrees(forest: Forest, algo: Algo): Trees {
  const shares = forest.prediction.map((label, node) =>
    forest.numClasses > 0 ? statsOf(forest, node)[label]! / weightOf(forest, node) || 0 : -1,
  );
  return { algo, forest, knowsSize: true, shares };
}

const SCHEMA = `treeId INT, nodeId INT, predict STRUCT<predict: DOUBLE, prob: DOUBLE>, impurity DOUBLE, isLeaf BOOLEAN,
  split STRUCT<feature: INT, threshold: DOUBLE, featureType: INT, categories: ARRAY<DOUBLE>>,
  leftNodeId INT, rightNodeId INT, infoGain DOUBLE`;
const OF_SPLITS = ["split", "leftNodeId", "rightNodeId", "infoGain"];
const CATEGORICAL = 1;
const MOST_DEPTH = 30;

interface StoredNode {
  readonly treeId: number;
  readonly nodeId: number;
  readonly predict: { readonly predict: number; readonly prob: number };
  readonly impurity: number;
  readonly isLeaf: boolean;
  readonly split?: {
    readonly feature: number;
    readonly threshold: number;
    readonly featureType: number;
    readonly categories: readonly number[];
  } | null;
  readonly leftNodeId?: number | null;
  readonly rightNodeId?: number | null;
  readonly infoGain?: number | null;
}

function* storedNodes({ forest, shares }: Trees): Generator<StoredNode> {
  for (let treeId = 0; treeId < treeCount(forest); treeId++) {
    for (const pending = [{ node: forest.treeStarts[treeId]!, nodeId: 1 }]; pending.length > 0;) {
      const { node, nodeId } = pending.pop()!;
      const predict = { predict: forest.prediction[node]!, prob: shares[node]! };
      const common = { treeId, nodeId, predict, impurity: forest.impurity[node]!, isLeaf: isLeaf(forest, node) };
      if (common.isLeaf) {
        yield common;
        continue;
      }
      const featureType = Number(sidesOf(forest, node).length > 0);
      const threshold = featureType === CATEGORICAL ? 0 : forest.threshold[node]!;
      const split = {
        feature: forest.feature[node]!,
        threshold,
        featureType,
        categories: categoriesOn(forest, node, Side.left),
      };
      yield { ...common, split, leftNodeId: 2 * nodeId, rightNodeId: 2 * nodeId + 1, infoGain: forest.gain[node]! };
      pending.push({ node: forest.right[node]!, nodeId: 2 * nodeId + 1 }, { node: node + 1, nodeId: 2 * nodeId });
    }
  }
}

export function nodeTable(trees: Trees): TableContents {
  return { schema: SCHEMA, rows: storedNodes(trees) };
}

function isSound({ isLeaf, split }: StoredNode): boolean {
  const isCategory = (value: number): boolean => Number.isInteger(value) && value >= 0 && value < MOST_BINS;
  return isLeaf || (!!split && split.feature >= 0 && split.categories.every(isCategory));
}

/** All trees' nodes in preorder, with each split's right child and each tree's start. */
function inPreorder(table: SavedTable, count: number): { nodes: StoredNode[]; right: number[]; starts: number[] } {
  const rows = table.rows<StoredNode>(SCHEMA, OF_SPLITS);
  const unused = new Map(rows.map((row) => [`${row.treeId} ${row.nodeId}`, row]));
  const [nodes, right, starts]: [StoredNode[], number[], number[]] = [[], [], [0]];
  const visit = (tree: number, id: number | null | undefined, depth: number): void => {
    const node = unused.get(`${tree} ${id}`);
    if (!node || !isSound(node) || depth > MOST_DEPTH)
      throw damaged(table.url, `node ${id} of tree ${tree} is missing or wrong`);
    unused.delete(`${tree} ${id}`);
    const place = nodes.push(node) - 1;
    right.push(-1);
    if (node.isLeaf) return;
    visit(tree, node.leftNodeId, depth + 1);
    right[place] = nodes.length;
    visit(tree, node.rightNodeId, depth + 1);
  };
  for (let tree = 0; tree < count; tree++) {
    visit(tree, 1, 0);
    starts.push(nodes.length);
  }
  if (count === 0 || nodes.length !== rows.length)
    throw damaged(table.url, `its nodes are not those of ${count} tree(s)`);
  return { nodes, right, starts };
}

function sidesIn({ isLeaf, split }: StoredNode): number[] {
  if (isLeaf || split!.featureType !== CATEGORICAL) return [];
  const sides = new Array<number>(split!.categories.reduce((a, b) => Math.max(a, b), 0) + 1).fill(Side.right);
  for (const category of split!.categories) sides[category] = Side.left;
  return sides;
}

export function loadedTrees(table: SavedTable, algo: Algo, treeWeights: readonly number[]): Trees {
  const { nodes, right, starts } = inPreorder(table, treeWeights.length);
  const each = (value: (node: StoredNode) => number): Float64Array => Float64Array.from(nodes, value);
  const feature = Int32Array.from(nodes, ({ isLeaf, split }) => (isLeaf ? -1 : split!.feature));
  const sides = nodes.map(sidesIn);
  let end = 0;
  const forest: Forest = {
    numFeatures: feature.reduce((a, b) => Math.max(a, b)) + 1,
    numClasses: 0,
    strict: false,
    treeStarts: Int32Array.from(starts),
    treeWeights: Float64Array.from(treeWeights),
    feature,
    right: Int32Array.from(right),
    threshold: each(({ split }) => split?.threshold ?? 0),
    otherLeft: new Uint8Array(nodes.length),
    sideStarts: Int32Array.from([[], ...sides], ({ length }) => (end += length)),
    sides: Uint8Array.from(sides.flat()),
    prediction: each(({ predict }) => predict.predict),
    impurity: each(({ impurity }) => impurity),
    gain: each(({ infoGain }) => infoGain ?? -1),
    rows: new Float64Array(),
    stats: new Float64Array(),
  };
  return { algo, forest, knowsSize: false, shares: each(({ predict }) => predict.prob) };
}
