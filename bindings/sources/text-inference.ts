// The types of text columns that the user has not declared: the narrowest that loses nothing.
import type { Call } from "../contexts/context.js";
import type { DataType } from "../frame/data-type.js";
import { BlockfitError, describeValue, warn } from "../support/error.js";
import type { Spelling, TextColumn, TextFileLayout, TextFormat } from "./text-plan.js";
import { type Reading, readingsFor } from "./text-spellings.js";
import { gatherEvidence, type TypeEvidence } from "./text-types.js";

export interface InferenceOptions {
  readonly format: TextFormat;
  readonly rowsToSniff: number;
  readonly stringsAsFactors: boolean;
  readonly decimalKind: "float32" | "float64";
}

type Layouts = (names: readonly string[]) => TextFileLayout[];
type Examine = (names: readonly string[], spelling: Spelling, rowLimit?: number) => ReturnType<typeof gatherEvidence>;

interface Fit {
  readonly reading: Reading;
  readonly kind: Reading["kinds"][number];
}

const NARROWEST_FIRST = ["boolean", "int32", "int64", "float64", "date", "timestamp"] as const;

/** Most readings fail at once, and so are first tried on this many rows. */
const ROWS_TO_TRY = 100;

/** Money, percentages, and accountants' negatives. */
const DECORATED_NUMBER = /^(\([\d.,]+\)|[\d.,]+ ?[-%$€£¥]|-?[$€£¥] ?-?[\d.,]+)$/;

async function fitsOf(
  name: string,
  readings: readonly Reading[],
  spelling: Spelling,
  examine: Examine,
  rowLimit?: number,
): Promise<Fit[]> {
  const fits: Fit[] = [];
  for (const reading of readings) {
    const { kinds } = (await examine([name], { ...spelling, ...reading.changes }, rowLimit)).evidence[0]!;
    const kind = reading.kinds.find((narrow) => !kinds || kinds.includes(narrow));
    if (kind) fits.push({ reading, kind });
  }
  return fits;
}

/** The one other reading that fits a column. If the first rows leave two, all rows decide, or it is an error. */
async function otherReading(
  name: string,
  word: string,
  { dialect, spelling }: TextFormat,
  examine: Examine,
  rowLimit?: number,
): Promise<Fit | undefined> {
  let readings = readingsFor(word, spelling);
  let fits: Fit[] = [];
  for (const limit of new Set([Math.min(ROWS_TO_TRY, rowLimit ?? Infinity), rowLimit, undefined])) {
    fits = await fitsOf(name, readings, spelling, examine, limit);
    readings = fits.map(({ reading }) => reading);
    // Where the comma is the delimiter, one inside a number is there for thousands.
    if (limit === rowLimit && (fits.length < 2 || (dialect.delimiter === "," && !readings[0]!.changes.datePattern)))
      return fits[0];
  }
  if (fits.length < 2) return fits[0];
  const choices = readings.map(({ name, changes }) =>
    changes.datePattern ? `dates with the ${name} (readDateFormat: "${changes.datePattern}")` : name,
  );
  throw new BlockfitError(
    "INVALID_DATA",
    `Column ${name}: values such as ${describeValue(word)} could be ${choices.join(" or ")}. Say which in RxTextData, or give the column the type "character".`,
  );
}

/** A column of numbers that reads as text would become a factor in a model, so it does not pass in silence. */
function warnIfNearlyNumbers(name: string, { values, words, firstWord }: TypeEvidence): void {
  const isIdentifier = /^\d+$/.test(firstWord);
  if (words === 0 || isIdentifier || (values <= words && !DECORATED_NUMBER.test(firstWord))) return;
  warn(
    `Column ${name} is read as text, since it holds ${describeValue(firstWord)}. If that is not meant, declare its type, or set missingValueString.`,
  );
}

/** Looks at the first `rowsToSniff` rows, or with `exact` at all. */
export async function inferColumns(
  names: readonly string[],
  layouts: Layouts,
  options: InferenceOptions,
  exact: boolean,
  call: Call,
): Promise<Map<string, TextColumn>> {
  const columns = new Map<string, TextColumn>();
  if (names.length === 0) return columns;
  const { format, decimalKind } = options;
  // A bad record is reported by the read that reaches it, in its turn among the other problems.
  const lenient = {
    ...format,
    onRagged: format.onRagged === "fail" ? "skip" : format.onRagged,
    reportsMisfits: false,
  } as const;
  const examine: Examine = (wanted, spelling, limit) =>
    gatherEvidence(layouts(wanted), wanted, { ...lenient, spelling }, call, limit);
  const rowLimit = exact ? undefined : options.rowsToSniff;
  const { evidence, sawAllRows } = await examine(names, format.spelling, rowLimit);
  const text: DataType = options.stringsAsFactors ? { kind: "factor", levels: [] } : { kind: "string" };
  for (const [index, name] of names.entries()) {
    const { kinds, hasBlankText, firstWord } = evidence[index]!;
    const plain = kinds
      ? NARROWEST_FIRST.find((narrow) => kinds.includes(narrow))
      : hasBlankText
        ? undefined
        : "float64";
    const other = plain ? undefined : await otherReading(name, firstWord, format, examine, rowLimit);
    const kind = plain ?? other?.kind;
    if (!kind) warnIfNearlyNumbers(name, evidence[index]!);
    columns.set(name, {
      field: { name, type: kind ? { kind: kind === "float64" ? decimalKind : kind } : text },
      guess: sawAllRows ? undefined : kinds ? "typed" : "blank",
      spelling: other && { ...format.spelling, ...other.reading.changes },
    });
  }
  return columns;
}
