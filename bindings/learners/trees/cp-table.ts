// One tree as rpart fits it: the nested subtrees that pruning can give, and their cross-validated errors.
import type { BinnedData } from "./binned-data.js";
import { type Forest, isLeaf, remainingNodes, treeCount, treeOf, weightOf } from "./forest.js";
import { type CartFit, type CartSettings, type CartTrees, prepare, trainCart } from "./r-trees.js";

/** A subtree. Errors are relative to the root's. */
export interface CpRow {
  /** The least `cp` that prunes the tree to this size. */
  readonly cp: number;
  readonly nsplit: number;
  /** On the training rows. */
  readonly relError: number;
  /** By cross-validation, with its standard error. Both are absent if there was none. */
  readonly xerror?: number;
  readonly xstd?: number;
}

export interface CartTree extends CartTrees {
  /** From the root alone to the whole tree. */
  readonly cptable: readonly CpRow[];
}

/** The first tree, without the splits whose complexity is at most `cp` times the root's risk. */
export function prunedAt<Tree extends CartTrees>(tree: Tree, cp: number): Tree {
  const { risk, complexity, rightFirst } = tree.assessment;
  const splits = (node: number): boolean => complexity[node]! / risk[0]! > cp;
  const nodes = remainingNodes(tree.forest, 0, splits);
  const assessment = {
    risk: Float64Array.from(nodes, (node) => risk[node]!),
    complexity: Float64Array.from(nodes, (node) => (splits(node) ? complexity[node]! : 0)),
    rightFirst: Uint8Array.from(nodes, (node) => rightFirst[node]!),
  };
  return { ...tree, forest: treeOf(tree.forest, 0, splits), assessment };
}

function subtrees({ forest, assessment: { risk, complexity } }: CartTrees, cp: number): CpRow[] {
  const splits = [...complexity.keys()]
    .filter((node) => !isLeaf(forest, node))
    .sort((a, b) => complexity[b]! - complexity[a]!);
  const rows: CpRow[] = [];
  let remaining = risk[0]!;
  splits.forEach((node, nsplit) => {
    const own = complexity[node]! / risk[0]!;
    if (own !== rows.at(-1)?.cp) rows.push({ cp: own, nsplit, relError: remaining / risk[0]! });
    remaining -= risk[node]! - risk[node + 1]! - risk[forest.right[node]!]!;
  });
  return [
    ...rows,
    { cp, nsplit: splits.length, relError: splits.length === 0 ? 1 : Math.max(remaining, 0) / risk[0]! },
  ];
}

/** Sums of powers 0 to 4 of d + shift, from those of d. */
function shifted([m0 = 0, m1 = 0, m2 = 0, m3 = 0, m4 = 0]: Float64Array, shift: number): number[] {
  const [s, s2] = [shift, shift * shift];
  return [
    m0,
    m1 + s * m0,
    m2 + 2 * s * m1 + s2 * m0,
    m3 + 3 * s * m2 + 3 * s2 * m1 + s2 * s * m0,
    m4 + 4 * s * m3 + 6 * s2 * m2 + 4 * s2 * s * m1 + s2 * s2 * m0,
  ];
}

/** For each node, over the left-out rows that pass through it: the sums of its loss and of that squared. */
function heldOutLosses({ forest, judged }: CartFit, losses: Float64Array | undefined): [number, number][] {
  const { numClasses, prediction } = forest;
  const width = numClasses || 5;
  const sumsAt = (node: number): Float64Array => judged.subarray(node * width, (node + 1) * width);
  for (let node = prediction.length - 1; node >= 0; node--) {
    for (const child of isLeaf(forest, node) ? [] : [node + 1, forest.right[node]!]) {
      const sums = numClasses ? sumsAt(child) : shifted(sumsAt(child), prediction[child]! - prediction[node]!);
      sums.forEach((sum: number, at: number) => (judged[node * width + at]! += sum));
    }
  }
  return Array.from(prediction, (predicted, node) => {
    const lossOf = (actual: number): number => losses?.[actual * width + predicted] ?? Number(actual !== predicted);
    const sumOf = (power: number): number =>
      sumsAt(node).reduce((sum, weight, actual) => sum + weight * lossOf(actual) ** power, 0);
    return numClasses ? [sumOf(1), sumOf(2)] : [sumsAt(node)[2]!, sumsAt(node)[4]!];
  });
}

/** Each subtree is represented by the geometric mean of the prices between which it is the best. */
function crossValidate(
  rows: readonly CpRow[],
  whole: CartTrees,
  folds: CartFit,
  losses: Float64Array | undefined,
): CpRow[] {
  const [rootRisk, weight] = [whole.assessment.risk[0]!, weightOf(whole.forest, 0)];
  const prices = rows.map(({ cp }, at) => rootRisk * (at === 0 ? 10 * cp : Math.sqrt(cp * rows[at - 1]!.cp)));
  const atNodes = heldOutLosses(folds, losses);
  const forest: Forest = folds.forest;
  // Changes to the two sums, from each row to the next.
  const changes = rows.map(() => [0, 0]);
  const count = (node: number, row: number, sign: number): void =>
    atNodes[node]!.forEach((sum, at) => (changes[row]![at]! += sign * sum));
  for (let fold = 0; fold < treeCount(forest); fold++) {
    const root = forest.treeStarts[fold]!;
    const share = weightOf(forest, root) / weight;
    count(root, 0, 1);
    for (const node of remainingNodes(forest, fold, (split) => folds.assessment.complexity[split]! > 0)) {
      const row = prices.findIndex((price) => price * share < folds.assessment.complexity[node]!);
      if (row < 0) continue;
      count(node, row, -1);
      count(node + 1, row, 1);
      count(forest.right[node]!, row, 1);
    }
  }
  let [loss, squares] = [0, 0];
  return rows.map((row, at) => {
    [loss, squares] = [loss + changes[at]![0]!, squares + changes[at]![1]!];
    return {
      ...row,
      xerror: loss / rootRisk,
      xstd: Math.sqrt(Math.max(squares - (loss * loss) / weight, 0)) / rootRisk,
    };
  });
}

/** With fewer than two `folds`, or nothing to explain, there is no cross-validation. */
export async function fitCart(data: BinnedData, settings: CartSettings, folds: number): Promise<CartTree> {
  const prepared = await prepare(data, settings);
  const { forest, assessment, priorFactors, gainFactors } = prunedAt(await trainCart(data, prepared), 0);
  const tree = { forest, assessment, priorFactors, gainFactors };
  const rows = subtrees(tree, settings.cp);
  if (folds < 2 || assessment.risk[0] === 0) return { ...tree, cptable: rows };
  const { training } = prepared;
  const pruning = { ...training.pruning, riskPerWeight: assessment.risk[0]! / weightOf(forest, 0) };
  const problem = { ...training.problem, crossFolds: folds };
  const fitted = await trainCart(data, {
    ...prepared,
    training: { ...training, trees: folds, judge: true, problem, pruning },
  });
  return { ...tree, cptable: crossValidate(rows, tree, fitted, pruning.losses) };
}

/** The tree without the splits that are worth `cp` or less. */
export function pruneCart<Tree extends CartTree>(tree: Tree, cp: number): Tree {
  const last = tree.cptable.findIndex((row) => row.cp <= cp);
  if (last < 0) return tree;
  return { ...prunedAt(tree, cp), cptable: [...tree.cptable.slice(0, last), { ...tree.cptable[last]!, cp }] };
}
