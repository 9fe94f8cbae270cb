// Spark's names for types.
import type { DataType } from "../frame/data-type.js";

const SIMPLE_NAMES = {
  boolean: "boolean",
  int8: "tinyint",
  int16: "smallint",
  int32: "int",
  int64: "bigint",
  float32: "float",
  float64: "double",
  date: "date",
  timestamp: "timestamp",
  string: "string",
  factor: "string",
  binary: "binary",
  null: "void",
  vector: "vector",
} as const;

/** As `dtypes` and `typeof` give it: `array<struct<a:int>>`. */
export function simpleTypeName(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "list":
      return `array<${simpleTypeName(type.element)}>`;
    case "map":
      return `map<${simpleTypeName(type.key)},${simpleTypeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${field.name}:${simpleTypeName(field.type)}`).join(",")}>`;
    default:
      return SIMPLE_NAMES[type.kind];
  }
}

/** A name as Spark SQL reads it, in backticks if it needs them. */
export function quoteIfNeeded(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** As casts and errors give it: `ARRAY<STRUCT<a: INT>>`. */
export function sqlTypeName(type: DataType): string {
  switch (type.kind) {
    case "list":
      return `ARRAY<${sqlTypeName(type.element)}>`;
    case "map":
      return `MAP<${sqlTypeName(type.key)}, ${sqlTypeName(type.value)}>`;
    case "struct": {
      const fields = type.fields.map(
        ({ name, type, nullable }) =>
          `${quoteIfNeeded(name)}: ${sqlTypeName(type)}${nullable === false ? " NOT NULL" : ""}`,
      );
      return `STRUCT<${fields.join(", ")}>`;
    }
    default:
      return simpleTypeName(type).toUpperCase();
  }
}

/** Whether two types are the same but for nullability and metadata. */
export function sameType(a: DataType, b: DataType): boolean {
  return simpleTypeName(a) === simpleTypeName(b);
}
