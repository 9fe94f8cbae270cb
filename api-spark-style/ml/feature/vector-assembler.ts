import type { Field } from "../../../bindings/frame/data-type.js";
import { firstVectorSize } from "../../../bindings/learners/features/vector-size.js";
import { BlockfitError } from "../../../bindings/support/error.js";
import { type Attribute, attributeOf, attributesOf, vectorField, vectorSize } from "../attribute.js";
import { type ColumnSource, ColumnTransformer, type StageStep } from "../column-stage.js";
import { type Accepted, type InputColumns, NUMBERS } from "../input-columns.js";
import { withParams } from "../params/params.js";
import { handleInvalid, oneOrManyColumns } from "../params/shared.js";

const table = {
  /** The columns to join: numbers, booleans and vectors. */
  inputCols: oneOrManyColumns.inputCols,
  /** The column to add. */
  outputCol: oneOrManyColumns.outputCol,
  /** For a null or NaN: `"error"` (the default), `"skip"` its row, or `"keep"` it as NaN. */
  handleInvalid,
};

const PARTS: Accepted = {
  ...NUMBERS,
  wanted: "numbers, booleans or vectors",
  test: (type) => NUMBERS.test(type) || type.kind === "boolean" || type.kind === "vector",
};

/**
 * Joins numbers and vectors into one vector, sparse if that is smaller. Its metadata names each element.
 * @example
 * new VectorAssembler({ inputCols: ["vendorVec", "distance", "fare"], outputCol: "features" }).transform(trips);
 */
export class VectorAssembler extends withParams(ColumnTransformer, table, "feature.VectorAssembler") {
  /** @internal */
  async steps(input: InputColumns, read: ColumnSource): Promise<StageStep[]> {
    const names = this.getInputCols();
    const inputs = names.map((name) => input.field(name, PARTS));
    const parts: Attribute[][] = [];
    for (const [at, field] of inputs.entries()) parts.push(await this.describe(names[at]!, field, read));
    const step = { kind: "assemble", widths: parts.map((part) => part.length), handleInvalid: this.getHandleInvalid() };
    return [{ step, inputs, outputs: [vectorField(this.getOutputCol(), parts.flat())] }];
  }

  private async describe(name: string, field: Field, read: ColumnSource): Promise<Attribute[]> {
    if (field.type.kind !== "vector") return [{ type: "numeric", ...attributeOf(field), name }];
    const known = attributesOf(field);
    const length = vectorSize(field) ?? (await this.measure(field, read));
    return Array.from({ length }, (_, at) => ({
      type: "numeric",
      ...known?.[at],
      name: `${name}_${known?.[at]!.name ?? at}`,
    }));
  }

  private async measure(field: Field, read: ColumnSource): Promise<number> {
    if (this.getHandleInvalid() === "keep") {
      const message = `VectorAssembler: column ${field.name} does not say how long its vectors are, which "keep" needs.`;
      throw new BlockfitError("INVALID_ARGUMENT", `${message} Use "skip", or give it the metadata ml_attr.num_attrs.`);
    }
    const { plan, call } = await read(field);
    return (await firstVectorSize(plan, call)) ?? 0;
  }
}
