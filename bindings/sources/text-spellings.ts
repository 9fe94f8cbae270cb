// Other countries' and programs' ways to spell numbers and dates.
import type { HeadRecord } from "./text-file.js";
import type { Dialect, Spelling } from "./text-plan.js";

/** A way to read a column that the file's own spelling reads only as text. */
export interface Reading {
  /** Says which it is, in an error. */
  readonly name: string;
  readonly kinds: readonly ("int32" | "int64" | "float64" | "date" | "timestamp")[];
  readonly changes: Spelling;
}

const NO_BREAK_SPACES = ["\u00a0", "\u202f"];
const DECIMAL_COMMA: Spelling = { decimalPoint: ",", thousands: [".", " ", ...NO_BREAK_SPACES] };
const GROUPED_BY_COMMAS: Spelling = { decimalPoint: ".", thousands: [",", "'", "’", ...NO_BREAK_SPACES] };

// Each matches only what the other convention cannot mean. 1,234 and 1.234 match neither.
const ONLY_DECIMAL_COMMA = /^[-+−]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}|\d{1,3}([.\s]\d{3})+),\d+)([eE][-+]?\d+)?$/;
const ONLY_DECIMAL_POINT = /^[-+−]?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,}|\d{1,3}(,\d{3})+)\.\d+)([eE][-+]?\d+)?$/;
const ONLY_GROUPED_BY_COMMAS = /^[-+−]?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})$/;

function leavesMarksOpen({ decimalPoint, thousands }: Spelling): boolean {
  return decimalPoint === undefined && thousands === undefined;
}

/** Settles the marks in numbers for a whole file, if its first records prove them. That decides what 1.200 is. */
export function guessNumberMarks(records: readonly HeadRecord[], { delimiter }: Dialect, spelling: Spelling): Spelling {
  if (!leavesMarksOpen(spelling)) return spelling;
  const shows = (pattern: RegExp): boolean => records.some(({ fields }) => fields.some((field) => pattern.test(field)));
  if (shows(ONLY_DECIMAL_COMMA))
    return delimiter === "," || shows(ONLY_DECIMAL_POINT) ? spelling : { ...spelling, ...DECIMAL_COMMA };
  return shows(ONLY_GROUPED_BY_COMMAS) ? { ...spelling, ...GROUPED_BY_COMMAS } : spelling;
}

function dates(name: string, ...patterns: string[]): Reading[] {
  return patterns.map((datePattern) => ({
    name,
    kinds: ["date", "timestamp"],
    changes: { datePattern, timestampPattern: `${datePattern} %T` },
  }));
}

const NUMBERS: readonly Reading[] = [
  {
    name: 'numbers with thousands (thousandsSeparator: ",")',
    kinds: ["int32", "int64", "float64"],
    changes: GROUPED_BY_COMMAS,
  },
  {
    name: 'numbers with a decimal comma (decimalPoint: ",")',
    kinds: ["float64"],
    changes: { decimalPoint: ",", thousands: ["."] },
  },
];

const DATES: readonly Reading[] = [
  ...dates("day first", "%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y", "%d/%m/%y"),
  ...dates("month first", "%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y"),
  ...dates("year first", "%y/%m/%d", "%Y.%m.%d"),
  ...dates("with the month's name", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%d%b%Y", "%b %d, %Y", "%b %d %Y"),
];

const LIKE_A_DATE = /^(\d{1,4}([-/.])\d\d?\2|\d\d?[- ]?[a-z]{3,9}[- ]?|[a-z]{3,9} \d\d?,? )\d{1,4}( \d\d?:\d\d.*)?$/i;
const LIKE_A_NUMBER = /^(?=.*[,'’\u00a0\u202f])[-+−]?\d+([,.'’\u00a0\u202f]\d+)+(e[-+]?\d+)?$/i;

/** The readings worth trying on a column that holds `word`, leaving out what the user has settled. */
export function readingsFor(word: string, spelling: Spelling): readonly Reading[] {
  if (LIKE_A_DATE.test(word)) return spelling.datePattern || spelling.timestampPattern ? [] : DATES;
  return LIKE_A_NUMBER.test(word) && leavesMarksOpen(spelling) ? NUMBERS : [];
}
