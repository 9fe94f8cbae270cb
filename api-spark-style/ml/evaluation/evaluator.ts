import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { checkDataset } from "../dataset.js";
import type { ParamMap } from "../params/param.js";
import { Params } from "../params/params.js";
import { type FitOptions, runnerOf, toFitOptions } from "../stage.js";

/** Measures predictions with one number. To write your own, implement `_evaluate`. */
export abstract class Evaluator extends Params {
  /**
   * @example
   * await evaluator.evaluate(model.transform(test));
   * await evaluator.evaluate(predictions, new Map([[evaluator.metricName, "r2"]]));
   */
  async evaluate(dataset: DataFrame, options?: ParamMap | FitOptions): Promise<number> {
    const where = `${this.constructor.name}.evaluate`;
    checkDataset(where, dataset);
    const { params, ...rest } = toFitOptions(where, options);
    const evaluator = this.snapshotFor(where, params);
    return runnerOf(evaluator, dataset)?.evaluate(evaluator, dataset, rest) ?? evaluator._evaluate(dataset, rest);
  }

  isLargerBetter(): boolean {
    return true;
  }

  /** Pass `options` on to the actions that it awaits. */
  protected abstract _evaluate(dataset: DataFrame, options: LongCallOptions): Promise<number> | number;
}
