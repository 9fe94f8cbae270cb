import { longCallChecks, type LongCallOptions } from "../../bindings/contexts/progress.js";
import { type BinnedData, withBinnedData } from "../../bindings/learners/trees/binned-data.js";
import type { Forest } from "../../bindings/learners/trees/forest.js";
import { fitSparkBoosting, fitSparkForest, isSubsetStrategy } from "../../bindings/learners/trees/spark-trees.js";
import { anInteger, type Check, checkOptions, type Checks, oneOf, satisfying } from "../../bindings/support/check.js";
import type { RDD } from "../rdd/rdd.js";
import { seedOf } from "../sql/sampling.js";
import { checkRdd, type ItemReading, type ItemShape, POINTS, readItems } from "./items.js";
import type { LabeledPoint } from "./labeled-point.js";
import {
  type Algo,
  aritiesOf,
  boostingChecks,
  BoostingStrategy,
  type CategoricalFeaturesInfo,
  checkBoosting,
  checkStrategy,
  type LossName,
  Strategy,
  strategyChecks,
} from "./strategy.js";
import { DecisionTreeModel, GradientBoostedTreesModel, RandomForestModel } from "./tree-models.js";
import { trainedTrees } from "./tree-nodes.js";

export interface TreeOptions extends LongCallOptions {
  /** Default: every feature is continuous. */
  categoricalFeaturesInfo?: CategoricalFeaturesInfo;
  /** `"gini"` (the default) or `"entropy"` to classify, and `"variance"` to regress. */
  impurity?: Strategy["impurity"];
  /** From 0 (one leaf) to 30. Default 5 for one tree, 4 for a forest, and 3 for boosting. */
  maxDepth?: number;
  /** The most bins of a continuous feature, and the most categories of a categorical one. Default 32. */
  maxBins?: number;
  /** Default 1. */
  minInstancesPerNode?: number;
  /** Default 0. */
  minInfoGain?: number;
}

export interface ClassOptions {
  /** Labels are whole numbers from 0, below this. */
  numClasses: number;
}

export interface ForestOptions extends TreeOptions {
  numTrees: number;
  /**
   * How many features each node chooses among: `"all"`, `"onethird"`, `"sqrt"`, `"log2"`, a count (`"3"`) or a fraction
   * (`"0.5"`). The default, `"auto"`, is `"all"` for one tree, and else `"sqrt"` to classify and `"onethird"` to regress.
   */
  featureSubsetStrategy?: string;
  /** Default: a random one. */
  seed?: number | bigint;
}

export interface BoostingOptions extends Omit<TreeOptions, "impurity"> {
  /** By default `"logLoss"` to classify, and `"leastSquaresError"` to regress. */
  loss?: LossName;
  /** The number of trees. Default 100. */
  numIterations?: number;
  /** The weight of each tree but the first. Default 0.1. */
  learningRate?: number;
}

const { categoricalFeaturesInfo, impurity, maxDepth, maxBins, minInstancesPerNode, minInfoGain } = strategyChecks;
const shapeChecks = { ...longCallChecks, categoricalFeaturesInfo, maxDepth, maxBins, minInstancesPerNode, minInfoGain };
const treeChecks: Checks<TreeOptions> = { ...shapeChecks, impurity };
const forestChecks: Checks<ForestOptions> = {
  ...treeChecks,
  numTrees: anInteger(1),
  featureSubsetStrategy: satisfying(
    '"auto", "all", "onethird", "sqrt", "log2", or a string of a count or a fraction',
    isSubsetStrategy,
  ),
  seed: satisfying("a whole number", (seed) => Number.isInteger(seed) || typeof seed === "bigint"),
};
const aClassCount: Check = anInteger(2);

const LOSSES = { logLoss: "logistic", leastSquaresError: "squared", leastAbsoluteError: "absolute" } as const;

/** The defaults, with those of the options that they have a place for. */
function changed<Settings extends object>(defaults: Settings, options: object): Settings {
  const given = Object.entries(options).filter(([name, value]) => name in defaults && value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) };
}

function grow(
  data: RDD<unknown>,
  strategy: Strategy,
  reading: ItemReading,
  fit: (binned: BinnedData) => Promise<Forest>,
): Promise<Forest> {
  const binning = {
    roles: reading.shape === POINTS ? {} : { validation: 2 },
    classify: strategy.algo === "Classification",
    maxBins: strategy.maxBins,
    arities: aritiesOf(strategy.categoricalFeaturesInfo, reading.where),
  };
  return readItems(data, reading, (columns) => withBinnedData(columns, binning, fit));
}

function growForest(
  where: string,
  data: RDD<LabeledPoint>,
  strategy: Strategy,
  options: ForestOptions,
): Promise<Forest> {
  const { numTrees, featureSubsetStrategy = "auto" } = options;
  const classifies = strategy.algo === "Classification";
  anInteger(1)(numTrees, `${where}: numTrees`);
  (classifies ? oneOf("gini", "entropy") : oneOf("variance"))(strategy.impurity, `${where}: impurity`);
  if (classifies) aClassCount(strategy.numClasses, `${where}: numClasses`);
  const settings = {
    ...strategy,
    numTrees,
    featureSubsetStrategy,
    bootstrap: numTrees > 1,
    seed: seedOf(options.seed, where),
  };
  return grow(data, strategy, { ...options, where, shape: POINTS }, (binned) => fitSparkForest(binned, settings));
}

/** A classifier's `numClasses` has no default. */
function strategyOf(algo: Algo, depth: number, options: TreeOptions & Partial<ClassOptions>): Strategy {
  return changed({ ...Strategy.defaultStrategy(algo), maxDepth: depth, numClasses: options.numClasses! }, options);
}

async function growTree(
  where: string,
  data: RDD<LabeledPoint>,
  strategy: Strategy,
  options: LongCallOptions,
): Promise<DecisionTreeModel> {
  const forest = await growForest(where, data, strategy, { ...options, numTrees: 1, seed: 0 });
  return new DecisionTreeModel(trainedTrees(forest, strategy.algo));
}

/**
 * One decision tree.
 * @example
 * const model = await DecisionTree.trainClassifier(points, { numClasses: 2, categoricalFeaturesInfo: { 0: 3 } });
 */
export const DecisionTree = {
  async train(data: RDD<LabeledPoint>, strategy: Strategy, options: LongCallOptions = {}): Promise<DecisionTreeModel> {
    const where = "DecisionTree.train";
    checkStrategy(strategy, `${where}: strategy`);
    checkOptions(where, options, longCallChecks);
    return growTree(where, data, strategy, options);
  },

  async trainClassifier(data: RDD<LabeledPoint>, options: TreeOptions & ClassOptions): Promise<DecisionTreeModel> {
    const where = "DecisionTree.trainClassifier";
    checkOptions(where, options, { ...treeChecks, numClasses: aClassCount });
    return growTree(where, data, strategyOf("Classification", 5, options), options);
  },

  async trainRegressor(data: RDD<LabeledPoint>, options: TreeOptions = {}): Promise<DecisionTreeModel> {
    const where = "DecisionTree.trainRegressor";
    checkOptions(where, options, treeChecks);
    return growTree(where, data, strategyOf("Regression", 5, options), options);
  },
} as const;

/**
 * A random forest. A seed gives the same forest at any number of threads.
 * @example
 * const model = await RandomForest.trainRegressor(points, { numTrees: 25, maxDepth: 10, seed: 1 });
 */
export const RandomForest = {
  async trainClassifier(data: RDD<LabeledPoint>, options: ForestOptions & ClassOptions): Promise<RandomForestModel> {
    const [where, algo] = ["RandomForest.trainClassifier", "Classification"] as const;
    checkOptions(where, options, { ...forestChecks, numClasses: aClassCount });
    return new RandomForestModel(
      trainedTrees(await growForest(where, data, strategyOf(algo, 4, options), options), algo),
    );
  },

  async trainRegressor(data: RDD<LabeledPoint>, options: ForestOptions): Promise<RandomForestModel> {
    const [where, algo] = ["RandomForest.trainRegressor", "Regression"] as const;
    checkOptions(where, options, forestChecks);
    return new RandomForestModel(
      trainedTrees(await growForest(where, data, strategyOf(algo, 4, options), options), algo),
    );
  },
} as const;

const MARKED_POINTS: ItemShape = {
  ...POINTS,
  schema: `${POINTS.schema}, validation BOOLEAN`,
};

async function boost(
  where: string,
  data: RDD<LabeledPoint>,
  strategy: BoostingStrategy,
  options: LongCallOptions & { validationData?: RDD<LabeledPoint> },
): Promise<GradientBoostedTreesModel> {
  const { treeStrategy, numIterations: maxIter, learningRate: stepSize, validationTol } = strategy;
  const { algo, numClasses } = treeStrategy;
  const classify = algo === "Classification";
  if (classify)
    satisfying("2, as boosting is for two classes", (count) => count === 2)(numClasses, `${where}: numClasses`);
  checkRdd(data, `${where}: data`);
  const marked = options.validationData?.map(({ label, features }) => ({ label, features, validation: true }));
  const points = marked
    ? data.map(({ label, features }) => ({ label, features, validation: false })).union(marked)
    : data;
  const settings = {
    ...treeStrategy,
    classify,
    loss: LOSSES[strategy.loss],
    maxIter,
    stepSize,
    validationTol,
    featureSubsetStrategy: "all",
    seed: 0,
  };
  const reading = { ...options, where, shape: marked ? MARKED_POINTS : POINTS };
  const forest = await grow(points, treeStrategy, reading, (binned) => fitSparkBoosting(binned, settings));
  return new GradientBoostedTreesModel(trainedTrees(forest, algo));
}

function boostByOptions(
  where: string,
  data: RDD<LabeledPoint>,
  algo: Algo,
  options: BoostingOptions,
): Promise<GradientBoostedTreesModel> {
  const { loss, numIterations, learningRate } = boostingChecks;
  checkOptions(where, options, { ...shapeChecks, loss, numIterations, learningRate });
  const strategy = changed(BoostingStrategy.defaultParams(algo), options);
  return boost(where, data, { ...strategy, treeStrategy: changed(strategy.treeStrategy, options) }, options);
}

/**
 * Gradient-boosted trees, for regression or for labels 0 and 1.
 * @example
 * const model = await GradientBoostedTrees.trainClassifier(points, { numIterations: 20, maxDepth: 5 });
 */
export const GradientBoostedTrees = {
  /** With `validationData`, it stops early as Spark's `runWithValidation` does. */
  async train(
    data: RDD<LabeledPoint>,
    boostingStrategy: BoostingStrategy,
    options: LongCallOptions & { validationData?: RDD<LabeledPoint> } = {},
  ): Promise<GradientBoostedTreesModel> {
    const where = "GradientBoostedTrees.train";
    checkBoosting(boostingStrategy, `${where}: boostingStrategy`);
    checkOptions(where, options, { ...longCallChecks, validationData: checkRdd });
    return boost(where, data, boostingStrategy, options);
  },

  async trainClassifier(data: RDD<LabeledPoint>, options: BoostingOptions = {}): Promise<GradientBoostedTreesModel> {
    return boostByOptions("GradientBoostedTrees.trainClassifier", data, "Classification", options);
  },

  async trainRegressor(data: RDD<LabeledPoint>, options: BoostingOptions = {}): Promise<GradientBoostedTreesModel> {
    return boostByOptions("GradientBoostedTrees.trainRegressor", data, "Regression", options);
  },
} as const;
