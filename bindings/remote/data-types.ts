// Column types, to and from Spark Connect's.
import type { Message } from "../connect/protocol/messages.js";
import type { DataType, Field, SimpleKind } from "../frame/data-type.js";
import { BlockfitError } from "../support/error.js";

type SparkType = Message<"DataType">;

export const VECTOR_CLASS: string = "org.apache.spark.ml.linalg.VectorUDT";

const SPARK_NAMES = {
  null: "null",
  binary: "binary",
  boolean: "boolean",
  int8: "byte",
  int16: "short",
  int32: "integer",
  int64: "long",
  float32: "float",
  float64: "double",
  string: "string",
  date: "date",
  timestamp: "timestamp",
} as const satisfies Partial<Record<SimpleKind, keyof SparkType>>;

const KINDS = new Map<string, SimpleKind>([
  ...Object.entries(SPARK_NAMES).map(([kind, name]) => [name, kind as SimpleKind] as const),
  ["char", "string"],
  ["varChar", "string"],
  ["timestampNtz", "timestamp"],
]);

/** Spark's field for a simple type, in a type or a literal. */
export function sparkName(kind: keyof typeof SPARK_NAMES | "factor"): string {
  return kind === "factor" ? "string" : SPARK_NAMES[kind];
}

export function toSparkType(type: DataType): SparkType {
  switch (type.kind) {
    case "decimal":
      return { decimal: { precision: type.precision, scale: type.scale } };
    case "list":
      return { array: { elementType: toSparkType(type.element), containsNull: type.containsNull ?? true } };
    case "map": {
      const [keyType, valueType] = [type.key, type.value].map(toSparkType);
      return { map: { keyType, valueType, valueContainsNull: type.valueContainsNull ?? true } };
    }
    case "struct": {
      const fields = type.fields.map(({ name, type, nullable = true }) => ({
        name,
        dataType: toSparkType(type),
        nullable,
      }));
      return { struct: { fields } };
    }
    case "vector":
      return { udt: { type: "udt", jvmClass: VECTOR_CLASS } };
    default:
      return { [sparkName(type.kind)]: {} };
  }
}

function fromSparkType(type: SparkType = {}, column: string): DataType {
  const { decimal, array, map, struct, udt } = type;
  if (decimal) return { kind: "decimal", precision: decimal.precision ?? 10, scale: decimal.scale ?? 0 };
  if (array)
    return { kind: "list", element: fromSparkType(array.elementType, column), containsNull: !!array.containsNull };
  if (map) {
    const [key, value] = [fromSparkType(map.keyType, column), fromSparkType(map.valueType, column)];
    return { kind: "map", key, value, valueContainsNull: !!map.valueContainsNull };
  }
  if (struct) return { kind: "struct", fields: (struct.fields ?? []).map(fromSparkField) };
  if (udt) return udt.jvmClass?.endsWith(".linalg.VectorUDT") ? { kind: "vector" } : fromSparkType(udt.sqlType, column);
  const kind = KINDS.get(Object.keys(type)[0] ?? "");
  if (kind) return { kind };
  const message = `Column ${column}: an interval, a time, a variant or a geometry cannot be read. Cast it to a string.`;
  throw new BlockfitError("UNSUPPORTED", message);
}

export function fromSparkField({ name = "", dataType, nullable, metadata }: Message<"DataType.StructField">): Field {
  const field = { name, type: fromSparkType(dataType, name), nullable: !!nullable };
  return metadata && metadata !== "{}" ? { ...field, metadata: JSON.parse(metadata) as Field["metadata"] } : field;
}

function typeJson(type: DataType): unknown {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "list":
      return { type: "array", elementType: typeJson(type.element), containsNull: type.containsNull ?? true };
    case "map": {
      const [keyType, valueType] = [type.key, type.value].map(typeJson);
      return { type: "map", keyType, valueType, valueContainsNull: type.valueContainsNull ?? true };
    }
    case "struct":
      return {
        type: "struct",
        fields: type.fields.map(({ name, type, nullable = true, metadata = {} }) => {
          return { name, type: typeJson(type), nullable, metadata };
        }),
      };
    case "vector":
      return { type: "udt", class: VECTOR_CLASS, pyClass: "pyspark.ml.linalg.VectorUDT", sqlType: {} };
    case "null":
      return "void";
    default:
      return sparkName(type.kind);
  }
}

/** Unlike DDL, this form holds vectors and metadata. */
export function schemaJson(fields: readonly Field[]): string {
  return JSON.stringify(typeJson({ kind: "struct", fields }));
}
