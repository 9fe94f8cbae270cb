// Grows trees on binned data (native/trees/train.cc).
import { runOperation } from "../../addon/operation.js";
import { quietly } from "../../contexts/context.js";
import { requireWeight } from "../column-pass.js";
import { type BinnedData, halfOfMemory } from "./binned-data.js";
import { type Forest, weightOf } from "./forest.js";

/** native/trees/loss.h defines them. The first three are Spark's, and the rest Friedman's. */
export type Loss = "squared" | "absolute" | "logistic" | "gaussian" | "bernoulli" | "multinomial";

export interface Boosting {
  readonly loss: Loss;
  readonly stepSize: number;
  /** Where each margin starts. Trees take turns among the margins. */
  readonly initialMargins: Float64Array;
  /** Whether the labels 0 and 1 stand for -1 and 1. */
  readonly signedLabels: boolean;
}

/** What each tree learns, and from which rows. */
export interface TreeProblem {
  /** 0 for regression and for boosting. */
  readonly classes: number;
  readonly boosting?: Boosting;
  readonly seed: number | bigint;
  /** How often a tree draws a row, on average: up to 1. */
  readonly samplingRate: number;
  readonly replace: boolean;
  /** No tree sees the rows of this fold of the data. */
  readonly heldOutFold?: number | undefined;
  /** Tree t leaves out fold t of this many: the data's own folds, or random ones. */
  readonly crossFolds?: number;
}

/** What decides a tree's shape. */
export interface TreeRules {
  readonly impurity: "gini" | "entropy" | "variance";
  /** Whether to search, place thresholds and break ties as rpart does, rather than as Spark does. */
  readonly likeRpart: boolean;
  readonly maxDepth: number;
  readonly featuresPerNode: number;
  readonly minRowsToSplit: number;
  readonly minRowsInChild: number;
  readonly minWeightFraction: number;
  readonly minGain: number;
  /** With more than two classes, every subset of up to this many categories is tried. */
  readonly mostUnorderedCategories: number;
  /** Multiplies the weight of each class. */
  readonly classWeights?: Float64Array | undefined;
  /** Divides each feature's gain when splits are compared. */
  readonly costs?: Float64Array | undefined;
}

/** Cost-complexity pruning (native/trees/complexity.h). A pruned subtree's leaves all predict what its top does. */
export interface Pruning {
  /** A split must lower the risk by more than this share of the root's. */
  readonly cp: number;
  /** Stands for the root's risk, for each unit of its weight. */
  readonly riskPerWeight?: number;
  /** Of each class (row) and prediction (column). Default: 1 for every mistake. */
  readonly losses?: Float64Array | undefined;
}

/** What pruning finds of each node. */
export interface Assessment {
  readonly risk: Float64Array;
  /** The price of a leaf at which the split goes, or 0 for a leaf and for a split that is pruned. */
  readonly complexity: Float64Array;
  /** 1 if the right child has the lower mean, which rpart lists first. */
  readonly rightFirst: Uint8Array;
}

export interface Training {
  readonly trees: number;
  readonly problem: TreeProblem;
  readonly rules: TreeRules;
  /** Whether a subtree whose leaves all predict the same becomes one leaf. */
  readonly mergeLeaves: boolean;
  readonly pruning?: Pruning | undefined;
  /** Whether to try the trees on the rows that they did not draw. */
  readonly judge?: boolean;
  /** What each class's out-of-bag votes are divided by. */
  readonly cutoffs?: Float64Array | undefined;
  /** Boosting stops by Spark's rule when the error on the validation rows falls by less. */
  readonly validationTolerance?: number | undefined;
}

export interface Trained {
  readonly forest: Forest;
  /** Only with `pruning`. */
  readonly assessment: Assessment | null;
  /** The mean error on the rows that judge, after each tree or round of boosting. NaN if there were none. */
  readonly errors: Float64Array;
  /**
   * Out of bag: the weight of each class (row) and vote (column). With `crossFolds`, for each node, over the left-out
   * rows that end there: the weight of each class, or the weighted sums of powers 0 to 4 of label less prediction.
   */
  readonly judged: Float64Array;
}

/** Folds 64 bits into the 53 that cross to the addon. */
function foldSeed(seed: number | bigint): number {
  const bits = BigInt.asUintN(64, BigInt(seed));
  return Number(BigInt.asUintN(53, bits ^ ((bits >> 53n) << 20n)));
}

export async function trainTrees(binned: BinnedData, training: Training): Promise<Trained> {
  const { plan, where, call, description: data, handle } = binned;
  const problem = { ...training.problem, seed: foldSeed(training.problem.seed) };
  // Cancelling the operation waits for the pass that it is in, which has the same signal.
  const pass = async (sweep: object): Promise<unknown> => {
    const params = { data, problem, sweep };
    return (await call.context.run(plan, { kernel: "treeSweep", params }, quietly(call))).state;
  };
  const rows = handle ? { binned: handle } : { pass };
  const args = { ...training, ...rows, problem, data, where, budget: halfOfMemory(binned) };
  const trained = await runOperation<Trained>("trainTrees", args, call);
  if (problem.samplingRate === 1 && !problem.replace && !problem.crossFolds) {
    requireWeight(where, weightOf(trained.forest, 0));
  }
  return trained;
}
