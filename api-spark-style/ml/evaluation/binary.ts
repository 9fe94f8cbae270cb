import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import { traceCurves } from "../../../bindings/learners/metrics/score-curve.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { readColumns } from "../dataset.js";
import { either, NUMBERS, VECTORS } from "../input-columns.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { labelled, rawPredictionCol } from "../params/shared.js";
import { Evaluator } from "./evaluator.js";

const table = {
  ...labelled,
  /** Scores, or vectors whose second element is the score. Default `"rawPrediction"`. */
  rawPredictionCol,
  /** `"areaUnderROC"` (the default) or `"areaUnderPR"`. */
  metricName: param.choice("the metric", ["areaUnderROC", "areaUnderPR"]),
  /** The curve is thinned to about this many points. 0 keeps them all, which gives the exact area. Default 1000. */
  numBins: param.int("about how many points the curve keeps, or 0 for all", 1000, { min: 0 }),
};

/**
 * The area under a binary classifier's ROC or precision-recall curve. A label above 0.5 is positive.
 * @example
 * await new BinaryClassificationEvaluator({ labelCol: "tipped" }).evaluate(predictions);
 */
export class BinaryClassificationEvaluator extends withParams(
  Evaluator,
  table,
  "evaluation.BinaryClassificationEvaluator",
) {
  protected _evaluate(dataset: DataFrame, options: LongCallOptions): Promise<number> {
    return readColumns(dataset, this, options, {
      choose: (input) => [
        input.field(this.getRawPredictionCol(), either(NUMBERS, VECTORS)),
        ...input.labelAndWeight(this),
      ],
      read: async (columns) => (await traceCurves(columns, this.getNumBins()))[this.getMetricName()],
    });
  }
}
