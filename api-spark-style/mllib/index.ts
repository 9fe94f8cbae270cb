/**
 * Spark's RDD-based machine learning.
 *
 * @module blockfit/spark/mllib
 */
import { registerLibrary } from "../../bindings/closure/library.js";
import * as exported from "./index.js";

registerLibrary("api-spark-style/mllib/index.js", exported);

export { DenseVector, SparseVector, type Vector } from "../../bindings/frame/vector.js";
export { DenseMatrix, Matrices, type Matrix, SparseMatrix } from "../ml/linalg/matrices.js";
export { Vectors } from "../ml/linalg/vectors.js";
export { LabeledPoint, type VectorLike } from "./labeled-point.js";
export { LinearModel, LinearRegressionModel, LogisticRegressionModel } from "./linear-models.js";
export {
  type LBFGSOptions,
  type LinearOptions,
  LinearRegressionWithSGD,
  LogisticRegressionWithLBFGS,
  LogisticRegressionWithSGD,
  type SGDOptions,
} from "./linear.js";
export { BinaryClassificationMetrics, MulticlassMetrics, RegressionMetrics } from "./metrics.js";
export { type Algo, BoostingStrategy, type CategoricalFeaturesInfo, type LossName, Strategy } from "./strategy.js";
export { DecisionTreeModel, GradientBoostedTreesModel, RandomForestModel, TreeEnsembleModel } from "./tree-models.js";
export {
  type BoostingOptions,
  type ClassOptions,
  DecisionTree,
  type ForestOptions,
  GradientBoostedTrees,
  RandomForest,
  type TreeOptions,
} from "./trees.js";
export { MLUtils } from "./utils.js";
