// The rows and columns that a data step gives: a range of the source, transformed, then chosen from.
import type { Call } from "../../bindings/contexts/context.js";
import { sliceTable } from "../../bindings/plan/slice.js";
import type { Table } from "../../bindings/sources/table.js";
import { call as rCall, column } from "../../bindings/sql/expression.js";
import { aBoolean, anInteger, type Checks } from "../../bindings/support/check.js";
import { expressionTable } from "../../bindings/transforms/expression-table.js";
import { columnChoiceChecks, type RxColumnChoice, type RxColumnOptions } from "../columns.js";
import { openShaped, type RxData } from "../data.js";
import type { StoredLayout } from "../file-source.js";
import { hasTransforms, type TransformedTable, transformTable } from "../transforms/open.js";
import { type RxTransformOptions, transformChecks } from "../transforms/options.js";
import { aBlockSize } from "./output.js";

/**
 * Which rows and columns to give. Transforms see every column of the source, and the columns that they compute are
 * given unless `varsToDrop` names them.
 */
export interface RxRowOptions extends RxColumnChoice, RxTransformOptions {
  /** The first row to read, from 1. Default: 1. */
  startRow?: number;
  /** How many rows to read, before any are left out. Default: -1, all of them. */
  numRows?: number;
  /** Leaves out the rows that have a missing value in the result. Default: `false`. */
  removeMissings?: boolean;
  /** The same for the source's chosen columns, before transforms. Default: `false`. */
  removeMissingsOnRead?: boolean;
  /**
   * Rows in each block of the result, and in each chunk of a `transformFunc`. Default (-1): blocks as in the input, or
   * else of 500,000, and fewer for wide data; chunks of 65,536.
   */
  rowsPerRead?: number;
}

export const rowChecks: Checks<RxRowOptions> = {
  ...columnChoiceChecks,
  ...transformChecks,
  startRow: anInteger(1),
  numRows: anInteger(-1),
  removeMissings: aBoolean,
  removeMissingsOnRead: aBoolean,
  rowsPerRead: aBlockSize,
};

export interface StepRows {
  /** It may have more columns than `names`. */
  readonly table: Table;
  readonly names: readonly string[];
  readonly transformed: TransformedTable;
  readonly layout: StoredLayout;
}

async function completeRows(where: string, table: Table, reads: readonly string[], call: Call): Promise<Table> {
  const selection = { where, key: "", reads, tree: rCall("complete.cases", ...reads.map((name) => column(name))) };
  const environment = { objects: new Map(), learned: new Map(), seed: 0 };
  return expressionTable(table, await table.names(call), { key: "", assignments: [], selection, environment });
}

export async function openRows(
  where: string,
  data: RxData,
  options: RxRowOptions & RxColumnOptions,
  call: Call,
): Promise<StepRows> {
  const { startRow = 1, numRows = -1, rowsPerRead = -1, varsToKeep, varsToDrop } = options;
  const choosesLater = hasTransforms(options) && (varsToKeep ?? varsToDrop) !== undefined;
  const unchosen = { ...options, varsToKeep: undefined, varsToDrop: undefined };
  const { table: source, layout } = await openShaped(where, data, choosesLater ? unchosen : options, call);
  const sourceNames = await source.names(call);
  const ranged = sliceTable(source, startRow - 1, numRows === -1 ? undefined : numRows);
  const chunking = { startRow, chunkRows: rowsPerRead === -1 ? undefined : rowsPerRead };
  let transformed = await transformTable(where, ranged, options, call, chunking);

  // The source knows its columns by their old names too, so it makes the choice among them.
  const isNew = (name: string): boolean => transformed.computed.includes(name) && !sourceNames.includes(name);
  const choice = {
    varsToKeep: varsToKeep?.filter((name) => !isNew(name)),
    varsToDrop: varsToDrop?.filter((name) => !isNew(name)),
  };
  const chosen = choosesLater
    ? await (await openShaped(where, data, { ...options, ...choice }, call)).table.names(call)
    : sourceNames;
  if (options.removeMissingsOnRead) {
    transformed = await transformTable(where, await completeRows(where, ranged, chosen, call), options, call, chunking);
  }
  const present = new Set(await transformed.names(call));
  const computed = transformed.computed.filter((name) => !varsToDrop?.includes(name));
  const names = choosesLater
    ? [...new Set([...chosen, ...computed])].filter((name) => present.has(name))
    : [...present];
  const table = options.removeMissings ? await completeRows(where, transformed, names, call) : transformed;
  return { table, names, transformed, layout };
}
