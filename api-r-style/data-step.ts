import { collectBlocks } from "../bindings/frame/collect.js";
import { Frame } from "../bindings/frame/frame.js";
import { limitRows, type Plan } from "../bindings/plan/plan.js";
import { withPlan } from "../bindings/sources/table.js";
import {
  aBoolean,
  anInteger,
  type Checks,
  checkOptions,
  oneOf,
  type Refusals,
  satisfying,
} from "../bindings/support/check.js";
import { BlockfitError } from "../bindings/support/error.js";
import { columnChecks, columnChoiceChecks, type RxColumnChoice, type RxColumnOptions } from "./columns.js";
import { openShaped, type RxData } from "./data.js";
import { FileSource, type StoredLayout } from "./file-source.js";
import { optionChecks } from "./options.js";
import { ParquetSource, type RxParquetData } from "./parquet-data.js";
import { rxCall, rxCallChecks, type RxCallOptions, rxRefusals } from "./rx-call.js";
import { type RxTextData, TextSource } from "./text-data.js";
import { transformTable } from "./transforms/open.js";
import { type RxTransformOptions, transformChecks } from "./transforms/options.js";
import { compositeChecks, type RxXdfData, XdfSource } from "./xdf-data.js";

/** Where rows can be written. A path ending in `.csv`, `.tsv` or `.txt` is text, in `.parquet` Parquet, and any other XDF. */
export type RxOutFile = string | RxTextData | RxXdfData | RxParquetData;

/** What a writer gives for its `outFile`: a source for what it wrote, or without one a `Frame`. */
export type RxWritten<Out> = Out extends undefined
  ? Frame
  : Out extends `${string}.${"csv" | "tsv" | "txt"}`
    ? RxTextData
    : Out extends `${string}.parquet`
      ? RxParquetData
      : Out extends string
        ? RxXdfData
        : Out;

export interface RxDataStepOptions<Out extends RxOutFile | undefined = RxOutFile | undefined>
  extends RxCallOptions, RxColumnChoice, RxTransformOptions {
  /** It holds its old data or the whole new data, whatever happens, and may be the input. */
  outFile?: Out;
  /** Default: `false`, which makes an existing `outFile` an error. */
  overwrite?: boolean;
  /** `"rows"` adds to an XDF with the same columns, or starts it. Default: `"none"`. */
  append?: "none" | "rows";
  /** How many rows to read. Default: -1, all of them. */
  numRows?: number;
  /** Rows in each block of an XDF. Default (-1): as in the input, or else 500,000, and fewer for wide data. */
  rowsPerRead?: number;
  /** The most rows times columns in a `Frame`; more is an error. Default: whatever fits in `memoryLimit`. */
  maxRowsByCols?: number;
  /** Default: as in `rxOptions`. */
  xdfCompressionLevel?: number;
}

export interface RxImportOptions<Out extends RxOutFile | undefined = RxOutFile | undefined>
  extends RxDataStepOptions<Out>, RxColumnOptions {
  /** Writes a folder of parts, not one file. Default: as `outFile` says. */
  createCompositeSet?: boolean;
  /** Blocks in each part. Default: as `outFile` says. */
  blocksPerCompositeFile?: number;
}

const STEP_CHECKS: Checks<RxDataStepOptions> = {
  ...rxCallChecks,
  ...columnChoiceChecks,
  ...transformChecks,
  outFile: satisfying(
    "a path or a source",
    (out) => (typeof out === "string" && out !== "") || out instanceof FileSource,
  ),
  overwrite: aBoolean,
  append: oneOf("none", "rows"),
  numRows: anInteger(-1),
  rowsPerRead: (value, where) => value === -1 || anInteger(1, 2 ** 31 - 1)(value, where),
  maxRowsByCols: anInteger(0),
  xdfCompressionLevel: optionChecks.xdfCompressionLevel,
};

const IMPORT_CHECKS: Checks<RxImportOptions> = { ...STEP_CHECKS, ...columnChecks, ...compositeChecks };

const STEP_REFUSALS: Refusals = {
  ...rxRefusals,
  startRow: "Rows are read from the first.",
  removeMissings: "Models leave out incomplete rows themselves.",
  removeMissingsOnRead: "Models leave out incomplete rows themselves.",
  rowVarName: "Rows have no names.",
  computeLowHigh: "An XDF always has its columns' ranges. Leave it out.",
  returnTransformObjects: "There are no transforms.",
};

const FILE_OPTIONS = ["xdfCompressionLevel", "createCompositeSet", "blocksPerCompositeFile"] as const;
const DEFAULT_BLOCK_ROWS = 500_000;
const MOST_CELLS_IN_DEFAULT_BLOCK = 5_000_000;

function blockRowsFor(plan: Plan, { rowsPerRead = -1 }: RxImportOptions, { blockRows = [] }: StoredLayout): number {
  if (rowsPerRead !== -1) return rowsPerRead;
  if (blockRows.length > 0) return blockRows.reduce((most, rows) => Math.max(most, rows), 1);
  return Math.min(DEFAULT_BLOCK_ROWS, Math.ceil(MOST_CELLS_IN_DEFAULT_BLOCK / plan.fields.length / 1000) * 1000);
}

function targetOf(where: string, options: RxImportOptions): FileSource | undefined {
  const { outFile } = options;
  if (typeof outFile === "string" && /\.parquet$/i.test(outFile)) return new ParquetSource(outFile, {});
  if (typeof outFile === "string")
    return /\.(csv|tsv|txt)(\.gz)?$/i.test(outFile) ? new TextSource(outFile, {}) : new XdfSource(outFile, {});
  const needsFile = options.append === "rows" ? "append" : FILE_OPTIONS.find((name) => options[name] !== undefined);
  if (!outFile && needsFile) throw new BlockfitError("INVALID_ARGUMENT", `${where}: ${needsFile} needs an outFile.`);
  return outFile as FileSource | undefined;
}

function copyRows(where: string, inData: RxData, options: RxImportOptions): Promise<Frame | FileSource> {
  const target = targetOf(where, options);
  const { numRows = -1, overwrite = false, xdfCompressionLevel, createCompositeSet, blocksPerCompositeFile } = options;
  const request = {
    where,
    overwrite,
    append: options.append === "rows",
    xdfCompressionLevel,
    createCompositeSet,
    blocksPerCompositeFile,
  };
  return rxCall(where, options, async (call) => {
    const { table: source, layout } = await openShaped(where, inData, options, call);
    const table = await transformTable(where, source, options, call, {
      chunkRows: options.rowsPerRead === -1 ? undefined : options.rowsPerRead,
    });
    return withPlan(table, await table.names(call), call, async (whole) => {
      const plan = numRows === -1 ? whole : limitRows(whole, numRows);
      if (target)
        return target.write(plan, { ...request, input: layout, blockRows: blockRowsFor(plan, options, layout) }, call);
      const remedy = "Give an outFile, or read less with numRows or varsToKeep.";
      const { fields, blocks } = await collectBlocks(plan, call, { cells: options.maxRowsByCols, where, remedy });
      return new Frame(fields, blocks);
    });
  });
}

/**
 * Reads data into an XDF, or without `outFile` into a `Frame`.
 *
 * @example
 * ```ts
 * const xdf = await rxImport("claims.csv", { outFile: "claims.xdf", stringsAsFactors: true, overwrite: true });
 * ```
 */
export async function rxImport<Out extends RxOutFile | undefined = undefined>(
  inData: RxData,
  options: RxImportOptions<Out> = {},
): Promise<RxWritten<Out>> {
  checkOptions<RxImportOptions>("rxImport", options, IMPORT_CHECKS, {
    ...rxRefusals,
    type: "The format is detected. Leave it out.",
  });
  return (await copyRows("rxImport", inData, options)) as RxWritten<Out>;
}

/**
 * Copies rows from any data to an XDF, to text, or without `outFile` to a `Frame`.
 *
 * @example
 * ```ts
 * await rxDataStep("claims.xdf", { outFile: RxTextData("claims", { createFileSet: true, rowsPerOutFile: 50 }) });
 * ```
 */
export async function rxDataStep<Out extends RxOutFile | undefined = undefined>(
  inData: RxData,
  options: RxDataStepOptions<Out> = {},
): Promise<RxWritten<Out>> {
  checkOptions<RxDataStepOptions>("rxDataStep", options, STEP_CHECKS, STEP_REFUSALS);
  return (await copyRows("rxDataStep", inData, options)) as RxWritten<Out>;
}
