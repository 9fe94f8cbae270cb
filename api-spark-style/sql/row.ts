import { travelsAs } from "../../bindings/closure/closure.js";
import { setOwn } from "../../bindings/frame/objects.js";
import type { AnyRow } from "../../bindings/frame/rows.js";
import { aString, arrayOf, firstRepeat, isRecord } from "../../bindings/support/check.js";
import { BlockfitError, mismatch } from "../../bindings/support/error.js";

/** A row is a plain object, with a key for each column. */
export type Row = AnyRow;

/** Makes rows from values in the order of its names. */
export interface RowFactory<Name extends string = string> {
  (...values: readonly unknown[]): Record<Name, Row[string]>;
  readonly fieldNames: readonly Name[];
}

/**
 * With names, makes a factory of rows. With an object, gives a copy of it.
 *
 * @example
 * const Document = Row("id", "text");
 * Document(1, "spark"); // { id: 1, text: "spark" }
 */
export function Row<Name extends string>(...names: readonly Name[]): RowFactory<Name>;
export function Row<Fields extends object>(fields: Fields): Fields;
export function Row(...args: readonly unknown[]): object {
  if (args.length === 1 && isRecord(args[0])) return { ...args[0] };
  arrayOf(aString)(args, "Row: names");
  const fieldNames = args as readonly string[];
  const repeat = firstRepeat(fieldNames);
  if (repeat !== undefined) throw new BlockfitError("INVALID_ARGUMENT", `Row: the name ${repeat} is given twice.`);
  const factory = (...values: readonly unknown[]): Row => {
    if (values.length !== fieldNames.length) {
      throw mismatch("INVALID_ARGUMENT", {
        where: `Row(${fieldNames.join(", ")})`,
        wanted: `${fieldNames.length} values`,
        found: `${values.length}`,
      });
    }
    const row: Row = {};
    for (const [at, name] of fieldNames.entries()) setOwn(row, name, values[at] ?? null);
    return row;
  };
  return travelsAs(Object.assign(factory, { fieldNames }), Row, fieldNames);
}
