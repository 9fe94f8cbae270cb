import { longCallChecks, type LongCallOptions } from "../../bindings/contexts/progress.js";
import {
  fitByDescent,
  fitByQuasiNewton,
  type WeightFit,
  type WeightProblem,
} from "../../bindings/learners/linear/weight-vector.js";
import { aBoolean, anInteger, checkOptions, type Checks, oneOf, satisfying } from "../../bindings/support/check.js";
import { BlockfitError } from "../../bindings/support/error.js";
import type { RDD } from "../rdd/rdd.js";
import { aShare, notNegative, positive } from "./checks.js";
import { POINTS, readItems } from "./items.js";
import { asVector, type LabeledPoint, type VectorLike } from "./labeled-point.js";
import { LinearRegressionModel, LogisticRegressionModel } from "./linear-models.js";

export interface LinearOptions extends LongCallOptions {
  /** The most iterations. Default 100. */
  iterations?: number;
  /** Default: zeros. */
  initialWeights?: VectorLike;
  /** The strength of the penalty. Default 0, but 0.01 for `LogisticRegressionWithSGD`. */
  regParam?: number;
  /** Default `"l2"`, but `null` (no penalty) for `LinearRegressionWithSGD`. */
  regType?: "l1" | "l2" | null;
  /** Whether to fit one. Default false. */
  intercept?: boolean;
  /** Only true is supported: labels are always checked. */
  validateData?: true;
}

export interface SGDOptions extends LinearOptions {
  /** Iteration i takes this over the square root of i as its step. Default 1. */
  step?: number;
  /** The share of the points that each iteration draws. Default 1. */
  miniBatchFraction?: number;
  /** It stops when the weights move by less than this share of their norm. Default 0.001. */
  convergenceTol?: number;
}

export interface LBFGSOptions extends LinearOptions {
  /** How many past steps shape the next. Default 10. */
  corrections?: number;
  /** Default 1e-6. */
  tolerance?: number;
  /** Default 2. */
  numClasses?: number;
}

const linearChecks: Checks<LinearOptions> = {
  ...longCallChecks,
  iterations: anInteger(0),
  initialWeights: asVector,
  regParam: notNegative,
  regType: (value, where) => value === null || oneOf("l1", "l2")(value, where),
  intercept: aBoolean,
  validateData: satisfying("true, as labels are always checked", (value) => value === true),
};

function problemOf(
  where: string,
  options: LinearOptions,
  defaults: Pick<WeightProblem, "numClasses" | "regType" | "regParam">,
): WeightProblem {
  const { regType = defaults.regType, regParam = defaults.regParam, intercept = false, initialWeights } = options;
  if (regType === null && options.regParam) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${where}: regParam has no effect without a regType. Set it to "l1" or "l2".`,
    );
  }
  return {
    ...defaults,
    regType,
    regParam,
    intercept,
    initialWeights: initialWeights && asVector(initialWeights, where).toDense().values,
  };
}

function descend(
  where: string,
  data: RDD<LabeledPoint>,
  options: SGDOptions,
  defaults: Parameters<typeof problemOf>[2],
): Promise<WeightFit> {
  checkOptions(where, options, {
    ...linearChecks,
    step: positive,
    miniBatchFraction: aShare,
    convergenceTol: notNegative,
  });
  const { iterations = 100, step = 1, miniBatchFraction = 1, convergenceTol = 0.001 } = options;
  const problem = problemOf(where, options, defaults);
  return readItems(data, { ...options, where, shape: POINTS }, (columns) =>
    fitByDescent(columns, problem, { iterations, step, miniBatchFraction, convergenceTol }),
  );
}

/**
 * Logistic regression for two or more classes, by L-BFGS on standardised features.
 * @example
 * const model = await LogisticRegressionWithLBFGS.train(points, { intercept: true, regParam: 0.01 });
 */
export const LogisticRegressionWithLBFGS = {
  async train(data: RDD<LabeledPoint>, options: LBFGSOptions = {}): Promise<LogisticRegressionModel> {
    const where = "LogisticRegressionWithLBFGS.train";
    checkOptions(where, options, {
      ...linearChecks,
      corrections: anInteger(1),
      tolerance: notNegative,
      numClasses: anInteger(2, 2 ** 16),
    });
    const { iterations: maxIter = 100, tolerance: tol = 1e-6, corrections, numClasses = 2 } = options;
    const problem = problemOf(where, options, { numClasses, regType: "l2", regParam: 0 });
    const { weights, intercept, numFeatures } = await readItems(data, { ...options, where, shape: POINTS }, (columns) =>
      fitByQuasiNewton(columns, problem, { maxIter, tol, corrections }),
    );
    return new LogisticRegressionModel(weights, intercept, numFeatures, numClasses);
  },
} as const;

/**
 * Logistic regression for labels 0 and 1, by gradient descent. Features are taken as they are, so scale them first.
 * @example
 * const model = await LogisticRegressionWithSGD.train(points, { iterations: 50, step: 0.5 });
 */
export const LogisticRegressionWithSGD = {
  async train(data: RDD<LabeledPoint>, options: SGDOptions = {}): Promise<LogisticRegressionModel> {
    const fit = await descend("LogisticRegressionWithSGD.train", data, options, {
      numClasses: 2,
      regType: "l2",
      regParam: 0.01,
    });
    return new LogisticRegressionModel(fit.weights, fit.intercept);
  },
} as const;

/**
 * Least squares by gradient descent. Features are taken as they are, so scale them or lower `step`.
 * @example
 * const model = await LinearRegressionWithSGD.train(points, { step: 0.1, regType: "l2", regParam: 0.01 });
 */
export const LinearRegressionWithSGD = {
  async train(data: RDD<LabeledPoint>, options: SGDOptions = {}): Promise<LinearRegressionModel> {
    const fit = await descend("LinearRegressionWithSGD.train", data, options, {
      numClasses: 0,
      regType: null,
      regParam: 0,
    });
    return new LinearRegressionModel(fit.weights, fit.intercept);
  },
} as const;
