import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import { regressionMetrics } from "../../../bindings/learners/metrics/regression.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { readColumns } from "../dataset.js";
import { NUMBERS } from "../input-columns.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { labelled, predictor } from "../params/shared.js";
import { Evaluator } from "./evaluator.js";

const table = {
  ...labelled,
  /** Default `"prediction"`. */
  predictionCol: predictor.predictionCol,
  /** `"rmse"` (the default), `"mse"`, `"r2"`, `"mae"`, or `"var"` for the explained variance. */
  metricName: param.choice("the metric", ["rmse", "mse", "r2", "mae", "var"]),
  /** Whether `"r2"` compares with predicting zero, and not the mean. Default false. */
  throughOrigin: param.boolean("whether r2 compares with predicting zero", false),
};

/**
 * Measures a regression's predictions.
 * @example
 * await new RegressionEvaluator({ labelCol: "tip", metricName: "r2" }).evaluate(predictions);
 */
export class RegressionEvaluator extends withParams(Evaluator, table, "evaluation.RegressionEvaluator") {
  override isLargerBetter(): boolean {
    return ["r2", "var"].includes(this.getMetricName());
  }

  protected _evaluate(dataset: DataFrame, options: LongCallOptions): Promise<number> {
    return readColumns(dataset, this, options, {
      choose: (input) => [input.field(this.getPredictionCol(), NUMBERS), ...input.labelAndWeight(this)],
      read: async (columns) => (await regressionMetrics(columns, this.getThroughOrigin()))[this.getMetricName()],
    });
  }
}
