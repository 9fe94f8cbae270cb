/**
 * A linear model's numbers (native/linear/linear_form.h). A set is one row of coefficients: a class's in a multinomial
 * model, and the only one in any other. Features that are not listed have no effect.
 */
export interface LinearForm {
  readonly numFeatures: number;
  readonly features: Int32Array;
  /** For each listed feature in turn, its coefficient in each set. */
  readonly coefficients: Float64Array;
  /** One for each set. */
  readonly intercepts: Float64Array;
}

export function constantForm(numFeatures: number, intercepts: ArrayLike<number>): LinearForm {
  return {
    numFeatures,
    features: new Int32Array(),
    coefficients: new Float64Array(),
    intercepts: Float64Array.from(intercepts),
  };
}
