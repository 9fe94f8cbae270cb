// The column types of what JavaScript functions give.
import { types } from "node:util";
import { type DataType, type Field, isNumeric } from "../frame/data-type.js";
import { inferType, NULL_TYPE } from "../frame/infer-type.js";
import { BlockfitError } from "../support/error.js";

const FITS: Partial<Record<DataType["kind"], (value: number) => boolean>> = {
  int8: (value) => (value << 24) >> 24 === value,
  int16: (value) => (value << 16) >> 16 === value,
  int32: (value) => (value | 0) === value,
  int64: Number.isSafeInteger,
  float32: (value) => Object.is(Math.fround(value), value),
  float64: () => true,
};

function every(values: ArrayLike<unknown>, test: (value: unknown) => boolean): boolean {
  for (let row = 0; row < values.length; row++) if (values[row] != null && !test(values[row])) return false;
  return true;
}

/** Whether a column of this type holds the values exactly. A factor without levels takes any label. */
export function holdsValues(type: DataType, values: ArrayLike<unknown>): boolean {
  const fits = FITS[type.kind];
  if (fits)
    return every(values, (value) =>
      typeof value === "bigint" ? type.kind === "int64" : typeof value === "number" && fits(value),
    );
  if (type.kind === "factor") {
    const levels = new Set(type.levels);
    return every(values, (value) => typeof value === "string" && (levels.size === 0 || levels.has(value)));
  }
  try {
    return JSON.stringify(inferType({ name: "", type }, values)) === JSON.stringify(type);
  } catch (error) {
    if (error instanceof BlockfitError) return false;
    throw error;
  }
}

/** The type that holds these values and the earlier ones, which had `known`. */
export function widenType({ name, type: known }: Field, values: ArrayLike<unknown>, firstRow: number): DataType {
  if (known.kind === "null") return inferType({ name, type: NULL_TYPE }, values, firstRow);
  if (holdsValues(known, values)) return known;
  if (known.kind === "factor" && every(values, (value) => typeof value === "string")) {
    const labels = Array.from(values).filter((value) => typeof value === "string");
    return { ...known, levels: [...new Set([...known.levels, ...labels])] };
  }
  const type: DataType = isNumeric(known) ? { kind: "float64" } : known.kind === "factor" ? { kind: "string" } : known;
  return inferType(
    { name, type },
    types.isTypedArray(values) ? Array.from(values as ArrayLike<unknown>) : values,
    firstRow,
  );
}

/** A column that a function gives back keeps its type while the values allow, and a factor gains levels. */
export function startingType(original: DataType | undefined, values: ArrayLike<unknown>): DataType {
  if (!original || original.kind === "decimal") return NULL_TYPE;
  const stays = holdsValues(original.kind === "factor" ? { ...original, levels: [] } : original, values);
  return stays ? original : NULL_TYPE;
}
