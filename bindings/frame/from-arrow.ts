// Reads the columns of an Arrow table, from flechette or apache-arrow, through what the two have in common.
import { BlockfitError } from "../support/error.js";
import type { DataType, Field } from "./data-type.js";
import { MS_PER_DAY, unscaledDecimal } from "./read-column.js";

/** An Arrow table, from flechette or apache-arrow. */
export interface ArrowInput {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type: unknown }[] };
  getChildAt(index: number): unknown;
}

interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly signed?: boolean;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly ordered?: boolean;
  readonly isOrdered?: boolean;
}

interface Labels {
  toArray(): ArrayLike<unknown>;
}

interface Chunk {
  readonly length: number;
  readonly nullCount: number;
  readonly values: ArrayBufferView & ArrayLike<number | bigint>;
  readonly dictionary?: Labels;
  /** flechette wraps a chunk that it reads as Dates. */
  readonly source?: Chunk;
  isValid?(row: number): boolean;
  getValid?(row: number): boolean;
}

interface ArrowColumn {
  readonly data: readonly Chunk[];
  get(row: number): unknown;
}

// The numbers of Arrow's Schema.fbs. Both libraries give a dictionary -1.
const ID = { dictionary: -1, null: 1, int: 2, float: 3, decimal: 7, date: 8, timestamp: 10 };
const SIMPLE: Partial<Record<number, DataType>> = {
  [ID.null]: { kind: "null" },
  4: { kind: "binary" },
  5: { kind: "string" },
  6: { kind: "boolean" },
  [ID.date]: { kind: "date" },
  [ID.timestamp]: { kind: "timestamp" },
  19: { kind: "binary" },
  20: { kind: "string" },
  23: { kind: "binary" },
  24: { kind: "string" },
};

export function isArrowTable(value: unknown): value is ArrowInput {
  const { schema, getChildAt } = (value ?? {}) as { schema?: unknown; getChildAt?: unknown };
  return typeof getChildAt === "function" && typeof schema === "object";
}

function typeOf(name: string, arrow: ArrowType, column: ArrowColumn): DataType {
  const { typeId, bitWidth = 128, precision = 0, scale = 0 } = arrow;
  if (typeId === ID.int)
    return { kind: bitWidth < 32 || (bitWidth === 32 && (arrow.signed ?? arrow.isSigned)) ? "int32" : "int64" };
  if (typeId === ID.float) return { kind: precision === 2 ? "float64" : "float32" };
  if (typeId === ID.decimal && bitWidth === 128) return { kind: "decimal", precision, scale };
  if (typeId === ID.dictionary) {
    const dictionaries = new Set(column.data.map((chunk) => chunk.dictionary!));
    const labels = [...dictionaries].flatMap((labels) => Array.from(labels.toArray()).filter((label) => label != null));
    return {
      kind: "factor",
      levels: [...new Set(labels.map(String))],
      ordered: arrow.ordered ?? arrow.isOrdered ?? false,
    };
  }
  const simple = SIMPLE[typeId];
  if (simple) return simple;
  throw new BlockfitError(
    "UNSUPPORTED",
    `Column ${name}: its Arrow type (number ${typeId}) is not supported. Leave it out, or convert it.`,
  );
}

/** Reads from a chunk's buffer what the libraries' own getters would round. */
function exactReader(type: DataType, { unit = 0 }: ArrowType): ((chunk: Chunk, row: number) => unknown) | undefined {
  switch (type.kind) {
    case "int64":
      return ({ values }, row) => values[row];
    case "date":
      return ({ values }, row) => new Date(Number(values[row]) * (unit === 0 ? MS_PER_DAY : 1));
    case "timestamp":
      return ({ values }, row) => (BigInt(values[row]!) * 10n ** BigInt(9 - 3 * unit)) / 1000n;
    case "decimal":
      return ({ values }, row) =>
        `${unscaledDecimal(new BigInt64Array(values.buffer, values.byteOffset + 16 * row, 2), 0)}e${-type.scale}`;
    default:
      return undefined;
  }
}

/** A column's field, and its values for a range of rows as `buildColumn` takes them. */
export function arrowColumn(
  table: ArrowInput,
  index: number,
): { field: Field; slice(from: number, to: number): unknown[] } {
  const { name, type: arrow } = table.schema.fields[index] as { name: string; type: ArrowType };
  const column = table.getChildAt(index) as ArrowColumn;
  const type = typeOf(name, arrow, column);
  const exact = exactReader(type, arrow);
  const slice = (from: number, to: number): unknown[] => {
    const values: unknown[] = [];
    let start = 0;
    for (const wrapped of column.data) {
      let chunk = wrapped;
      while (chunk.source) chunk = chunk.source;
      for (let row = Math.max(from - start, 0); row < Math.min(to - start, chunk.length); row++) {
        if (exact) {
          const present = chunk.nullCount === 0 || (chunk.isValid?.(row) ?? chunk.getValid?.(row));
          values.push(present ? exact(chunk, row) : null);
        } else {
          const value = column.get(start + row) as string | number | null;
          values.push(type.kind === "factor" && value !== null ? String(value) : value);
        }
      }
      start += chunk.length;
    }
    return values;
  };
  return { field: { name, type }, slice };
}
