import type { DataType } from "../../frame/data-type.js";
import { sameType } from "../type-names.js";
import { cast } from "./cast.js";
import type { FunctionContext, Typed } from "./definition.js";

/** The type that a UNION, VALUES or CASE of these types has, if there is one. */
export function commonType(types: readonly DataType[]): DataType | undefined {
  return types.every((type) => sameType(type, types[0]!)) ? types[0] : undefined;
}

/** An implicit cast: the name stays. */
export function coerce(input: Typed, type: DataType, context: FunctionContext): Typed {
  return { ...cast(input, type, context), name: input.name };
}
