import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import {
  type ClassMetric,
  type Confusion,
  confusionOf,
  falsePositiveRate,
  fMeasure,
  logLoss,
  precision,
  recall,
} from "../../../bindings/learners/metrics/classes.js";
import { invalidArgument } from "../../../bindings/support/check.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { readColumns } from "../dataset.js";
import { NUMBERS, VECTORS } from "../input-columns.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { labelled, predictor, probabilityCol } from "../params/shared.js";
import { Evaluator } from "./evaluator.js";

const METRICS = [
  "f1",
  "accuracy",
  "weightedPrecision",
  "weightedRecall",
  "weightedTruePositiveRate",
  "weightedFalsePositiveRate",
  "weightedFMeasure",
  "truePositiveRateByLabel",
  "falsePositiveRateByLabel",
  "precisionByLabel",
  "recallByLabel",
  "fMeasureByLabel",
  "logLoss",
  "hammingLoss",
] as const;

const table = {
  ...labelled,
  /** Default `"prediction"`. */
  predictionCol: predictor.predictionCol,
  /** Read for `"logLoss"`. Default `"probability"`. */
  probabilityCol,
  /** Default `"f1"`: each class's F1, weighted by the class's size. */
  metricName: param.choice("the metric", METRICS),
  /** The class that the `ByLabel` metrics are of. Default 0. */
  metricLabel: param.double("the class that the ByLabel metrics are of", 0, { min: 0 }),
  /** How many times as much recall counts as precision, in the F-measures. Default 1. */
  beta: param.double("the weight of recall in the F-measures", 1, { above: 0 }),
  /** For `"logLoss"`, probabilities are kept this far from 0 and 1. Default 1e-15. */
  eps: param.double("how far probabilities are kept from 0 and 1", 1e-15, { above: 0, below: 0.5 }),
};

/**
 * Measures a classifier's predictions, for any number of classes.
 * @example
 * await new MulticlassClassificationEvaluator({ metricName: "accuracy" }).evaluate(predictions);
 */
export class MulticlassClassificationEvaluator extends withParams(
  Evaluator,
  table,
  "evaluation.MulticlassClassificationEvaluator",
) {
  override isLargerBetter(): boolean {
    return !/Loss|alsePositive/.test(this.getMetricName());
  }

  protected _evaluate(dataset: DataFrame, options: LongCallOptions): Promise<number> {
    const name = this.getMetricName();
    return readColumns(dataset, this, options, {
      choose: (input) => [
        name === "logLoss"
          ? input.field(this.getProbabilityCol(), VECTORS)
          : input.field(this.getPredictionCol(), NUMBERS),
        ...input.labelAndWeight(this),
      ],
      read: async (columns) =>
        name === "logLoss" ? logLoss(columns, this.getEps()) : this.measure(name, await confusionOf(columns)),
    });
  }

  private measure(name: Exclude<(typeof METRICS)[number], "logLoss">, confusion: Confusion): number {
    if (name === "accuracy") return confusion.accuracy;
    if (name === "hammingLoss") return confusion.errorRate;
    const fBeta: ClassMetric = (counts) => fMeasure(counts, this.getBeta());
    const metric: ClassMetric = {
      f1: fMeasure,
      weightedPrecision: precision,
      weightedRecall: recall,
      weightedTruePositiveRate: recall,
      weightedFalsePositiveRate: falsePositiveRate,
      weightedFMeasure: fBeta,
      truePositiveRateByLabel: recall,
      falsePositiveRateByLabel: falsePositiveRate,
      precisionByLabel: precision,
      recallByLabel: recall,
      fMeasureByLabel: fBeta,
    }[name];
    if (!name.endsWith("ByLabel")) return confusion.weighted(metric);
    const counts = confusion.classes.get(this.getMetricLabel());
    if (counts) return metric(counts);
    const wanted = `a label that occurs (${[...confusion.classes.keys()].slice(0, 20).join(", ")})`;
    throw invalidArgument("MulticlassClassificationEvaluator: metricLabel", wanted, this.getMetricLabel());
  }
}
