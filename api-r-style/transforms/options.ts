import { CONTEXT_NAMES, type BlockFunction, type RowFunction } from "../../bindings/transforms/function-step.js";
import {
  aFunction,
  arrayOf,
  aString,
  type Check,
  type Checks,
  invalidArgument,
  isRecord,
  recordOf,
} from "../../bindings/support/check.js";
import { BlockfitError } from "../../bindings/support/error.js";

/**
 * Columns to compute and rows to choose while data is read. They apply in this order: `transformFunc`, `transforms`,
 * `rowSelection`.
 *
 * @example
 * ```ts
 * await rxLinMod("Late ~ DayOfWeek", {
 *   data: "air.xdf",
 *   transforms: { Late: "ArrDelay > limit" },
 *   transformObjects: { limit: 15 },
 *   rowSelection: "CRSDepTime >= 6",
 * });
 * ```
 */
export interface RxTransformOptions {
  /**
   * Columns to add or replace, each an R expression (the fast way) or a function of a row. Each sees those before it.
   * The expression `"NULL"` drops the column.
   */
  transforms?: Readonly<Record<string, string | RowFunction>>;
  /** Keeps the rows for which it is true, and not those for which it is missing. */
  rowSelection?: string | RowFunction;
  /** Values that expressions use by name, and that functions get as their second argument. */
  transformObjects?: object;
  /** Computes columns a chunk of rows at a time. */
  transformFunc?: BlockFunction;
  /** The source's columns that functions are given, and so the only ones read for them. Default: all. */
  transformVars?: readonly string[];
}

const aTransform: Check = (value, where) => {
  if (typeof value === "function" || (typeof value === "string" && value.trim() !== "")) return;
  throw invalidArgument(where, 'an R expression such as "x > 0", or a function of a row', value);
};

export const transformChecks: Checks<RxTransformOptions> = {
  transforms(value, where) {
    recordOf(aTransform)(value, where);
    if (Object.hasOwn(value as object, "")) throw invalidArgument(where, "a name for each column", "");
  },
  rowSelection: aTransform,
  transformObjects(value, where) {
    if (!isRecord(value)) throw invalidArgument(where, "an object", value);
  },
  transformFunc: aFunction,
  transformVars: arrayOf(aString),
};

/** A `transformFunc` finds its objects among the members of its context. */
export function checkObjectNames(where: string, objects: object): void {
  const taken = CONTEXT_NAMES.find((name) => Object.hasOwn(objects, name));
  if (taken === undefined) return;
  const message = `${where}: transformObjects.${taken} would hide the ${taken} that transformFunc is given. Rename it.`;
  throw new BlockfitError("INVALID_ARGUMENT", message);
}
