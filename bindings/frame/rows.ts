import { firstRepeat } from "../support/check.js";
import { BlockfitError } from "../support/error.js";
import type { Block } from "./block.js";
import type { Field } from "./data-type.js";
import { objectMaker } from "./objects.js";
import { columnReader, type ReadOptions, type ValueReader } from "./read-column.js";

/** The type of a row when none is given: any column can be read without a cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyRow = Record<string, any>;

function readersOf(fields: readonly Field[], block: Block, options: ReadOptions): ValueReader[] {
  return fields.map((field, index) => columnReader(field, block.columns[index]!, options));
}

/** Throws unless rows of these fields can be objects. */
export function checkDistinctNames(fields: readonly Field[]): void {
  const repeated = firstRepeat(fields.map((field) => field.name));
  if (repeated === undefined) return;
  const remedy = "Rename one, or get rows by position with collectArrays().";
  throw new BlockfitError(
    "INVALID_ARGUMENT",
    `Two columns are named ${JSON.stringify(repeated)}, so a row cannot be an object. ${remedy}`,
  );
}

export function blockToRows(fields: readonly Field[], block: Block, options: ReadOptions = {}): AnyRow[] {
  checkDistinctNames(fields);
  const names = fields.map((field) => field.name);
  const read = objectMaker(names, readersOf(fields, block, options));
  const rows: AnyRow[] = [];
  for (let row = 0; row < block.rows; row++) rows.push(read(row));
  return rows;
}

export function blockToArrays(fields: readonly Field[], block: Block, options: ReadOptions = {}): unknown[][] {
  const readers = readersOf(fields, block, options);
  return Array.from({ length: block.rows }, (_, row) => readers.map((read) => read(row)));
}
