import { type Columns, requireRows, requireWeight, runPass } from "../column-pass.js";

/** Weighted sums over the rows. A spread is a sum of squares about the mean; a residual is label - prediction. */
interface ErrorState {
  readonly count: number;
  readonly weight: number;
  readonly squaredWeights: number;
  readonly labelMean: number;
  readonly labelSpread: number;
  readonly predictionMean: number;
  readonly predictionSpread: number;
  readonly squared: number;
  readonly absolute: number;
  readonly lowest: number;
  readonly highest: number;
}

export interface RegressionMetrics {
  /** Of rows with a positive weight. */
  readonly count: number;
  readonly sumOfSquares: number;
  readonly mse: number;
  readonly rmse: number;
  readonly mae: number;
  readonly r2: number;
  /** The mean squared distance of the predictions from the mean label. */
  readonly var: number;
  /** The least and the greatest of residual * sqrt(weight). */
  readonly residualRange: [number, number];
}

/** The columns are prediction, label and perhaps weight. Through the origin, r2 compares with predicting zero. */
export async function regressionMetrics(columns: Columns, throughOrigin: boolean): Promise<RegressionMetrics> {
  const { state, rows } = await runPass<ErrorState>(columns, "regressionErrors");
  const { count, weight, squared, labelMean } = state;
  requireRows(columns.where, rows);
  requireWeight(columns.where, weight);
  // Spark's total sum of squares is the unbiased variance times (weight - 1). With weights of 1 that is the spread.
  const variance = count > 1 ? state.labelSpread / (weight - state.squaredWeights / weight) : 0;
  const total = throughOrigin ? state.labelSpread + weight * labelMean ** 2 : variance * (weight - 1);
  return {
    count,
    sumOfSquares: squared,
    mse: squared / weight,
    rmse: Math.sqrt(squared / weight),
    mae: state.absolute / weight,
    r2: 1 - squared / total,
    var: state.predictionSpread / weight + (state.predictionMean - labelMean) ** 2,
    residualRange: [state.lowest, state.highest],
  };
}
