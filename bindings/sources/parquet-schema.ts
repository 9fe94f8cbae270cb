// Reconciles the types that DuckDB finds in Parquet files with what Spark noted in their footer, or a user declared.
import { type DataType, type Field, VECTOR_STORAGE } from "../frame/data-type.js";
import { sameType } from "../sql/type-names.js";
import { isRecord } from "../support/check.js";
import { sameName } from "./listing.js";

export const SPARK_SCHEMA_KEY: string = "org.apache.spark.sql.parquet.row.metadata";

/** `noted` is Spark's JSON for the type. It comes from a file, so only what agrees with the stored type is used. */
function refineType(stored: DataType, noted: unknown): DataType {
  const note = isRecord(noted) ? noted : {};
  if (note.type === "udt") {
    const isVector = typeof note.class === "string" && note.class.endsWith(".linalg.VectorUDT");
    return isVector && sameType(stored, VECTOR_STORAGE) ? { kind: "vector" } : refineType(stored, note.sqlType);
  }
  switch (stored.kind) {
    case "list":
      return { kind: "list", element: refineType(stored.element, note.elementType) };
    case "map":
      return {
        kind: "map",
        key: refineType(stored.key, note.keyType),
        value: refineType(stored.value, note.valueType),
      };
    case "struct":
      return { kind: "struct", fields: refineFields(stored.fields, note) };
    case "timestamp":
      return { kind: "timestamp" };
    default:
      return stored;
  }
}

function refineFields(stored: readonly Field[], noted: unknown): Field[] {
  const listed: unknown[] = isRecord(noted) && Array.isArray(noted.fields) ? noted.fields : [];
  const notes = new Map(listed.filter(isRecord).map((note) => [note.name, note]));
  return stored.map(({ name, type }) => {
    const { type: notedType, metadata } = notes.get(name) ?? {};
    const field = { name, type: refineType(type, notedType) };
    const hasMetadata = isRecord(metadata) && Object.keys(metadata).length > 0;
    return hasMetadata ? { ...field, metadata: metadata as NonNullable<Field["metadata"]> } : field;
  });
}

/** The stored fields with Spark's vectors and column metadata. As in Spark, a note that is not JSON is passed over. */
export function withSparkSchema(stored: readonly Field[], json: string | undefined): Field[] {
  let noted: unknown;
  try {
    noted = JSON.parse(json ?? "null");
  } catch {
    noted = null;
  }
  return refineFields(stored, noted);
}

const WIDER_KINDS: Partial<Record<DataType["kind"], readonly string[]>> = {
  int8: ["int16", "int32", "int64", "float64"],
  int16: ["int32", "int64", "float64"],
  int32: ["int64", "float64"],
  float32: ["float64"],
  date: ["timestamp"],
};
const WHOLE_DIGITS: Partial<Record<DataType["kind"], number>> = { int8: 10, int16: 10, int32: 10, int64: 20 };

/** Whether a cast gives `wanted` without loss. A struct may have more or fewer fields, if the two share one. */
export function isReadableAs(stored: DataType, wanted: DataType): boolean {
  if (stored.kind === "null") return true;
  switch (wanted.kind) {
    case "vector":
      return sameType(stored, VECTOR_STORAGE);
    case "decimal": {
      const scale = stored.kind === "decimal" ? stored.scale : 0;
      const whole = stored.kind === "decimal" ? stored.precision - scale : (WHOLE_DIGITS[stored.kind] ?? Infinity);
      return scale <= wanted.scale && whole <= wanted.precision - wanted.scale;
    }
    case "list":
      return stored.kind === "list" && isReadableAs(stored.element, wanted.element);
    case "map":
      return stored.kind === "map" && isReadableAs(stored.key, wanted.key) && isReadableAs(stored.value, wanted.value);
    case "struct": {
      const shared = wanted.fields.flatMap(({ name, type }) => {
        const twin = stored.kind === "struct" ? stored.fields.find((field) => sameName(field.name, name)) : undefined;
        return twin ? [isReadableAs(twin.type, type)] : [];
      });
      return shared.length > 0 && shared.every(Boolean);
    }
    default:
      return stored.kind === wanted.kind || (WIDER_KINDS[stored.kind]?.includes(wanted.kind) ?? false);
  }
}
