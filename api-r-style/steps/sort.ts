import { checkColumns, withPlan } from "../../bindings/sources/table.js";
import {
  aBoolean,
  aName,
  arrayOf,
  aString,
  type Check,
  type Checks,
  checkOptions,
  invalidArgument,
  oneOf,
} from "../../bindings/support/check.js";
import { BlockfitError } from "../../bindings/support/error.js";
import { sortPlan } from "../../bindings/transforms/sort.js";
import { columnChoiceChecks, distinct, type RxColumnChoice, shapeColumns } from "../columns.js";
import { openShaped, type RxData } from "../data.js";
import { rxCall, rxRefusals } from "../rx-call.js";
import { aBufferLimit, writeSpilling } from "./buffer.js";
import { Output, outputChecks, type RxOutFile, type RxOutputOptions, type RxWritten } from "./output.js";

export interface RxSortOptions<Out extends RxOutFile | undefined = RxOutFile | undefined>
  extends RxOutputOptions<Out>, RxColumnChoice {
  /** They are in the result even if `varsToKeep` lacks them. A factor sorts by the order of its levels. */
  sortByVars: string | readonly string[];
  /** For all of `sortByVars`, or for each. Default: `false`. */
  decreasing?: boolean | readonly boolean[];
  /** Both are the same sort, which spills to disk when it must. */
  type?: "auto" | "mergeSort";
  /** Whether missing counts as the lowest value, or the highest. Default: `true`. */
  missingsLow?: boolean;
  /** With `true`, text sorts by code point, so "Z" precedes "a". Default: `false`. */
  caseSensitive?: boolean;
  /** Keeps only the first row of each key. Default: `false`. */
  removeDupKeys?: boolean;
  /** With `removeDupKeys`, the name of a new column that counts each key's rows. */
  dupFreqVar?: string;
  /** The MB that the sort may hold in memory. Default (-1): a third of `memoryLimit`. */
  bufferLimit?: number;
}

const WHERE = "rxSort";

/** One name, or several. */
export const someNames: Check = (value, where) => {
  if (typeof value === "string") return;
  if (!Array.isArray(value) || value.length === 0)
    throw invalidArgument(where, "a column's name, or an array of them", value);
  distinct(aString)(value, where);
};

const CHECKS: Checks<RxSortOptions> = {
  ...outputChecks,
  ...columnChoiceChecks,
  sortByVars: someNames,
  decreasing: (value, where) => (Array.isArray(value) ? arrayOf(aBoolean) : aBoolean)(value, where),
  type: oneOf("auto", "mergeSort"),
  missingsLow: aBoolean,
  caseSensitive: aBoolean,
  removeDupKeys: aBoolean,
  dupFreqVar: aName,
  bufferLimit: aBufferLimit,
};

/**
 * Sorts data of any size. Rows that tie keep their order.
 *
 * @example
 * ```ts
 * await rxSort("air.xdf", { outFile: "sorted.xdf", sortByVars: ["DayOfWeek", "ArrDelay"], decreasing: [false, true] });
 * ```
 */
export async function rxSort<Out extends RxOutFile | undefined = undefined>(
  inData: RxData,
  options: RxSortOptions<Out>,
): Promise<RxWritten<Out>> {
  checkOptions<RxSortOptions>(WHERE, options, CHECKS, rxRefusals);
  someNames(options.sortByVars, `${WHERE}: sortByVars`);
  const { decreasing = false, missingsLow = true, caseSensitive = false, removeDupKeys, dupFreqVar } = options;
  const { varsToKeep, varsToDrop, bufferLimit } = options;
  const by = [options.sortByVars].flat();
  const directions = typeof decreasing === "boolean" ? by.map(() => decreasing) : [...decreasing];
  if (directions.length !== by.length) {
    throw invalidArgument(`${WHERE}: decreasing`, `one value, or one for each of ${by.length} sortByVars`, decreasing);
  }
  if (dupFreqVar !== undefined && !removeDupKeys) {
    throw new BlockfitError("INVALID_ARGUMENT", `${WHERE}: dupFreqVar needs removeDupKeys: true.`);
  }
  const output = new Output(WHERE, options);
  const sorted = await rxCall(WHERE, options, async (call) => {
    const { table, layout } = await openShaped(WHERE, inData, {}, call);
    checkColumns(`${WHERE}: sortByVars`, by, await table.names(call));
    const chosen = await (await shapeColumns(WHERE, table, {}, [{ varsToKeep, varsToDrop }], call)).names(call);
    const names = [...by.filter((name) => !chosen.includes(name)), ...chosen];
    if (dupFreqVar !== undefined && names.includes(dupFreqVar)) {
      throw invalidArgument(`${WHERE}: dupFreqVar`, "a name that no column has", dupFreqVar);
    }
    const keys = by.map((name, at) => ({
      column: names.indexOf(name),
      decreasing: directions[at]!,
      missingsLow,
      caseSensitive,
    }));
    const distinct = removeDupKeys ? { countAs: dupFreqVar } : undefined;
    return withPlan(table, names, call, async (plan) =>
      writeSpilling(output, await sortPlan(plan, { keys, distinct }, call), layout, call, bufferLimit),
    );
  });
  return sorted as RxWritten<Out>;
}
