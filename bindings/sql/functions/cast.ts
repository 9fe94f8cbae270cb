import { BlockfitError } from "../../support/error.js";
import type { DataType } from "../../frame/data-type.js";
import type { Literal } from "../expression.js";
import { sameType, sqlTypeName } from "../type-names.js";
import type { FunctionContext, Typed } from "./definition.js";

/** A literal, with its `constant` and Spark's name for it. */
export function compileLiteral({ type, value }: Literal): Typed {
  if (type.kind !== "int32") throw new BlockfitError("UNSUPPORTED", `${sqlTypeName(type)} literals are not supported.`);
  return { sql: `(${String(value)})`, type, nullable: value === null, name: String(value), constant: { value } };
}

/** `CAST`, or `TRY_CAST` if lenient, under the name `CAST(a AS INT)`. */
export function cast(input: Typed, type: DataType, context: FunctionContext, lenient: boolean = false): Typed {
  const name = `${lenient ? "TRY_CAST" : "CAST"}(${input.name} AS ${sqlTypeName(type)})`;
  if (!sameType(input.type, type)) throw new BlockfitError("UNSUPPORTED", `${context.name}: ${name} is not supported.`);
  return { ...input, name };
}
