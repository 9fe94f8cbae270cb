// Finds the delimiter and the column names of delimited text, by R's conventions.
import { mismatch, warn } from "../support/error.js";
import type { HeadRecord, TextFile } from "./text-file.js";
import type { Dialect, Spelling } from "./text-plan.js";

const DELIMITERS = [",", "\t", ";", "|"];
const RECORDS_TO_SEE = 30;

function isValue(role: HeadRecord["roles"][number] | undefined): boolean {
  return role === "value" || role === "quoted value";
}

/** The number of fields up to the last that is not empty. */
function filledWidth({ roles }: HeadRecord): number {
  return roles.findLastIndex((role) => role !== "empty") + 1;
}

/**
 * The delimiter that divides the first record, and most of the next ones into as many fields; the more fields the
 * better. A space counts only if nothing else divides the first record and it sets values apart in all of them.
 */
export async function guessDelimiter(
  file: TextFile,
  start: number,
  dialect: Dialect,
  spelling: Spelling,
): Promise<string> {
  const recordsWith = (delimiter: string): Promise<HeadRecord[]> =>
    file.records(start, { ...dialect, delimiter }, spelling, 1, RECORDS_TO_SEE);
  const candidates = DELIMITERS.filter((mark) => ![dialect.quote, spelling.decimalPoint].includes(mark));
  let best: { delimiter: string; agreeing: number; width: number } | undefined;
  for (const delimiter of candidates) {
    const records = await recordsWith(delimiter);
    const width = records[0]?.fields.length ?? 0;
    if (width < 2) continue;
    const agreeing = records.filter((record) => record.fields.length === width).length / records.length;
    if (!best || agreeing > best.agreeing || (agreeing === best.agreeing && width > best.width))
      best = { delimiter, agreeing, width };
  }
  if (best) return best.delimiter;
  const spaced = await recordsWith(" ");
  const width = spaced[0]?.fields.length ?? 0;
  const dividesAll = spaced.length > 1 && spaced.every((record) => record.fields.length === width);
  return width > 1 && dividesAll && spaced.some((record) => record.roles.includes("value")) ? " " : candidates[0]!;
}

/** A first record without values is a header. So is one that has text above a value, or a name the user expects. */
export function guessHasHeader(
  path: string,
  [first, ...rest]: readonly HeadRecord[],
  expected: readonly string[],
): boolean {
  if (!first!.roles.includes("value") || first!.fields.some((name) => expected.includes(name))) return true;
  const holdsValues = (at: number): boolean =>
    rest.some(({ roles }) => isValue(roles[at])) && rest.every(({ roles }) => roles[at] !== "text");
  if (first!.roles.some((role, at) => role === "text" && holdsValues(at))) return true;
  if (first!.roles.includes("text")) {
    warn(
      `${path}: the first line holds values, so it is read as data and the columns are named V1, V2 and so on. Set firstRowIsColNames to say which it is.`,
    );
  }
  return false;
}

/** R's `make.unique`: a, a.1, a.2. */
function makeUnique(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let count = repeats.get(name);
    if (count === undefined) return (repeats.set(name, 0), name);
    while (taken.has(`${name}.${++count}`));
    repeats.set(name, count);
    taken.add(`${name}.${count}`);
    return `${name}.${count}`;
  });
}

/** A column without a name is V and its number. One at the end that has no values either is no column. */
export function columnNames(
  path: string,
  records: readonly HeadRecord[],
  hasHeader: boolean,
  encodingRemedy: string,
): string[] {
  const first = records[0]!;
  if (!hasHeader) return first.fields.map((_, at) => `V${at + 1}`);
  if (!first.isUtf8) {
    throw mismatch("INVALID_DATA", {
      where: `${path}, the header`,
      wanted: "UTF-8 text",
      found: "other bytes",
      remedy: encodingRemedy,
    });
  }
  const width = Math.min(first.fields.length, Math.max(1, ...records.map(filledWidth)));
  return makeUnique(first.fields.slice(0, width).map((name, at) => name || `V${at + 1}`));
}
