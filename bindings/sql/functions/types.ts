// The types that functions name most, and questions about types.
import type { DataType, DecimalType, Field, ListType, MapType, StructType } from "../../frame/data-type.js";

export const BOOLEAN: DataType = { kind: "boolean" };
export const BYTE: DataType = { kind: "int8" };
export const INT: DataType = { kind: "int32" };
export const LONG: DataType = { kind: "int64" };
export const DOUBLE: DataType = { kind: "float64" };
export const STRING: DataType = { kind: "string" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const VOID: DataType = { kind: "null" };

export const MAX_PRECISION: number = 38;

const INTEGER_BITS: Partial<Record<DataType["kind"], number>> = { int8: 8, int16: 16, int32: 32, int64: 64 };
const INTEGER_DIGITS: Partial<Record<DataType["kind"], number>> = {
  boolean: 1,
  int8: 3,
  int16: 5,
  int32: 10,
  int64: 20,
};

/** 0 for what is not an integer. */
export function bitsOf(type: DataType): number {
  return INTEGER_BITS[type.kind] ?? 0;
}

export function isIntegral(type: DataType): boolean {
  return bitsOf(type) > 0;
}

export function isFloating(type: DataType): boolean {
  return type.kind === "float32" || type.kind === "float64";
}

export function isText(type: DataType): boolean {
  return type.kind === "string" || type.kind === "factor";
}

export function isDatetime(type: DataType): boolean {
  return type.kind === "date" || type.kind === "timestamp";
}

export function isNested(type: DataType): boolean {
  return ["list", "map", "struct", "vector"].includes(type.kind);
}

/** Maps have neither order nor equality. */
export function isOrderable(type: DataType): boolean {
  if (type.kind === "list") return isOrderable(type.element);
  if (type.kind === "struct") return type.fields.every((field) => isOrderable(field.type));
  return type.kind !== "map";
}

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: "decimal", precision: Math.min(precision, MAX_PRECISION), scale: Math.min(scale, MAX_PRECISION) };
}

/** The decimal that holds every value of a decimal, integer or boolean type. */
export function asDecimal(type: DataType): DecimalType {
  return type.kind === "decimal" ? type : decimal(INTEGER_DIGITS[type.kind]!, 0);
}

export function holds(wide: DecimalType, narrow: DecimalType): boolean {
  return wide.scale >= narrow.scale && wide.precision - wide.scale >= narrow.precision - narrow.scale;
}

export function listOf(element: DataType, containsNull: boolean): ListType {
  return { kind: "list", element, containsNull };
}

export function mapOf(key: DataType, value: DataType, valueContainsNull: boolean): MapType {
  return { kind: "map", key, value, valueContainsNull };
}

export function structOf(fields: readonly Field[]): StructType {
  return { kind: "struct", fields };
}

export function hasNulls(type: ListType | MapType): boolean {
  return (type.kind === "list" ? type.containsNull : type.valueContainsNull) ?? true;
}
