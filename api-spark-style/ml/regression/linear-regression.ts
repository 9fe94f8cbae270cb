import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import type { Vector } from "../../../bindings/frame/vector.js";
import { fitLeastSquares } from "../../../bindings/learners/linear/least-squares.js";
import type { LinearForm } from "../../../bindings/learners/linear/linear-form.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { elementNames, numberField } from "../attribute.js";
import type { StageStep } from "../column-stage.js";
import { readColumns } from "../dataset.js";
import { type InputColumns, VECTORS } from "../input-columns.js";
import { byFeatureName, coefficientRow, type FeatureNames } from "../linalg/coefficients.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { elasticNet, elasticNetOf, predictor, refused } from "../params/shared.js";
import { SummarizedModel, type Training } from "../prediction-model.js";
import { Estimator } from "../stage.js";
import { type LinearRegressionSummary, summarizeRegression } from "./summary.js";

const ONLY_SQUARES = "Only least squares is; drop or clip the outliers first.";

const table = {
  ...predictor,
  ...elasticNet,
  /** `"auto"` (the default) is `"normal"`, the normal equations, for up to 4,096 features, and else `"l-bfgs"`. */
  solver: param.choice("the solver", ["auto", "normal", "l-bfgs"]),
  /** Only the default, `"squaredError"`, is supported. */
  loss: refused(param.choice("the loss", ["squaredError", "huber"]), ONLY_SQUARES),
  /** Belongs to the Huber loss, which is not supported. */
  epsilon: refused(param.double("where the Huber loss turns linear", 1.35, { above: 1 }), ONLY_SQUARES),
};

/**
 * Least squares, with an elastic-net penalty.
 * @example
 * const model = await new LinearRegression({ labelCol: "tip", regParam: 0.3, elasticNetParam: 0.8 }).fit(trips);
 * const { r2, rootMeanSquaredError } = await model.summary();
 */
export class LinearRegression extends withParams(
  Estimator<LinearRegressionModel>,
  table,
  "regression.LinearRegression",
) {
  protected async _fit(dataset: DataFrame, options: LongCallOptions): Promise<LinearRegressionModel> {
    let featureNames: FeatureNames;
    const { form, ...training } = await readColumns(dataset, this, options, {
      choose: (input) => {
        const fields = input.instances(this);
        featureNames = elementNames(fields[1]!);
        return fields;
      },
      read: (columns) => fitLeastSquares(columns, { ...elasticNetOf(this), solver: this.getSolver() }),
    });
    return new LinearRegressionModel(form, { dataset, ...training }, featureNames);
  }
}

/** What {@link LinearRegression} fits. It adds the column prediction. */
export class LinearRegressionModel extends withParams(
  SummarizedModel<LinearRegressionSummary>,
  table,
  "regression.LinearRegressionModel",
) {
  readonly numFeatures: number;
  readonly intercept: number;
  /** 1, unless Spark fitted the model with the Huber loss. */
  readonly scale: number = 1;
  private row: Vector | undefined;

  /** @internal */
  constructor(
    private readonly form: LinearForm,
    /** @internal */
    protected readonly training: (Training & { readonly inverseDiagonal?: Float64Array }) | undefined,
    /** @internal */
    readonly featureNames: FeatureNames,
  ) {
    super();
    this.numFeatures = form.numFeatures;
    this.intercept = form.intercepts[0]!;
  }

  get coefficients(): Vector {
    return (this.row ??= coefficientRow(this.form, 0).compressed());
  }

  /**
   * {@link coefficients} by the names that VectorAssembler gave the features. A feature without a name is called after
   * its column and index, and is listed only if its coefficient is not 0.
   * @example
   * model.coefficientsByName; // { vendorVec_CMT: -0.02, trip_distance: 0.31, ... }
   */
  get coefficientsByName(): Record<string, number> {
    return byFeatureName(coefficientRow(this.form, 0), this.featureNames, this.getFeaturesCol());
  }

  override toString(): string {
    return `LinearRegressionModel: uid=${this.uid}, numFeatures=${this.numFeatures}`;
  }

  /** @internal */
  steps(input: InputColumns): StageStep[] {
    const name = this.getPredictionCol();
    const step = { kind: "linearPredict", form: this.form, link: "identity", outputs: ["prediction"] };
    const inputs = [input.field(this.getFeaturesCol(), VECTORS)];
    return name === "" ? [] : [{ step, inputs, outputs: [numberField(name, { type: "numeric" })] }];
  }

  /** @internal */
  protected summarize(
    dataset: DataFrame,
    options: LongCallOptions,
    isTraining: boolean,
  ): Promise<LinearRegressionSummary> {
    const inverseDiagonal = isTraining ? this.training?.inverseDiagonal : undefined;
    return summarizeRegression({ model: this, predictions: this.transform(dataset), inverseDiagonal }, options);
  }
}
