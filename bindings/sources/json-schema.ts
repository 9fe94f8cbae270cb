// Spark's schema for JSON, from what the "jsonShape" kernel saw (native/json/shape_kernel.cc).
import type { DataType, Field } from "../frame/data-type.js";

export interface Shape {
  /** The bits below. */
  readonly seen: number;
  readonly wholeDigits: number;
  readonly scale: number;
  /** An array's items are under the empty name. */
  readonly members: readonly (readonly [name: string, shape: Shape])[];
}

export interface InferenceOptions {
  readonly primitivesAsString?: boolean | undefined;
  readonly dropFieldIfAllNull?: boolean | undefined;
}

const [BOOLEAN, LONG, DECIMAL, DOUBLE, , ARRAY, OBJECT, TIMESTAMP] = [1, 2, 4, 8, 16, 32, 64, 128] as const;
const STRING: DataType = { kind: "string" };
const LONG_DIGITS = 20;

function primitiveType({ seen, wholeDigits, scale }: Shape): DataType {
  if (seen === BOOLEAN) return { kind: "boolean" };
  if (seen === LONG) return { kind: "int64" };
  if ((seen & ~(LONG | DECIMAL | DOUBLE)) !== 0) return STRING;
  const precision = Math.max(wholeDigits, seen & LONG ? LONG_DIGITS : 0) + scale;
  return seen & DOUBLE || precision > 38 ? { kind: "float64" } : { kind: "decimal", precision, scale };
}

/** `undefined` where Spark leaves the field out. Kinds that do not agree give a string. */
function typeOf(shape: Shape | undefined, options: InferenceOptions): DataType | undefined {
  if (!shape?.seen) return options.dropFieldIfAllNull ? undefined : STRING;
  if (shape.seen === ARRAY) {
    const element = typeOf(shape.members[0]?.[1], options);
    return element && { kind: "list", element };
  }
  if (shape.seen === OBJECT) {
    const fields = inferJsonFields(shape, options);
    return fields.length > 0 ? { kind: "struct", fields } : undefined;
  }
  if (shape.seen === TIMESTAMP) return { kind: "timestamp" };
  return options.primitivesAsString ? STRING : primitiveType(shape);
}

export function sortedByName(fields: readonly Field[]): Field[] {
  return [...fields].sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function inferJsonFields({ members }: Shape, options: InferenceOptions): Field[] {
  const fields = members.flatMap(([name, shape]) => {
    const type = typeOf(shape, options);
    return type ? [{ name, type }] : [];
  });
  return sortedByName(fields);
}
