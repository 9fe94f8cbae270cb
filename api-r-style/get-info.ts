import { inspect } from "node:util";
import type { Call } from "../bindings/contexts/context.js";
import { collectBlocks } from "../bindings/frame/collect.js";
import { Frame } from "../bindings/frame/frame.js";
import { measureColumns } from "../bindings/learners/column-ranges.js";
import type { Outcome } from "../bindings/plan/outcome.js";
import { sliceRows } from "../bindings/plan/slice.js";
import { withPlan } from "../bindings/sources/table.js";
import { aBoolean, anInteger, type Checks, checkOptions, type Refusals } from "../bindings/support/check.js";
import { columnChoiceChecks, type RxColumnChoice } from "./columns.js";
import { openData, openShaped, type RxData } from "./data.js";
import type { OpenedData } from "./file-source.js";
import { rxCall, rxCallChecks, type RxCallOptions } from "./rx-call.js";
import { describeFields, printedAs, type RxVarInfo } from "./var-info.js";

export interface RxGetVarInfoOptions extends RxCallOptions, RxColumnChoice {
  /**
   * Reads the data for what its header does not say. Default: `true`. With `false`, text gives no row count, ranges or
   * undeclared levels, and types guessed from its first rows. An XDF's header says everything.
   */
  computeInfo?: boolean;
}

export interface RxGetInfoOptions extends RxGetVarInfoOptions {
  /** Adds `varInfo`. Default: `false`. */
  getVarInfo?: boolean;
  /** Adds an XDF's `rowsPerBlock`. Default: `false`. */
  getBlockSizes?: boolean;
  /** Adds this many of the first rows as `data`. Default: 0. */
  numRows?: number;
  /** The first row of `data`, from 1. Default: 1. */
  startRow?: number;
}

/** What `rxGetInfo` finds. What does not apply, or was not asked for, is absent. */
export interface RxInfo {
  readonly fileName?: string;
  /** The kind of source, such as `"RxXdfData"`. */
  readonly class: string;
  readonly numCompositeFiles?: number;
  /** `null` only for data that `computeInfo: false` left unread. */
  readonly numRows: number | null;
  readonly numVars: number;
  readonly numBlocks?: number;
  /** `"zlib"` marks a file in Microsoft's own format. */
  readonly compressionType?: "none" | "zstd" | "zlib";
  readonly rowsPerBlock?: readonly number[];
  readonly varInfo?: Record<string, RxVarInfo>;
  readonly data?: Frame;
}

const VAR_INFO_CHECKS: Checks<RxGetVarInfoOptions> = { ...rxCallChecks, ...columnChoiceChecks, computeInfo: aBoolean };
const INFO_CHECKS: Checks<RxGetInfoOptions> = {
  ...VAR_INFO_CHECKS,
  getVarInfo: aBoolean,
  getBlockSizes: aBoolean,
  numRows: anInteger(0),
  startRow: anInteger(1),
};
const REFUSALS: Refusals = {
  getValueLabels: "Levels are always given. Leave it out.",
};

async function measure(
  { table, rows }: OpenedData,
  names: readonly string[],
  reads: boolean,
  call: Call,
): Promise<Pick<Outcome, "fields"> & { rows: number | null }> {
  if (rows === undefined && reads) return withPlan(table, names, call, (plan) => measureColumns(plan, call));
  return { rows: rows ?? null, fields: (await table.plan(names, call)).fields };
}

function printInfo(info: RxInfo, startRow: number): string {
  const lines = [
    ["File name", info.fileName],
    ["Number of composite data files", info.numCompositeFiles],
    ["Data source", info.numBlocks === undefined ? info.class : undefined],
    ["Number of observations", info.numRows],
    ["Number of variables", info.numVars],
    ["Number of blocks", info.numBlocks],
    ["Compression type", info.compressionType],
    ["Rows per block", info.rowsPerBlock?.join(" ")],
  ].flatMap(([label, value]) => (value == null ? [] : [`${label}: ${value}`]));
  if (info.varInfo) lines.push("Variable information:", inspect(info.varInfo));
  if (info.data) lines.push(`Data (${info.data.numRows} rows starting with row ${startRow}):`, info.data.toString());
  return lines.join("\n");
}

/**
 * The size of some data, and on request its columns and first rows.
 *
 * @example
 * ```ts
 * console.log(await rxGetInfo("claims.xdf", { getVarInfo: true, numRows: 5 }));
 * ```
 */
export async function rxGetInfo(data: RxData, options: RxGetInfoOptions = {}): Promise<RxInfo> {
  const where = "rxGetInfo";
  checkOptions(where, options, INFO_CHECKS, REFUSALS);
  const { computeInfo = true, getVarInfo = false, getBlockSizes = false, numRows = 0, startRow = 1 } = options;
  return rxCall(where, options, async (call) => {
    const opened = await openShaped(where, data, options, call);
    const { table, layout } = opened;
    const names = await table.names(call);
    const { rows, fields } = await measure(opened, getVarInfo ? names : [], computeInfo, call);
    const first =
      numRows > 0 &&
      (await withPlan(table, names, call, (plan) =>
        collectBlocks(sliceRows(plan, startRow - 1, numRows), call, { where, remedy: "Ask for fewer rows." }),
      ));
    const { blockRows, partRows, compressionLevel } = layout;
    const info: RxInfo = {
      ...(table.origin.path !== undefined && { fileName: table.origin.path }),
      class: table.origin.kind,
      ...(partRows && { numCompositeFiles: partRows.length }),
      numRows: rows,
      numVars: names.length,
      ...(blockRows &&
        compressionLevel !== undefined && {
          numBlocks: blockRows.length,
          compressionType: layout.compressionType ?? (compressionLevel > 1 ? "zstd" : "none"),
          ...(getBlockSizes && { rowsPerBlock: blockRows }),
        }),
      ...(getVarInfo && { varInfo: describeFields(fields) }),
      ...(first && { data: new Frame(first.fields, first.blocks) }),
    };
    return printedAs(info, () => printInfo(info, startRow));
  });
}

/**
 * Each column's type, levels and range, by name.
 *
 * @example
 * ```ts
 * const { age } = await rxGetVarInfo("claims.xdf");
 * ```
 */
export async function rxGetVarInfo(
  data: RxData,
  options: RxGetVarInfoOptions = {},
): Promise<Record<string, RxVarInfo>> {
  checkOptions("rxGetVarInfo", options, VAR_INFO_CHECKS, REFUSALS);
  return readVarInfo("rxGetVarInfo", data, options);
}

export function readVarInfo(
  where: string,
  data: RxData,
  options: RxGetVarInfoOptions,
): Promise<Record<string, RxVarInfo>> {
  return rxCall(where, options, async (call) => {
    const opened = await openShaped(where, data, options, call);
    return describeFields(
      (await measure(opened, await opened.table.names(call), options.computeInfo ?? true, call)).fields,
    );
  });
}

/**
 * The names of the columns, from the header alone.
 *
 * @example
 * ```ts
 * await rxGetVarNames("claims.xdf"); // ["RowNum", "age", ...]
 * ```
 */
export async function rxGetVarNames(data: RxData, options: RxCallOptions = {}): Promise<string[]> {
  const where = "rxGetVarNames";
  checkOptions(where, options, rxCallChecks);
  return rxCall(where, options, async (call) => [...(await (await openData(where, data, call)).names(call))]);
}
