import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import { mismatch } from "../../../bindings/support/error.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { seedOf } from "../params/shared.js";
import type { Transformer } from "../stage.js";
import { givenFolds, randomFolds, type Splitting } from "./splits.js";
import { TunedModel, tuningRun, tuningSetup, Validator } from "./validator.js";

const table = {
  ...tuningSetup,
  /** At least 2. Default 3. */
  numFolds: param.int("the number of folds", 3, { min: 2 }),
  /** A column of each row's fold, from 0 to `numFolds` - 1. Default `""`, which draws the folds at random. */
  foldCol: param.string("the column of each row's fold", ""),
  /** Decides the random folds. */
  seed: seedOf("tuning.CrossValidator"),
};

/**
 * Chooses the candidate with the best mean metric over k folds, and fits it on all the rows.
 * @example
 * const estimatorParamMaps = new ParamGridBuilder().addGrid(rf.maxDepth, [4, 8]).build();
 * const evaluator = new BinaryClassificationEvaluator();
 * const model = await new CrossValidator({ estimator: rf, estimatorParamMaps, evaluator, numFolds: 5 }).fit(trips);
 */
export class CrossValidator extends withParams(
  Validator<CrossValidatorModel>,
  { ...table, ...tuningRun },
  "tuning.CrossValidator",
) {
  protected async _fit(dataset: DataFrame, options: LongCallOptions): Promise<CrossValidatorModel> {
    const { bestModel, scores, means, subModels } = await this.tune(dataset, this.folds(), options);
    const deviations = means.map((mean, at) =>
      Math.sqrt(scores.reduce((sum, fold) => sum + (fold[at]!.metric - mean) ** 2, 0) / scores.length),
    );
    return new CrossValidatorModel(bestModel, means, deviations, subModels);
  }

  private folds(): Splitting {
    const [where, foldCol, stratifyCol] = [this.constructor.name, this.getFoldCol(), this.getStratifyCol()];
    if (foldCol === "") return randomFolds(where, this.getNumFolds(), { seed: this.getSeed(), stratifyCol });
    if (stratifyCol === "") return givenFolds(where, this.getNumFolds(), foldCol);
    throw mismatch("INVALID_ARGUMENT", { where, wanted: "foldCol or stratifyCol", found: "both" });
  }
}

/** What {@link CrossValidator} fits. It transforms as its `bestModel` does. */
export class CrossValidatorModel extends withParams(TunedModel, table, "tuning.CrossValidatorModel") {
  /** @internal */
  constructor(
    readonly bestModel: Transformer,
    /** Each candidate's mean metric, in the order of `estimatorParamMaps`. */
    readonly avgMetrics: readonly number[],
    /** The population deviation of each candidate's metric over the folds. Empty if a saved model lacks them. */
    readonly stdMetrics: readonly number[],
    /** For each fold, each candidate's fit on the other folds. `null` without `collectSubModels`. */
    readonly subModels: readonly (readonly Transformer[])[] | null,
  ) {
    super();
  }

  override toString(): string {
    return `CrossValidatorModel: uid=${this.uid}, bestModel=${this.bestModel.toString()}, numFolds=${this.getNumFolds()}`;
  }
}
