import { types } from "node:util";
import { BlockfitError } from "../../bindings/support/error.js";

/** The same text for keys with the same contents, as Python's tuples and Rows compare. */
export function contentsOf(key: unknown): string {
  if (typeof key === "string") return JSON.stringify(key);
  if (typeof key !== "object" || key === null) return String(key);
  if (types.isDate(key)) return `Date(${key.getTime()})`;
  if (Symbol.iterator in key) return `[${Array.from(key as Iterable<unknown>, contentsOf).join()}]`;
  return `{${Object.entries(key).map(contentsOf).sort().join()}}`;
}

/** The most entries that a Map holds. */
const MOST_KEYS = 2 ** 24 - 1;

/** A value for each key, in order of first appearance. Arrays, objects and Dates are keys by their contents. */
export class KeyedValues {
  private readonly pairs: [unknown, unknown][] = [];
  private readonly byValue = new Map<unknown, [unknown, unknown]>();
  private readonly byContents = new Map<unknown, [unknown, unknown]>();

  combine(key: unknown, value: unknown, f: (total: unknown, value: unknown) => unknown): void {
    const [index, id] =
      typeof key === "object" && key !== null ? [this.byContents, contentsOf(key)] : [this.byValue, key];
    const pair = index.get(id);
    if (pair) {
      pair[1] = f(pair[1], value);
    } else if (this.pairs.length < MOST_KEYS) {
      this.pairs.push([key, value]);
      index.set(id, this.pairs.at(-1)!);
    } else {
      throw new BlockfitError(
        "LIMIT_EXCEEDED",
        `reduceByKey: there are over ${MOST_KEYS} keys. Use toDF() and groupBy, which spill to disk.`,
      );
    }
  }

  entries(): Iterable<[unknown, unknown]> {
    return this.pairs.values();
  }
}
