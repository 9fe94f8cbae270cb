// How a forest's leaves become predictions (native/trees/predict_step.cc).
import { type Columns, requireWeight, runPass } from "../column-pass.js";
import type { StepSpec } from "../column-step.js";
import { type Forest, forEachNode, isLeaf, treeCount, weightOf } from "./forest.js";
import type { Boosting } from "./train.js";

/** A row's raw scores are `initial` plus the `values` of its leaves, over `divisor`. */
export interface Scoring {
  /** `width` for each node. If that is fewer than the scores, trees take turns. */
  readonly values: Float64Array;
  readonly width: number;
  readonly initial: Float64Array;
  readonly divisor: number;
  /**
   * - identity: the prediction is the first score.
   * - shares, softmax: ways to turn scores into probabilities.
   * - logistic: the one score F becomes [-F, F], and class 1 has probability 1 / (1 + exp(-sharpness F)).
   */
  readonly link: "identity" | "shares" | "softmax" | "logistic";
  readonly sharpness?: number;
}

/** A column to add. In a field of numbers or a factor, it is one `element` of the quantity: by default the first. */
export interface TreeOutput {
  readonly quantity: "raw" | "probability" | "prediction" | "leaf";
  readonly element?: number;
}

export interface PredictionOptions {
  readonly outputs: readonly TreeOutput[];
  /** The class with the largest probability / threshold is predicted. */
  readonly thresholds?: ArrayLike<number> | undefined;
}

/** The sum of `width` values of each leaf. */
export function summing(values: Float64Array, width: number, link: Scoring["link"] = "identity"): Scoring {
  return { values, width, initial: new Float64Array(width), divisor: 1, link };
}

export function meanScoring(forest: Forest): Scoring {
  return { ...summing(forest.prediction, 1), divisor: treeCount(forest) };
}

/** Adds up each leaf's shares of the classes. */
export function shareScoring(forest: Forest): Scoring {
  const { stats, numClasses } = forest;
  const shares = stats.map((weight, at) => weight && weight / weightOf(forest, Math.floor(at / numClasses)));
  return summing(shares, numClasses, "shares");
}

/** Gives each tree's weight to the class that it predicts. */
export function voteScoring(forest: Forest): Scoring {
  const { prediction, numClasses, treeWeights } = forest;
  const votes = new Float64Array(prediction.length * numClasses);
  forEachNode(forest, (node, tree) => (votes[node * numClasses + prediction[node]!] = treeWeights[tree]!));
  return summing(votes, numClasses, "shares");
}

/** The weighted sum of boosted trees. */
export function marginScoring(forest: Forest): Scoring {
  const steps = new Float64Array(forest.prediction.length);
  forEachNode(forest, (node, tree) => (steps[node] = forest.prediction[node]! * forest.treeWeights[tree]!));
  return summing(steps, 1);
}

/** Numbers each tree's leaves from 0, left to right. */
function leafNumbers(forest: Forest): Float64Array {
  const numbers = new Float64Array(forest.feature.length);
  const counts = new Int32Array(treeCount(forest));
  forEachNode(forest, (node, tree) => (numbers[node] = isLeaf(forest, node) ? counts[tree]!++ : -1));
  return numbers;
}

/** Only what routes rows, since parameters are copied. */
function routes({
  numFeatures,
  strict,
  treeStarts,
  feature,
  right,
  threshold,
  otherLeft,
  sideStarts,
  sides,
}: Forest): object {
  return { numFeatures, strict, treeStarts, feature, right, threshold, otherLeft, sideStarts, sides };
}

/** A step that reads one column of feature vectors. */
export function predictionStep(forest: Forest, scoring: Scoring, { outputs, thresholds }: PredictionOptions): StepSpec {
  return {
    kind: "treePredict",
    forest: routes(forest),
    ...scoring,
    outputs,
    thresholds: thresholds && Float64Array.from(thresholds),
    leafLabels: outputs.some(({ quantity }) => quantity === "leaf") ? leafNumbers(forest) : undefined,
  };
}

/** The mean error of the first boosted tree, the first two, and so on, over label, features and perhaps weight. */
export async function boostingErrors(
  columns: Columns,
  forest: Forest,
  objective: Pick<Boosting, "loss" | "signedLabels">,
): Promise<number[]> {
  const params = { forest: routes(forest), values: marginScoring(forest).values, ...objective };
  const [weight, ...sums] = (await runPass<Float64Array>(columns, "boostingErrors", params)).state;
  requireWeight(columns.where, weight!);
  return sums.map((sum) => sum / weight!);
}
