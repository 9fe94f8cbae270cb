// The parameters of the tree stages.
import { isSubsetStrategy } from "../../../bindings/learners/trees/spark-trees.js";
import { satisfying } from "../../../bindings/support/check.js";
import { param, type ParamSpec, spec } from "../params/param.js";
import {
  classThresholds,
  predictor,
  probabilityCol,
  rawPredictionCol,
  refused,
  SPARK_TUNING,
} from "../params/shared.js";

export const treeParams = {
  ...predictor,
  /** A column for the number of each row's leaf: a vector of them, for an ensemble. Default `""`, which leaves it out. */
  leafCol: param.string("the column of leaf numbers", ""),
  /** From 0 (one leaf) to 30. Default 5. */
  maxDepth: param.int("the most splits between the root and a leaf", 5, { min: 0, max: 30 }),
  /** The most bins of a continuous feature, and the most categories of a categorical one. Default 32. */
  maxBins: param.int("the most bins or categories of a feature", 32, { min: 2 }),
  /** Default 1. */
  minInstancesPerNode: param.int("the fewest rows in each child of a split", 1, { min: 1 }),
  /** The least share of the total weight in each child of a split, below 0.5. Default 0. */
  minWeightFractionPerNode: param.double("the least share of weight in each child", 0, { min: 0, below: 0.5 }),
  /** Default 0. */
  minInfoGain: param.double("the least fall in impurity that a split must bring", 0, { min: 0 }),
  /** Only the default, 256, is supported. The session's memory limit applies instead. */
  maxMemoryInMB: refused(param.int("the memory for Spark's histograms", 256, { min: 0 }), SPARK_TUNING),
  /** Only the default, false, is supported. */
  cacheNodeIds: refused(param.boolean("whether Spark caches each row's node", false), SPARK_TUNING),
  /** Only the default, 10, is supported. */
  checkpointInterval: refused(param.int("how often Spark checkpoints its cache", 10, { min: -1 }), SPARK_TUNING),
};

export const classifierParams = {
  /** Default `"rawPrediction"`. `""` leaves it out. */
  rawPredictionCol,
  /** Default `"probability"`. `""` leaves it out. */
  probabilityCol,
  /** One for each class: the class with the largest probability / threshold is predicted. */
  thresholds: classThresholds,
};

export const classImpurity = {
  /** `"gini"` (the default) or `"entropy"`. */
  impurity: param.choice("the measure of impurity", ["gini", "entropy"]),
};

export const varianceImpurity = {
  /** Only `"variance"`. */
  impurity: param.choice("the measure of impurity", ["variance"]),
};

function subsetStrategy(fallback: string): ParamSpec<string> {
  const wanted = '"auto", "all", "onethird", "sqrt", "log2", or a string of a count ("3") or a fraction ("0.5")';
  return spec("string", "how many features each node chooses among", satisfying(wanted, isSubsetStrategy), fallback);
}

const subsamplingRate = param.double("the share of the rows that each tree draws", 1, { above: 0, max: 1 });

export const forestParams = {
  /** Default 20. */
  numTrees: param.int("the number of trees", 20, { min: 1 }),
  /** Whether trees draw rows with replacement. Default true. */
  bootstrap: param.boolean("whether trees draw rows with replacement", true),
  /** The share of the rows that each tree draws. Default 1. */
  subsamplingRate,
  /**
   * How many features each node chooses among: `"all"`, `"onethird"`, `"sqrt"`, `"log2"`, a count (`"3"`) or a fraction
   * (`"0.5"`). The default, `"auto"`, is `"all"` for one tree, and else `"sqrt"` to classify and `"onethird"` to regress.
   */
  featureSubsetStrategy: subsetStrategy("auto"),
};

export const boostingParams = {
  ...varianceImpurity,
  /** The number of trees. Default 20. */
  maxIter: param.int("the number of trees", 20, { min: 1 }),
  /** The weight of each tree but the first. Default 0.1. */
  stepSize: param.double("the weight of each tree but the first", 0.1, { above: 0, max: 1 }),
  /** The share of the rows that each tree draws, without replacement. Default 1. */
  subsamplingRate,
  /** As for a random forest. Default `"all"`. */
  featureSubsetStrategy: subsetStrategy("all"),
  /** A boolean column, true for the rows that are kept aside to decide when to stop. */
  validationIndicatorCol: param.string("the column that marks validation rows"),
  /** Boosting stops when a tree lowers the validation error by less than this share. Default 0.01. */
  validationTol: param.double("the least relative fall in validation error", 0.01, { min: 0 }),
};
