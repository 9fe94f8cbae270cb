// R's three tree algorithms, in the engine's terms: rpart's tree, Breiman's forest and Friedman's boosting.
import { mismatch } from "../../support/error.js";
import type { BinnedData } from "./binned-data.js";
import type { Forest } from "./forest.js";
import { type Assessment, type Trained, type Training, trainTrees } from "./train.js";

export interface CartSettings {
  /** 0 for regression. */
  readonly classes: number;
  readonly split: "gini" | "information";
  /** Each class's probability, if it is not to be its share of the data. */
  readonly prior?: readonly number[] | undefined;
  /** Of each class (row) and prediction (column). */
  readonly loss?: readonly (readonly number[])[] | undefined;
  readonly cost?: readonly number[] | undefined;
  readonly minSplit: number;
  readonly minBucket: number;
  readonly maxDepth: number;
  readonly cp: number;
  readonly seed: number;
}

export interface Bagging {
  readonly trees: number;
  readonly featuresPerNode: number;
  readonly samplingRate: number;
  readonly replace: boolean;
  readonly judge: boolean;
}

/** Trees with what pruning found of their nodes. Plain data. */
export interface CartTrees {
  readonly forest: Forest;
  readonly assessment: Assessment;
  /** What turns each class's weight into its weight under the prior. */
  readonly priorFactors: readonly number[];
  /** What turns a node's gain, times its weight with these factors, into rpart's improvement. */
  readonly gainFactors: readonly number[];
}

export interface CartFit extends CartTrees, Pick<Trained, "errors" | "judged"> {}

/** A node with more categories than this orders them by each class's share, and does not try every subset. */
const MOST_SUBSET_CATEGORIES = 16;

/** A tree that is only a root, of all the rows. */
async function rootOf(data: BinnedData, classes: number): Promise<Forest> {
  const settings = { classes, split: "gini", minSplit: 2, minBucket: 1, maxDepth: 0, cp: 0, seed: 0 } as const;
  return (await trainTrees(data, (await prepare(data, settings)).training)).forest;
}

export interface PreparedCart extends Pick<CartTrees, "priorFactors" | "gainFactors"> {
  /** Of one tree on all the rows. */
  readonly training: Training & Required<Pick<Training, "pruning">>;
}

/** A prior and losses act on splits as weights of the classes: rpart's altered priors. */
export async function prepare(data: BinnedData, settings: CartSettings): Promise<PreparedCart> {
  const { classes, prior, cost, seed, cp } = settings;
  const weights = (prior ?? settings.loss) ? [...(await rootOf(data, classes)).stats] : [];
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const priorFactors = Array.from({ length: classes }, (_, label) =>
    prior ? weights[label]! && (prior[label]! * total) / weights[label] : 1,
  );
  const loss =
    settings.loss ??
    (prior && priorFactors.map((_, actual) => priorFactors.map((_, predicted) => Number(actual !== predicted))));
  const losses = loss?.map((row, actual) => row.map((one) => one * priorFactors[actual]!));
  const rowLosses = losses?.map((row) => row.reduce((sum, one) => sum + one));
  const meanLoss = rowLosses?.reduce((sum, one, label) => sum + (one * weights[label]!) / total, 0);
  const classWeights = rowLosses?.map((one) => one / meanLoss!);
  const impurity = classes === 0 ? "variance" : settings.split === "gini" ? "gini" : "entropy";
  const rules = {
    impurity,
    likeRpart: true,
    maxDepth: settings.maxDepth,
    featuresPerNode: data.description.numFeatures,
    minRowsToSplit: settings.minSplit,
    minRowsInChild: Math.max(settings.minBucket, 1),
    minWeightFraction: 0,
    minGain: 0,
    mostUnorderedCategories: MOST_SUBSET_CATEGORIES,
    classWeights: classWeights && Float64Array.from(classWeights),
    costs: cost && Float64Array.from(cost),
  } as const;
  const pruning = { cp, losses: losses && Float64Array.from(losses.flat()) };
  const problem = { classes, seed, samplingRate: 1, replace: false };
  const gainFactors = (classWeights ?? priorFactors).map((weight) => weight * (impurity === "entropy" ? Math.LN2 : 1));
  return { priorFactors, gainFactors, training: { trees: 1, problem, rules, pruning, mergeLeaves: false } };
}

export async function trainCart(data: BinnedData, { training, ...factors }: PreparedCart): Promise<CartFit> {
  const { assessment, ...trained } = await trainTrees(data, training);
  return { ...trained, ...factors, assessment: assessment! };
}

function bagged({ training, ...factors }: PreparedCart, bagging: Bagging, more: Partial<Training> = {}): PreparedCart {
  const { trees, featuresPerNode, samplingRate, replace, judge } = bagging;
  const problem = { ...training.problem, ...more.problem, samplingRate, replace };
  const rules = { ...training.rules, featuresPerNode };
  return { ...factors, training: { ...training, trees, judge, mergeLeaves: true, ...more, problem, rules } };
}

/** `cutoffs` divide each class's votes. `variance` is that of a response of numbers. */
export async function fitRandomForest(
  data: BinnedData,
  settings: CartSettings,
  { cutoffs, ...bagging }: Bagging & { readonly cutoffs: readonly number[] },
): Promise<CartFit & { readonly variance: number }> {
  const variance = settings.classes === 0 ? (await rootOf(data, 0)).impurity[0]! : 0;
  const prepared = bagged(await prepare(data, settings), bagging, { cutoffs: Float64Array.from(cutoffs) });
  return { ...(await trainCart(data, prepared)), variance };
}

export type FriedmanLoss = "gaussian" | "bernoulli" | "multinomial";

/** The constants that fit best. */
async function startingMargins(data: BinnedData, loss: FriedmanLoss, classes: number): Promise<number[]> {
  if (loss === "gaussian") return [...(await rootOf(data, 0)).prediction];
  const weights = [...(await rootOf(data, classes)).stats];
  if (weights.filter((weight) => weight > 0).length < 2) {
    throw mismatch("INVALID_DATA", { where: data.where, wanted: "rows of at least two classes", found: "one class" });
  }
  if (loss === "bernoulli") return [Math.log(weights[1]! / weights[0]!)];
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => Math.log(Math.max(weight / total, Number.EPSILON)));
}

/** `trees` counts rounds, each of which has a tree for each margin. */
export async function fitBoostedTrees(
  data: BinnedData,
  settings: CartSettings,
  { loss, stepSize, ...bagging }: Bagging & { readonly loss: FriedmanLoss; readonly stepSize: number },
): Promise<CartFit & { readonly initialMargins: readonly number[] }> {
  const initialMargins = await startingMargins(data, loss, settings.classes);
  const prepared = await prepare(data, { ...settings, classes: 0 });
  const boosting = { loss, stepSize, initialMargins: Float64Array.from(initialMargins), signedLabels: false };
  const more = { trees: bagging.trees * initialMargins.length, problem: { ...prepared.training.problem, boosting } };
  return { ...(await trainCart(data, bagged(prepared, bagging, more))), initialMargins };
}
