// What the native "text" source takes (native/csv/text_format.h).
import type { Field } from "../frame/data-type.js";
import { registerNarrower } from "../plan/narrow.js";
import type { ScanFile, ScanPlan } from "../plan/plan.js";

/** See native/csv/dialect.h. Each mark is one ASCII character. */
export interface Dialect {
  readonly delimiter?: string | undefined;
  readonly quote?: string | undefined;
  readonly escape?: string | undefined;
  readonly comment?: string | undefined;
  readonly multiLine?: boolean;
  readonly trimStart?: boolean;
  readonly trimEnd?: boolean;
  readonly keepsStrayQuotes?: boolean;
  readonly guardsFormulas?: boolean | undefined;
}

/** See native/csv/parse_value.h. */
export interface Spelling {
  readonly java?: boolean;
  readonly missing?: readonly string[];
  readonly nothingIsMissing?: boolean;
  readonly missingNumbers?: readonly string[];
  readonly namedNumbers?: readonly { readonly name: string; readonly value: number }[];
  readonly decimalPoint?: string | undefined;
  readonly thousands?: readonly string[] | undefined;
  readonly datePattern?: string | undefined;
  readonly timestampPattern?: string | undefined;
  readonly centuryCutoff?: number | undefined;
}

/** The last two are for ragged records only. */
export type OnBad = "fail" | "missing" | "drop" | "pad" | "skip";

export interface TextFormat {
  readonly dialect: Dialect;
  readonly spelling: Spelling;
  readonly onRagged: OnBad;
  readonly onMisfit: OnBad;
  readonly keepsEmptyLines?: boolean;
  readonly allowsEmptyTail?: boolean;
  readonly skipsEmptyRecords?: boolean;
  readonly reportsMisfits?: boolean;
  readonly remedies: { readonly ragged: string; readonly misfit: string; readonly encoding: string };
  /** Fixed by default. Tests shrink them to put a boundary at every byte. */
  readonly splitBytes?: number | undefined;
  readonly bufferBytes?: number | undefined;
}

export interface TextColumn {
  readonly field: Field;
  /** Set when the type comes from some rows only: "blank" if they held no value. */
  readonly guess?: "typed" | "blank" | undefined;
  /** Set when the column spells its values unlike the rest of the file. */
  readonly spelling?: Spelling | undefined;
  /** For a factor with fixed levels, the text that stands for each. */
  readonly codes?: readonly string[] | undefined;
}

/** See native/csv/fixed_span.h. */
export interface FixedSpan {
  readonly start: number;
  readonly width: number;
  readonly decimalPlaces: number;
}

/** The records that start in these bytes of a file (see native/csv/text_source.cc). */
export interface TextRange {
  readonly begin: number;
  readonly end: number;
  /** Where the first of them starts. It is guessed when absent. */
  readonly start?: number;
}

/** A file, and where it keeps the columns. A position of `null` asks for the text of each bad record. */
export interface TextFileLayout extends ScanFile {
  readonly layout: {
    readonly dataStart: number;
    readonly width: number;
    readonly positions: readonly (number | null)[];
    /** For fixed-width text, whose `width` is 1. The positions are then among these. */
    readonly spans?: readonly FixedSpan[] | undefined;
    readonly range?: TextRange;
  };
}

export const SPLIT_BYTES: number = 8 << 20;
const BUFFER_BYTES = 128 << 10;

export function textPlan(
  files: readonly TextFileLayout[],
  columns: readonly TextColumn[],
  format: TextFormat,
): ScanPlan {
  const { splitBytes = SPLIT_BYTES, bufferBytes = BUFFER_BYTES } = format;
  return {
    kind: "scan",
    reader: "text",
    fields: columns.map((column) => column.field),
    files,
    options: {
      ...format,
      splitBytes,
      bufferBytes,
      columns: columns.map(({ guess, spelling, codes }) => ({ guess, spelling, codes })),
    },
  };
}

registerNarrower("text", (plan, wanted) => {
  const options = plan.options as TextFormat & { readonly columns: readonly object[] };
  const files = plan.files as readonly TextFileLayout[];
  // Which rows are dropped, and which count as bad, depends on the columns that are converted.
  if (options.onMisfit === "drop" || files.some(({ layout }) => layout.positions.includes(null))) return undefined;
  const pick = <Item>(items: readonly Item[]): Item[] => wanted.map((at) => items[at]!);
  return {
    options: { ...options, columns: pick(options.columns) },
    files: files.map((file) => ({ ...file, layout: { ...file.layout, positions: pick(file.layout.positions) } })),
  };
});
