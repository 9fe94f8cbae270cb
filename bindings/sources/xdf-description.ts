// What an XDF file says of its columns beyond Parquet's own schema (docs/xdf-format.md).
import type { DataType, Field } from "../frame/data-type.js";
import { firstRepeat, isRecord } from "../support/check.js";
import { BlockfitError, mismatch } from "../support/error.js";

/** Its fields have only declared bounds. */
export interface Description {
  readonly fields: readonly Field[];
  readonly compressionLevel: number;
}

/** What the addon learns from a footer (`summarize` in native/xdf/footer.h). */
export interface FileSummary {
  readonly size: number;
  readonly checksum: number;
  readonly blockRows: readonly number[];
  /** Each numeric column's smallest and largest value; a decimal's are unscaled. */
  readonly ranges: readonly (readonly [number, number] | null)[];
}

export interface StoredFile extends FileSummary {
  readonly path: string;
}

/** A single file, or the parts of a composite set. */
export interface StoredXdf extends Description {
  readonly files: readonly StoredFile[];
}

const STORED_KINDS: readonly unknown[] = [
  ...["boolean", "int8", "int16", "int32", "int64", "float32", "float64", "decimal"],
  ...["date", "timestamp", "string", "binary", "factor", "null"],
];

export function damaged(path: string, problem: string, cause?: unknown): BlockfitError {
  const remedy = "Restore it from a copy, or import the data again.";
  return new BlockfitError("CORRUPT_DATA", `${path}: the XDF file is cut short or altered (${problem}). ${remedy}`, {
    cause,
  });
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function isListOf(value: unknown, test: (item: unknown) => boolean): value is unknown[] {
  return Array.isArray(value) && value.every(test);
}

function isStoredType(type: unknown): type is DataType {
  if (!isRecord(type) || !STORED_KINDS.includes(type.kind)) return false;
  if (type.kind === "decimal") return [type.precision, type.scale].every((digits) => isCount(digits) && digits <= 38);
  if (type.kind !== "factor") return true;
  const { levels } = type;
  return isListOf(levels, (level) => typeof level === "string") && firstRepeat(levels as string[]) === undefined;
}

function isStoredField(field: unknown): boolean {
  if (!isRecord(field)) return false;
  const { name, type, description = "", low = 0, high = 0, nullable = true, metadata = {} } = field;
  return (
    [name, description].every((text) => typeof text === "string") &&
    [low, high].every(Number.isFinite) &&
    typeof nullable === "boolean" &&
    isRecord(metadata) &&
    isStoredType(type)
  );
}

/** Parses JSON that holds a description, and perhaps more. */
export function parseDescription(path: string, json: string): Description & Record<string, unknown> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch (cause) {
    throw damaged(path, "its description is not JSON", cause);
  }
  const sound =
    isRecord(parsed) &&
    Number.isInteger(parsed.compressionLevel) &&
    isListOf(parsed.fields, isStoredField) &&
    firstRepeat((parsed.fields as Field[]).map(({ name }) => name)) === undefined;
  if (!sound) throw damaged(path, "its columns are described wrongly");
  return parsed as Description & Record<string, unknown>;
}

/** The fields as a file stores them. Throws for columns that XDF cannot hold. */
export function toStoredFields(path: string, fields: readonly Field[]): Field[] {
  const repeated = firstRepeat(fields.map(({ name }) => name));
  if (fields.length === 0 || repeated !== undefined) {
    const found = repeated === undefined ? "none" : `two called ${JSON.stringify(repeated)}`;
    throw mismatch("INVALID_ARGUMENT", { where: path, wanted: "one or more columns with distinct names", found });
  }
  return fields.map(({ name, type, nullable, description, low, high, observed, metadata }) => {
    if (!isStoredType(type)) {
      throw mismatch("UNSUPPORTED", {
        where: `${path}, column ${JSON.stringify(name)}`,
        wanted: "a type that XDF can hold",
        found: `a ${(type as DataType).kind}`,
        remedy: "Drop the column, or flatten it into plain ones.",
      });
    }
    return {
      name,
      type,
      nullable,
      description,
      low: Number.isFinite(low) && low !== observed?.low ? low : undefined,
      high: Number.isFinite(high) && high !== observed?.high ? high : undefined,
      metadata,
    };
  });
}

/** The fields with the data's smallest and largest value wherever no bound is declared. */
export function withObservedBounds({ fields, files }: StoredXdf): Field[] {
  return fields.map((field, column) => {
    const ranges = files.map((file) => file.ranges[column]).filter((range) => range !== null && range !== undefined);
    if (ranges.length === 0) return field;
    const unit = field.type.kind === "decimal" ? 10 ** field.type.scale : 1;
    const observed = {
      ...(field.low === undefined && { low: ranges.reduce((low, [next]) => Math.min(low, next), Infinity) / unit }),
      ...(field.high === undefined && {
        high: ranges.reduce((high, [, next]) => Math.max(high, next), -Infinity) / unit,
      }),
    };
    return { ...field, ...observed, observed };
  });
}
