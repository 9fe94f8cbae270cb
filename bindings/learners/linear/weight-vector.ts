// The linear fits of Spark's RDD API. They work on one vector: a row of weights for each class but the first (or just
// one row), each ending with its intercept if there is one. Unlike in an elastic net, the intercept is penalised too.
import { mismatch, warn } from "../../support/error.js";
import { type Columns, runPass } from "../column-pass.js";
import { appendColumns } from "../column-step.js";
import { minimize, type Objective, type Stopping } from "../optimize/quasi-newton.js";
import { dot, norm, plusScaled } from "../optimize/vectors.js";
import type { LossState } from "./elastic-net.js";
import { type Instances, withInstances } from "./instances.js";
import { fitLogisticTo } from "./logistic.js";

export interface WeightProblem {
  /** 0 for least squares. */
  readonly numClasses: number;
  readonly intercept: boolean;
  readonly regType: "l1" | "l2" | null;
  readonly regParam: number;
  readonly initialWeights?: Float64Array | undefined;
}

export interface Descent {
  readonly iterations: number;
  readonly step: number;
  readonly miniBatchFraction: number;
  readonly convergenceTol: number;
}

export interface WeightFit {
  /** With more than two classes, the intercepts stay in here. */
  readonly weights: Float64Array;
  readonly intercept: number;
  readonly numFeatures: number;
}

const rowCount = ({ numClasses }: WeightProblem): number => Math.max(numClasses - 1, 1);

/** As in Spark, the intercept of a single row starts at 1. */
function startOf({ where, numFeatures }: Instances, problem: WeightProblem): Float64Array {
  const { initialWeights, intercept } = problem;
  const start = new Float64Array(rowCount(problem) * (numFeatures + Number(intercept)));
  const given = rowCount(problem) === 1 ? numFeatures : start.length;
  if (initialWeights && initialWeights.length !== given) {
    const [wanted, found] = [`${given} numbers`, String(initialWeights.length)];
    throw mismatch("INVALID_ARGUMENT", { where: `${where}: initialWeights`, wanted, found });
  }
  start.set(initialWeights ?? []);
  return start.fill(1, given);
}

function fitOf({ numFeatures }: Instances, problem: WeightProblem, all: Float64Array): WeightFit {
  if (rowCount(problem) > 1) return { weights: all, intercept: 0, numFeatures };
  return { weights: all.slice(0, numFeatures), intercept: all[numFeatures] ?? 0, numFeatures };
}

/** The mean loss over the rows that have weight, or NaN if there are none. */
function meanLoss(instances: Instances, problem: WeightProblem): Objective {
  const { numFeatures } = instances;
  const width = numFeatures + Number(problem.intercept);
  // A softmax whose first set stays zero is the model that pivots on class 0.
  const pivot = Number(rowCount(problem) > 1);
  const sets = rowCount(problem) + pivot;
  const loss = pivot ? "softmax" : problem.numClasses > 0 ? "logistic" : "squared";
  const features = Int32Array.from({ length: numFeatures }, (_, feature) => feature);
  const form = {
    numFeatures,
    features,
    coefficients: new Float64Array(numFeatures * sets),
    intercepts: new Float64Array(sets),
  };
  return async (weights, gradient) => {
    for (let set = pivot, row = 0; set < sets; set++, row += width) {
      for (let at = 0; at < numFeatures; at++) form.coefficients[at * sets + set] = weights[row + at]!;
      if (problem.intercept) form.intercepts[set] = weights[row + numFeatures]!;
    }
    const { state } = await runPass<LossState>(instances, "linearLoss", { loss, form });
    for (let set = pivot, row = 0; set < sets; set++, row += width) {
      for (let at = 0; at < numFeatures; at++) gradient[row + at] = state.gradient[at * sets + set]! / state.weight;
      if (problem.intercept) gradient[row + numFeatures] = state.residuals[set]! / state.weight;
    }
    return state.weight > 0 ? state.loss / state.weight : NaN;
  };
}

/** The weights after one step down the gradient, and the penalty's pull. */
function stepped(weights: Float64Array, gradient: Float64Array, step: number, problem: WeightProblem): Float64Array {
  const pull = step * problem.regParam;
  return weights.map((weight, at) => {
    const moved = (problem.regType === "l2" ? weight * (1 - pull) : weight) - step * gradient[at]!;
    return problem.regType === "l1" ? Math.sign(moved) * Math.max(0, Math.abs(moved) - pull) : moved;
  });
}

function penaltyOf(weights: Float64Array, { regType, regParam }: WeightProblem): number {
  if (regType === "l1") return regParam * weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  return regType === "l2" ? (regParam * dot(weights, weights)) / 2 : 0;
}

function withLabelled(
  columns: Columns,
  { numClasses }: WeightProblem,
  work: (instances: Instances) => Promise<WeightFit>,
): Promise<WeightFit> {
  return withInstances(columns, numClasses > 0 ? "classify" : "regress", (instances) => {
    const highest = instances.classWeights.length - 1;
    if (numClasses === 0 || highest < numClasses) return work(instances);
    throw mismatch("INVALID_DATA", {
      where: columns.where,
      wanted: `labels below ${numClasses}`,
      found: `the label ${highest}`,
      remedy: "For more classes, give numClasses to LogisticRegressionWithLBFGS.",
    });
  });
}

function miniBatch(instances: Instances, fraction: number, seed: number): Instances {
  const { plan, where } = instances;
  const outputs = [{ name: "drawn", type: { kind: "float64" } } as const];
  const drawing = { step: { kind: "drawRows", fraction, seed }, inputs: plan.fields, outputs, where };
  return { ...instances, plan: appendColumns(plan, drawing, [0, 1]) };
}

/** Gradient descent whose step falls with the square root of the iteration. The columns are label and features. */
export function fitByDescent(columns: Columns, problem: WeightProblem, descent: Descent): Promise<WeightFit> {
  const { iterations, step, miniBatchFraction, convergenceTol } = descent;
  return withLabelled(columns, problem, async (instances) => {
    let weights = startOf(instances, problem);
    const gradient = new Float64Array(weights.length);
    const overAll = meanLoss(instances, problem);
    for (let iteration = 1, updates = 0; iteration <= iterations && weights.every(Number.isFinite); iteration++) {
      const objective =
        miniBatchFraction < 1 ? meanLoss(miniBatch(instances, miniBatchFraction, iteration), problem) : overAll;
      if (Number.isNaN(await objective(weights, gradient))) continue;
      const before = weights;
      weights = stepped(before, gradient, step / Math.sqrt(iteration), problem);
      if (++updates > 1 && norm(plusScaled(weights, -1, before)) < convergenceTol * Math.max(norm(weights), 1)) break;
    }
    if (!Number.isFinite(norm(weights)))
      warn(`${columns.where}: the weights grew without bound. Lower step, or scale the features.`);
    return fitOf(instances, problem, weights);
  });
}

/** L-BFGS on features divided by their deviations, but not centred. A constant feature gets the weight 0. */
async function minimizeScaled(instances: Instances, problem: WeightProblem, stopping: Stopping): Promise<WeightFit> {
  const { numFeatures, features, spreads, sampleWeight } = instances;
  const units = new Float64Array(numFeatures + Number(problem.intercept)).fill(1, numFeatures);
  features.forEach((feature, slot) => (units[feature] = 1 / Math.sqrt(spreads[slot]! / sampleWeight)));
  const rescaled = (values: Float64Array): Float64Array => values.map((value, at) => value * units[at % units.length]!);
  const loss = meanLoss(instances, problem);
  const objective: Objective = async (weights, gradient) => {
    const value = await loss(rescaled(weights), gradient);
    // Spark takes the penalty's gradient to be what a whole step of it removes.
    const penalty = plusScaled(weights, -1, stepped(weights, new Float64Array(weights.length), 1, problem));
    plusScaled(penalty, 1, rescaled(gradient), gradient);
    return value + penaltyOf(weights, problem);
  };
  return fitOf(instances, problem, rescaled((await minimize(objective, startOf(instances, problem), stopping)).x));
}

/** Logistic regression. As in Spark, two classes with a `regType` are fitted as an elastic net. */
export function fitByQuasiNewton(columns: Columns, problem: WeightProblem, stopping: Stopping): Promise<WeightFit> {
  const { numClasses, regType, regParam, intercept } = problem;
  return withLabelled(columns, problem, async (instances) => {
    if (numClasses > 2 || regType === null) return minimizeScaled(instances, problem, stopping);
    const { form } = await fitLogisticTo(instances, {
      ...stopping,
      family: "binomial",
      numClasses,
      regParam,
      elasticNetParam: Number(regType === "l1"),
      fitIntercept: intercept,
      standardization: true,
      start: { coefficients: startOf(instances, problem), intercept: 1 },
    });
    const weights = new Float64Array(form.numFeatures);
    form.features.forEach((feature, slot) => (weights[feature] = form.coefficients[slot]!));
    return { weights, intercept: form.intercepts[0]!, numFeatures: form.numFeatures };
  });
}
