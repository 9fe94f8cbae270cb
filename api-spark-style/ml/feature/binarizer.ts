import { mismatch } from "../../../bindings/support/error.js";
import { numberField, vectorField, vectorSize } from "../attribute.js";
import { ColumnTransformer, type StageStep } from "../column-stage.js";
import { checkOneEach, columnPairs, either, type InputColumns, NUMBERS, VECTORS } from "../input-columns.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { oneOrManyColumns } from "../params/shared.js";

const table = {
  ...oneOrManyColumns,
  /** Default 0. */
  threshold: param.double("the largest value that gives 0", 0),
  /** A threshold for each of `inputCols`, in place of `threshold`. */
  thresholds: param.doubles("a threshold for each input column"),
};

/**
 * Gives 1 for a number above the threshold and 0 for any other, null included. A vector's elements are taken singly.
 * @example
 * new Binarizer({ inputCol: "tip", outputCol: "tipped", threshold: 0.5 }).transform(trips);
 */
export class Binarizer extends withParams(ColumnTransformer, table, "feature.Binarizer") {
  /** @internal */
  steps(input: InputColumns): StageStep[] {
    const pairs = columnPairs(this);
    if (this.isSet("threshold") && this.isSet("thresholds")) {
      throw mismatch("INVALID_ARGUMENT", { where: input.where, wanted: "threshold or thresholds", found: "both" });
    }
    const thresholds = this.isSet("thresholds") ? this.getThresholds() : pairs.map(() => this.getThreshold());
    checkOneEach("Binarizer: thresholds", thresholds, pairs.length);
    return pairs.map(({ input: name, output }, at) => {
      const field = input.field(name, either(NUMBERS, VECTORS));
      const added =
        field.type.kind === "vector" ? vectorField(output, vectorSize(field)) : numberField(output, { type: "binary" });
      return { step: { kind: "binarize", threshold: thresholds[at] }, inputs: [field], outputs: [added] };
    });
  }
}
