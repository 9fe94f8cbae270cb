// The column type of JavaScript values.
import { types } from "node:util";
import { isRecord } from "../support/check.js";
import { describeValue, mismatch } from "../support/error.js";
import { isList } from "./build-column.js";
import type { DataType, Field, SimpleKind } from "./data-type.js";
import { MS_PER_DAY } from "./read-column.js";
import { isVector } from "./vector.js";

export const NULL_TYPE: DataType = { kind: "null" };

const KIND_OF_PRIMITIVE: Partial<Record<string, SimpleKind>> = {
  number: "float64",
  bigint: "int64",
  string: "string",
  boolean: "boolean",
};

const KIND_OF_ARRAY: Partial<Record<string, SimpleKind>> = {
  Float32Array: "float32",
  Float64Array: "float64",
  Uint32Array: "int64",
  BigInt64Array: "int64",
  BigUint64Array: "int64",
};

/** The same type, or the one that holds both; `undefined` if none does. */
function widen(type: DataType, value: unknown, depth: number): DataType | undefined {
  if (value == null) return type;
  const unknownYet = type.kind === "null";
  const only = (kind: SimpleKind): DataType | undefined =>
    type.kind === kind ? type : unknownYet ? { kind } : undefined;
  const all = (start: DataType, values: Iterable<unknown>): DataType | undefined => {
    let wide: DataType | undefined = start;
    for (const item of values) wide &&= widen(wide, item, depth + 1);
    return wide;
  };
  const primitive = KIND_OF_PRIMITIVE[typeof value];
  if (primitive) {
    const mixedNumbers =
      primitive === "float64" ? type.kind === "int64" : primitive === "int64" && type.kind === "float64";
    return mixedNumbers ? { kind: "float64" } : only(primitive);
  }
  if (depth > 64) return undefined;
  if (types.isDate(value)) {
    if (type.kind === "timestamp") return type;
    if (value.getTime() % MS_PER_DAY === 0) return only("date");
    return unknownYet || type.kind === "date" ? { kind: "timestamp" } : undefined;
  }
  if (types.isUint8Array(value)) return only("binary");
  if (isVector(value)) return only("vector");
  if (isList(value)) {
    if (!unknownYet && type.kind !== "list") return undefined;
    const element = all(type.kind === "list" ? type.element : NULL_TYPE, value as unknown[]);
    return element && { kind: "list", element };
  }
  if (types.isMap(value)) {
    if (!unknownYet && type.kind !== "map") return undefined;
    const key = all(type.kind === "map" ? type.key : NULL_TYPE, value.keys());
    const mapped = all(type.kind === "map" ? type.value : NULL_TYPE, value.values());
    return key && mapped && { kind: "map", key, value: mapped };
  }
  if (!isRecord(value) || (!unknownYet && type.kind !== "struct")) return undefined;
  const members = new Map(type.kind === "struct" ? type.fields.map((field) => [field.name, field.type]) : []);
  for (const [name, member] of Object.entries(value)) {
    const wide = widen(members.get(name) ?? NULL_TYPE, member, depth + 1);
    if (!wide) return undefined;
    members.set(name, wide);
  }
  return { kind: "struct", fields: Array.from(members, ([name, member]) => ({ name, type: member })) };
}

/**
 * Widens a field's type, which starts as `NULL_TYPE`, to hold these values too. A number is a float64 and a bigint an
 * int64. Dates are of kind date while all are at UTC midnight, and timestamps otherwise.
 */
export function inferType({ name, type: known }: Field, values: ArrayLike<unknown>, firstRow: number = 0): DataType {
  if (types.isTypedArray(values)) return { kind: KIND_OF_ARRAY[values[Symbol.toStringTag]] ?? "int32" };
  let type = known;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (type.kind === KIND_OF_PRIMITIVE[typeof value]) continue;
    const wide = widen(type, value, 0);
    if (wide) {
      type = wide;
      continue;
    }
    const wanted =
      type.kind === "null" ? "a value that a column can hold" : `a value like those before it (${type.kind})`;
    const where = `Column ${name}, row ${firstRow + row + 1}`;
    throw mismatch("TYPE_MISMATCH", {
      where,
      wanted,
      found: describeValue(value),
      remedy: "Give the column one type; missing is null.",
    });
  }
  return type;
}
