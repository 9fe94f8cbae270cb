import { isVector, type Vector } from "../../../bindings/frame/vector.js";
import { satisfying } from "../../../bindings/support/check.js";
import { mismatch } from "../../../bindings/support/error.js";
import { BaseMatrix, type Matrix } from "../linalg/matrices.js";
import { param, type ParamSpec, spec } from "../params/param.js";
import { classThresholds, elasticNet, predictor, probabilityCol, rawPredictionCol, refused } from "../params/shared.js";

export function checkThresholds(where: string, thresholds: readonly number[], numClasses: number): void {
  if (thresholds.length === numClasses) return;
  const [wanted, found] = [`one for each of ${numClasses} classes`, String(thresholds.length)];
  throw mismatch("INVALID_ARGUMENT", { where: `${where}: thresholds`, wanted, found });
}

const threshold: ParamSpec<number> = {
  ...param.double("the probability above which a binary model predicts 1", 0.5, { min: 0, max: 1 }),
  alternative: {
    name: "thresholds",
    convert(thresholds: readonly number[], where) {
      checkThresholds(where, thresholds, 2);
      return 1 / (1 + thresholds[0]! / thresholds[1]!);
    },
  },
};

const thresholds: ParamSpec<readonly number[]> = {
  ...classThresholds,
  alternative: { name: "threshold", convert: (cut: number) => [1 - cut, cut] },
};

const NO_BOUNDS = "Fit without bounds, using regParam to keep the coefficients small.";
const aMatrix = satisfying("a matrix", (value) => value instanceof BaseMatrix);
const coefficientBounds = refused(spec<Matrix>("matrix", "bounds on the coefficients", aMatrix), NO_BOUNDS);
const interceptBounds = refused(
  spec<Vector>("vector", "bounds on the intercepts", satisfying("a vector", isVector)),
  NO_BOUNDS,
);

export const logisticParams = {
  ...predictor,
  ...elasticNet,
  /** Default `"rawPrediction"`. `""` leaves it out. */
  rawPredictionCol,
  /** Default `"probability"`. `""` leaves it out. */
  probabilityCol,
  /** `"auto"` (the default) is `"binomial"` for up to two classes, and `"multinomial"` for more. */
  family: param.choice("the distribution of the labels", ["auto", "binomial", "multinomial"]),
  /** A binomial model predicts 1 above this probability. Default 0.5. Setting it clears `thresholds`. */
  threshold,
  /** One for each class: the class with the largest probability / threshold is predicted. Clears `threshold`. */
  thresholds,
  /** Not supported. */
  lowerBoundsOnCoefficients: coefficientBounds,
  /** Not supported. */
  upperBoundsOnCoefficients: coefficientBounds,
  /** Not supported. */
  lowerBoundsOnIntercepts: interceptBounds,
  /** Not supported. */
  upperBoundsOnIntercepts: interceptBounds,
};
