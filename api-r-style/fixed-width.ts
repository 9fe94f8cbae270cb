// Where fixed-width text keeps its columns.
import type { FixedSpan } from "../bindings/sources/text-plan.js";
import { BlockfitError } from "../bindings/support/error.js";
import { firstFixedColumn } from "./columns.js";
import type { RxTextDataOptions } from "./text-data.js";

const DECIMAL_TYPES: readonly string[] = ["numeric", "float64", "float32"];

/** The columns in the order of `colInfo`; `undefined` for delimited text. */
export function fixedSpans(where: string, options: RxTextDataOptions): Map<string, FixedSpan> | undefined {
  const refuse = (problem: string): never => {
    throw new BlockfitError("INVALID_ARGUMENT", `${where}: ${problem}`);
  };
  const fixed = firstFixedColumn(options);
  if (fixed === undefined) {
    return options.isFixedFormat ? refuse("fixed-width text needs a colInfo with each start and width.") : undefined;
  }
  if (options.isFixedFormat === false) refuse(`colInfo.${fixed} is for fixed-width text, and isFixedFormat is false.`);
  if ((options.delimiter ?? options.quoteMark) !== undefined) {
    refuse("fixed-width text has no delimiter or quoteMark. Leave them out.");
  }
  const spans = new Map<string, FixedSpan>();
  for (const [name, { start, width, decimalPlaces = 0, type, levels }] of Object.entries(options.colInfo!)) {
    if (start === undefined || width === undefined) return refuse(`colInfo.${name} needs a start and a width.`);
    if (decimalPlaces > 0 && (levels || !DECIMAL_TYPES.includes(type ?? "numeric"))) {
      refuse(`colInfo.${name} has decimalPlaces, so its type must be "numeric" or "float32".`);
    }
    spans.set(name, { start: start - 1, width, decimalPlaces });
  }
  return spans;
}
