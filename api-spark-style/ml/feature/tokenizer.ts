import { casePairs } from "../../../bindings/learners/features/case-pairs.js";
import { ColumnTransformer, type StageStep } from "../column-stage.js";
import { type InputColumns, STRINGS } from "../input-columns.js";
import { withParams } from "../params/params.js";
import { oneColumn } from "../params/shared.js";

/**
 * Lower-cases a string and splits it at each ASCII white space. Two spaces in a row give an empty word.
 * @example
 * new Tokenizer({ inputCol: "text", outputCol: "words" }).transform(documents);
 */
export class Tokenizer extends withParams(ColumnTransformer, oneColumn, "feature.Tokenizer") {
  /** @internal */
  steps(input: InputColumns): StageStep[] {
    const step = { kind: "tokenize", casePairs: casePairs() };
    const type = { kind: "list", element: { kind: "string" } } as const;
    return [
      { step, inputs: [input.field(this.getInputCol(), STRINGS)], outputs: [{ name: this.getOutputCol(), type }] },
    ];
  }
}
