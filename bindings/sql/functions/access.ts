// Items of arrays, values of maps and fields of structs.
import type { StructType } from "../../frame/data-type.js";
import { BlockfitError } from "../../support/error.js";
import { unknownName } from "../../support/suggest.js";
import { type TypedList, asList } from "./arrays.js";
import { argument, integral } from "./coercion.js";
import { type Definitions, compute, scalar } from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { invalid, typeLabel, wrongType } from "./errors.js";
import { type TypedMap, asMap } from "./maps.js";
import { each, fieldAt, raise, when } from "./sql-text.js";
import { INT, LONG, hasNulls, isIntegral, isText, listOf } from "./types.js";

function findField({ fields }: StructType, name: string, where: string): number {
  const found = fields.flatMap((field, at) => (field.name.toLowerCase() === name.toLowerCase() ? [at] : []));
  if (found.length === 1) return found[0]!;
  if (found.length > 1) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `[AMBIGUOUS_REFERENCE_TO_FIELDS] ${where}: ${found.length} fields are called "${name}".`,
    );
  }
  const known = fields.map((field) => field.name);
  throw unknownName("UNKNOWN_COLUMN", { where: `[FIELD_NOT_FOUND] ${where}`, noun: "field", name, known });
}

/** A field of a struct, or of each struct in an array. */
function field(base: Typed, struct: StructType, name: string, context: FunctionContext): Result {
  const at = findField(struct, name, base.name);
  const { type, nullable = true, metadata } = struct.fields[at]!;
  const names = { name: `${base.name}.${name}`, fieldName: name };
  if (base.type.kind !== "list")
    return { sql: fieldAt(base.sql, at), type, nullable: base.nullable || nullable, metadata, ...names };
  const sql = each(context, base.sql, (item) => fieldAt(item, at));
  return { sql, type: listOf(type, hasNulls(base.type) || nullable), nullable: base.nullable, ...names };
}

function mapValue(map: TypedMap, key: Typed, context: FunctionContext): Result {
  const inputs = [map, argument(key, map.type.key, context)];
  return {
    ...compute(context, inputs, map.type.value, ([entries, wanted]) => `map_extract_value(${entries}, ${wanted})`),
    nullable: true,
  };
}

function outside(errorClass: string, index: string, remedy: string): string {
  return raise(errorClass, `The index {} is outside the array. Use ${remedy} to get NULL instead.`, index);
}

/** Spark can tell that an item is never null when the index is computed, or the array is written out. */
function mayBeNull(list: TypedList, index: Typed, first: number): boolean {
  if (list.nullable || index.nullable) return true;
  if (!index.constant) return hasNulls(list.type);
  const at = Number(index.constant.value);
  return list.items?.[at < 0 && first === 1 ? list.items.length + at : at - first]?.nullable ?? true;
}

/** From 0. */
function item(list: TypedList, index: Typed, lenient: boolean, context: FunctionContext): Result {
  if (!isIntegral(index.type) && index.type.kind !== "null" && !lenient)
    throw wrongType(context, "an integer as the index", index);
  const result = compute(context, [list, argument(index, LONG, context)], list.type.element, ([items, at]) => {
    if (lenient) return when(`${at} >= 0`, `${items}[${at} + 1]`);
    return when(
      `${at} >= 0 AND ${at} < len(${items})`,
      `${items}[${at} + 1]`,
      `${items} IS NOT NULL`,
      outside("INVALID_ARRAY_INDEX", at, "get"),
    );
  });
  return { ...result, nullable: (lenient && !index.constant) || mayBeNull(list, index, 0) };
}

const extractValue: ScalarFunction = scalar(2, ([base, key], context) => {
  const { type } = base;
  const struct = type.kind === "list" && isText(key.type) ? type.element : type;
  if (struct.kind === "struct") {
    if (isText(key.type) && key.constant?.value != null)
      return field(base, struct, String(key.constant.value), context);
    throw invalid(context, "INVALID_EXTRACT_FIELD_TYPE", "a string literal as a field's name", `"${key.name}"`);
  }
  const names = { name: `${base.name}[${key.name}]`, fieldName: context.name === "." ? key.name : undefined };
  if (type.kind === "map") return { ...mapValue(asMap(base, context), key, context), ...names };
  if (type.kind === "list") return { ...item(asList(base, context), key, false, context), ...names };
  const message = `[INVALID_EXTRACT_BASE_FIELD_TYPE] ${names.name}: wanted a STRUCT, ARRAY or MAP, found ${typeLabel(base)}.`;
  throw new BlockfitError("TYPE_MISMATCH", message);
});

/** From 1, or from the end if negative. */
function elementAt(lenient: boolean): ScalarFunction {
  return scalar(2, ([base, key], context) => {
    if (base.type.kind === "map") return mapValue(asMap(base, context), key, context);
    const list = asList(base, context);
    const result = compute(
      context,
      [list, argument(integral(key, context), INT, context)],
      list.type.element,
      ([items, at]) => {
        const zero = raise("INVALID_INDEX_OF_ZERO", "The index 0 is invalid: the first item is 1 and the last is -1.");
        const strict = lenient
          ? []
          : [`abs(${at}) > len(${items})`, outside("INVALID_ARRAY_INDEX_IN_ELEMENT_AT", at, "try_element_at")];
        return when(`${at} = 0 AND ${items} IS NOT NULL`, zero, ...strict, `${items}[${at}]`);
      },
    );
    return { ...result, nullable: lenient || mayBeNull(list, key, 1) };
  });
}

export const accessFunctions: Definitions = {
  "[]": extractValue,
  ".": extractValue,
  get: scalar(2, ([list, index], context) => item(asList(list, context), index, true, context)),
  element_at: elementAt(false),
  try_element_at: elementAt(true),
};
