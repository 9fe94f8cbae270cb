import { mismatch, warn } from "../../support/error.js";
import type { Columns } from "../column-pass.js";
import { type ElasticNet, fitElasticNet, type LinearFit } from "./elastic-net.js";
import { type Instances, withInstances } from "./instances.js";
import { constantForm } from "./linear-form.js";

export interface LogisticSettings extends ElasticNet {
  readonly family: "auto" | "binomial" | "multinomial";
  /** If it is known beforehand. Otherwise it is the largest label plus one. */
  readonly numClasses?: number | undefined;
  /** Where a binomial fit starts. Default: the best model without features. */
  readonly start?: { readonly coefficients: Float64Array; readonly intercept: number };
}

export interface LogisticFit extends LinearFit {
  readonly numClasses: number;
  readonly isMultinomial: boolean;
}

function centre(values: Float64Array): Float64Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  for (let at = 0; at < values.length; at++) values[at]! -= mean;
  return values;
}

function countClasses({ classWeights, where }: Instances, settings: LogisticSettings): number {
  const { family, numClasses = classWeights.length } = settings;
  if (numClasses < classWeights.length) {
    const wanted = `labels below ${numClasses}, as the column's metadata says`;
    throw mismatch("INVALID_DATA", { where, wanted, found: `the label ${classWeights.length - 1}` });
  }
  if (family === "binomial" && numClasses > 2) {
    const [wanted, remedy] = ["at most 2 classes for the binomial family", 'Set family to "multinomial" or "auto".'];
    throw mismatch("INVALID_DATA", { where, wanted, found: String(numClasses), remedy });
  }
  return numClasses;
}

export async function fitLogisticTo(instances: Instances, settings: LogisticSettings): Promise<LogisticFit> {
  const { family, fitIntercept, start } = settings;
  const numClasses = countClasses(instances, settings);
  const isMultinomial = family === "multinomial" || numClasses > 2;
  const counts = new Float64Array(numClasses);
  counts.set(instances.classWeights);

  if (fitIntercept && counts.filter((count) => count > 0).length === 1) {
    warn(`${instances.where}: every label is the same, so the model always predicts that class.`);
    const intercepts = isMultinomial ? counts.map((count) => count && Infinity) : [counts[1] ? Infinity : -Infinity];
    return { numClasses, isMultinomial, form: constantForm(instances.numFeatures, intercepts), objectiveHistory: [0] };
  }

  // The best intercepts for a model without features.
  const levels = isMultinomial ? centre(counts.map(Math.log1p)) : Float64Array.of(Math.log(counts[1]! / counts[0]!));
  if (start) {
    const atMean = (sum: number, mean: number, slot: number): number =>
      sum + mean * start.coefficients[instances.features[slot]!]!;
    levels.fill(instances.means.reduce(atMean, start.intercept));
  }
  if (!fitIntercept) levels.fill(0);
  const loss = isMultinomial ? "softmax" : "logistic";
  const problem = { loss, levels, freeLevels: fitIntercept, labelScale: 1, start: start?.coefficients } as const;
  const fitted = await fitElasticNet(instances, problem, settings);
  if (isMultinomial) {
    // Adding one number to every class changes nothing. Where no penalty picks the answer, it is the centred one.
    const { coefficients, intercepts } = fitted.form;
    centre(intercepts);
    for (let at = 0; settings.regParam === 0 && at < coefficients.length; at += numClasses) {
      centre(coefficients.subarray(at, at + numClasses));
    }
  }
  return { numClasses, isMultinomial, ...fitted };
}

/** Minimises the weighted mean log loss plus the penalty. The columns are label, features and perhaps weight. */
export function fitLogistic(columns: Columns, settings: LogisticSettings): Promise<LogisticFit> {
  return withInstances(columns, "classify", (instances) => fitLogisticTo(instances, settings));
}
