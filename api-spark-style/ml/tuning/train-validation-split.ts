import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { seedOf } from "../params/shared.js";
import type { Transformer } from "../stage.js";
import { holdOut } from "./splits.js";
import { TunedModel, tuningRun, tuningSetup, Validator } from "./validator.js";

const table = {
  ...tuningSetup,
  /** The share of the rows that candidates are fitted on. Default 0.75. */
  trainRatio: param.double("the share of the rows to fit on", 0.75, { min: 0, max: 1 }),
  /** Decides which rows those are. */
  seed: seedOf("tuning.TrainValidationSplit"),
};

/**
 * Chooses the candidate with the best metric on one random share of the rows, and fits it on all of them.
 * @example
 * const estimatorParamMaps = new ParamGridBuilder().addGrid(lr.regParam, [0.1, 0.01]).addGrid(lr.fitIntercept).build();
 * const split = new TrainValidationSplit({ estimator: lr, estimatorParamMaps, evaluator: new RegressionEvaluator() });
 * const { bestModel, validationMetrics } = await split.fit(trips);
 */
export class TrainValidationSplit extends withParams(
  Validator<TrainValidationSplitModel>,
  { ...table, ...tuningRun },
  "tuning.TrainValidationSplit",
) {
  protected async _fit(dataset: DataFrame, options: LongCallOptions): Promise<TrainValidationSplitModel> {
    const draw = { seed: this.getSeed(), stratifyCol: this.getStratifyCol() };
    const splitting = holdOut(this.constructor.name, this.getTrainRatio(), draw);
    const { bestModel, means, subModels } = await this.tune(dataset, splitting, options);
    return new TrainValidationSplitModel(bestModel, means, subModels?.[0] ?? null);
  }
}

/** What {@link TrainValidationSplit} fits. It transforms as its `bestModel` does. */
export class TrainValidationSplitModel extends withParams(TunedModel, table, "tuning.TrainValidationSplitModel") {
  /** @internal */
  constructor(
    readonly bestModel: Transformer,
    /** Each candidate's metric, in the order of `estimatorParamMaps`. */
    readonly validationMetrics: readonly number[],
    /** Each candidate's fit on the training share. `null` without `collectSubModels`. */
    readonly subModels: readonly Transformer[] | null,
  ) {
    super();
  }

  override toString(): string {
    const { uid, bestModel } = this;
    return `TrainValidationSplitModel: uid=${uid}, bestModel=${bestModel.toString()}, trainRatio=${this.getTrainRatio()}`;
  }
}
