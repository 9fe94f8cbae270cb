import { sqlError } from "../errors.js";
import { coerce, commonType } from "../functions/coercion.js";
import type { FunctionContext, Typed } from "../functions/definition.js";
import { sameType, sqlTypeName } from "../type-names.js";

/** The values, all of the type that they have in common. */
export function coerceAll(
  values: readonly Typed[],
  context: FunctionContext,
  { errorClass, where }: { errorClass: string; where: string },
): Typed[] {
  const type = commonType(values.map((value) => value.type));
  if (type)
    return values.map((value) => (sameType(value.type, type) ? { ...value, type } : coerce(value, type, context)));
  const names = [...new Set(values.map((value) => sqlTypeName(value.type)))].join(" and ");
  throw sqlError(errorClass, `${where}: the types ${names} have none in common. Cast one of them.`, "TYPE_MISMATCH");
}
