// Spark's three tree algorithms, in the engine's terms. Its DataFrame and RDD APIs both come here.
import { mismatch } from "../../support/error.js";
import { requireRows } from "../column-pass.js";
import type { BinnedData } from "./binned-data.js";
import type { Forest } from "./forest.js";
import { type Training, trainTrees, type TreeRules } from "./train.js";

export interface SparkTreeSettings {
  readonly maxDepth: number;
  readonly minInstancesPerNode: number;
  readonly minWeightFractionPerNode: number;
  readonly minInfoGain: number;
  /** See {@link isSubsetStrategy}. */
  readonly featureSubsetStrategy: string;
  readonly subsamplingRate: number;
  readonly seed: number | bigint;
  /** The fold of the data to leave out. */
  readonly heldOutFold?: number | undefined;
}

export interface SparkForestSettings extends SparkTreeSettings {
  /** `"variance"` means regression. */
  readonly impurity: TreeRules["impurity"];
  /** If it is known beforehand. Otherwise it is the largest label plus one. */
  readonly numClasses?: number | undefined;
  readonly numTrees: number;
  readonly bootstrap: boolean;
}

export interface SparkBoostingSettings extends SparkTreeSettings {
  readonly classify: boolean;
  readonly loss: "squared" | "absolute" | "logistic";
  readonly maxIter: number;
  readonly stepSize: number;
  /** Counts only if the data has a validation column. */
  readonly validationTol: number;
}

const MOST_INFERRED_CLASSES = 100;

const NAMED_SUBSETS: Readonly<Record<string, (features: number) => number>> = {
  all: (features) => features,
  onethird: (features) => features / 3,
  sqrt: Math.sqrt,
  log2: (features) => Math.log(features) / Math.log(2),
};

/** `"auto"`, `"all"`, `"onethird"`, `"sqrt"`, `"log2"`, a count such as `"3"`, or a fraction such as `"0.5"`. */
export function isSubsetStrategy(strategy: unknown): boolean {
  if (typeof strategy !== "string") return false;
  const name = strategy.toLowerCase();
  if (name === "auto" || Object.hasOwn(NAMED_SUBSETS, name)) return true;
  return Number(name) > 0 && (/^\d+$/.test(name) || (/^[\d.e-]+$/.test(name) && Number(name) <= 1));
}

function featuresPerNode(strategy: string, auto: string, features: number): number {
  const name = strategy.toLowerCase();
  const count =
    NAMED_SUBSETS[name === "auto" ? auto : name]?.(features) ?? Number(name) * (/^\d+$/.test(name) ? 1 : features);
  return Math.min(Math.max(Math.ceil(count), 1), features);
}

function rulesOf(
  data: BinnedData,
  settings: SparkTreeSettings,
  impurity: TreeRules["impurity"],
  auto: string,
): TreeRules {
  return {
    impurity,
    likeRpart: false,
    maxDepth: settings.maxDepth,
    featuresPerNode: featuresPerNode(settings.featureSubsetStrategy, auto, data.description.numFeatures),
    minRowsToSplit: 2,
    minRowsInChild: settings.minInstancesPerNode,
    minWeightFraction: settings.minWeightFractionPerNode,
    minGain: settings.minInfoGain,
    // Spark gives each subset two bins, and tries them all if they fit.
    mostUnorderedCategories: Math.min(Math.floor(Math.log(Math.floor(data.binLimit / 2) + 1) / Math.log(2) + 1), 20),
  };
}

function countClasses({ where, description: { highLabel } }: BinnedData, declared: number | undefined): number {
  const found = `the label ${highLabel}`;
  if (highLabel < (declared ?? MOST_INFERRED_CLASSES)) return declared ?? highLabel + 1;
  if (declared !== undefined) throw mismatch("INVALID_DATA", { where, wanted: `labels below ${declared}`, found });
  const remedy = "Index the labels with StringIndexer, or use a regressor.";
  throw mismatch("INVALID_DATA", { where, wanted: `labels below ${MOST_INFERRED_CLASSES}`, found, remedy });
}

/** A single tree is a forest of one, without bootstrap. */
export async function fitSparkForest(data: BinnedData, settings: SparkForestSettings): Promise<Forest> {
  const { impurity, numTrees, seed, subsamplingRate: samplingRate, bootstrap: replace, heldOutFold } = settings;
  const classes = impurity === "variance" ? 0 : countClasses(data, settings.numClasses);
  const auto = numTrees === 1 ? "all" : classes > 0 ? "sqrt" : "onethird";
  const problem = { classes, seed, samplingRate, replace, heldOutFold };
  const rules = rulesOf(data, settings, impurity, auto);
  return (await trainTrees(data, { trees: numTrees, problem, rules, mergeLeaves: true })).forest;
}

export async function fitSparkBoosting(data: BinnedData, settings: SparkBoostingSettings): Promise<Forest> {
  const { classify, loss, stepSize, seed, subsamplingRate: samplingRate, heldOutFold } = settings;
  const { where, description } = data;
  if (classify && description.highLabel > 1) {
    const [found, remedy] = [`the label ${description.highLabel}`, "For more classes, use a random forest."];
    throw mismatch("INVALID_DATA", { where, wanted: "labels 0 and 1", found, remedy });
  }
  const validates = description.roles.validation !== undefined;
  if (validates) requireRows(where, description.rows - description.trainingRows, "at least one row for validation");
  const boosting = { loss, stepSize, initialMargins: new Float64Array(1), signedLabels: classify };
  const training: Training = {
    trees: settings.maxIter,
    problem: { classes: 0, boosting, seed, samplingRate, replace: false, heldOutFold },
    rules: rulesOf(data, settings, "variance", "all"),
    mergeLeaves: true,
    validationTolerance: validates ? settings.validationTol : undefined,
  };
  return (await trainTrees(data, training)).forest;
}
