// The options that choose, rename and type a source's columns.
import type { Call } from "../bindings/contexts/context.js";
import type { DataType } from "../bindings/frame/data-type.js";
import type { DeclaredType } from "../bindings/sources/declared-type.js";
import { type ShapedColumn, shapeTable } from "../bindings/sources/shaped-table.js";
import { checkColumns, type Table } from "../bindings/sources/table.js";
import {
  aBoolean,
  aName,
  anInteger,
  aNumber,
  arrayOf,
  aString,
  type Check,
  type Checks,
  checkOptions,
  firstRepeat,
  invalidArgument,
  oneOf,
  recordOf,
  satisfying,
} from "../bindings/support/check.js";
import { BlockfitError } from "../bindings/support/error.js";
import { unknownColumn } from "../bindings/support/suggest.js";
import { definedOf } from "./options.js";

/** A column's type, by R's name. `"numeric"` is float64, and `"int64"` and `"integer64"` are the same. */
export type RxColumnType =
  | "logical"
  | "int16"
  | "integer"
  | "int64"
  | "integer64"
  | "float32"
  | "float64"
  | "numeric"
  | "character"
  | "factor"
  | "ordered"
  | "Date"
  | "POSIXct";

/** How to read one column. */
export interface RxColumnInfo {
  /** Default: `"factor"` if there are `levels`, and otherwise inferred. */
  // The second form lets an object that was written without `as const` compile; it is checked when used.
  readonly type?: RxColumnType | (string & {});
  readonly newName?: string;
  /** A factor's levels, as the data spells them. Any other value is missing, with a warning that counts them. */
  readonly levels?: readonly (string | number)[];
  /** A label for each of `levels`. */
  readonly newLevels?: readonly string[];
  readonly description?: string;
  /** The bounds that `F()` uses in a formula. Values outside them are still read. */
  readonly low?: number;
  readonly high?: number;
  /** In fixed-width text, the position of the column's first character, from 1. */
  readonly start?: number;
  /** In fixed-width text, the column's characters. */
  readonly width?: number;
  /** In fixed-width text, how many of a number's digits follow a decimal point that is not written. */
  readonly decimalPlaces?: number;
}

/** Chooses columns, by their old or new names. Give one of the two. */
export interface RxColumnChoice {
  /** The columns to read, in this order. */
  varsToKeep?: readonly string[];
  varsToDrop?: readonly string[];
}

/** Types and names for a source's columns. */
export interface RxColumnOptions extends RxColumnChoice {
  /** By the column's name in the source. It overrules `colClasses`. */
  colInfo?: Readonly<Record<string, RxColumnInfo>>;
  /** A type for each named column. */
  colClasses?: Readonly<Record<string, RxColumnType | (string & {})>>;
  /** Reads text columns that have no declared type as factors. Default: `false`. */
  stringsAsFactors?: boolean;
}

const TYPES: Record<RxColumnType, DataType> = {
  logical: { kind: "boolean" },
  int16: { kind: "int16" },
  integer: { kind: "int32" },
  int64: { kind: "int64" },
  integer64: { kind: "int64" },
  float32: { kind: "float32" },
  float64: { kind: "float64" },
  numeric: { kind: "float64" },
  character: { kind: "string" },
  factor: { kind: "factor", levels: [] },
  ordered: { kind: "factor", levels: [], ordered: true },
  Date: { kind: "date" },
  POSIXct: { kind: "timestamp" },
};

const aType = oneOf(...Object.keys(TYPES));

export function distinct(item: Check): Check {
  return (value, where) => {
    arrayOf(item)(value, where);
    const repeated = firstRepeat((value as unknown[]).map(String));
    if (repeated !== undefined)
      throw new BlockfitError(
        "INVALID_ARGUMENT",
        `${where}: ${JSON.stringify(repeated)} appears twice. Give each once.`,
      );
  };
}

const INFO_CHECKS: Checks<RxColumnInfo> = {
  type: aType,
  newName: aName,
  levels: distinct(satisfying("a string or a number", (level) => typeof level === "string" || Number.isFinite(level))),
  newLevels: distinct(aString),
  description: aString,
  low: aNumber,
  high: aNumber,
  start: anInteger(1, 2 ** 28),
  width: anInteger(1, 2 ** 28),
  decimalPlaces: anInteger(0, 38),
};

const aColumnInfo: Check = (value, where) => {
  const info = value as RxColumnInfo;
  checkOptions(where, info, INFO_CHECKS);
  const { type = "factor", levels, newLevels, low = -Infinity, high = Infinity } = info;
  if (levels && type !== "factor" && type !== "ordered")
    throw invalidArgument(`${where}.type`, '"factor" or "ordered", since there are levels', type);
  if (newLevels && newLevels.length !== levels?.length) {
    throw invalidArgument(
      `${where}.newLevels`,
      levels ? `one for each of the ${levels.length} levels` : "levels to go with them",
      newLevels,
    );
  }
  if (low > high) throw invalidArgument(`${where}.high`, `at least low (${low})`, high);
};

export const columnChoiceChecks: Checks<RxColumnChoice> = {
  varsToKeep: distinct(aString),
  varsToDrop: arrayOf(aString),
};

export const columnChecks: Checks<RxColumnOptions> = {
  ...columnChoiceChecks,
  colInfo: recordOf(aColumnInfo),
  colClasses: recordOf(aType),
  stringsAsFactors: aBoolean,
};

/** By the column's name in the source. */
export function declaredTypes({ colInfo = {}, colClasses = {} }: RxColumnOptions): Map<string, DeclaredType> {
  const declared = new Map<string, DeclaredType>();
  for (const [name, type] of Object.entries(colClasses)) declared.set(name, { type: TYPES[type as RxColumnType] });
  for (const [name, { type, levels, newLevels }] of Object.entries(colInfo)) {
    if (type) declared.set(name, { type: TYPES[type as RxColumnType] });
    if (!levels) continue;
    const codes = levels.map(String);
    const known = declared.get(name)?.type;
    declared.set(name, {
      type: { ...(known?.kind === "factor" && known), kind: "factor", levels: newLevels ?? codes },
      codes,
    });
  }
  return declared;
}

/** The first column that `colInfo` places in a fixed-width record. */
export function firstFixedColumn({ colInfo = {} }: RxColumnOptions): string | undefined {
  return Object.entries(colInfo).find(
    ([, info]) => (info.start ?? info.width ?? info.decimalPlaces) !== undefined,
  )?.[0];
}

function choose(
  where: string,
  columns: readonly ShapedColumn[],
  { varsToKeep, varsToDrop }: RxColumnChoice,
): readonly ShapedColumn[] {
  if (varsToKeep && varsToDrop)
    throw new BlockfitError("INVALID_ARGUMENT", `${where}: give varsToKeep or varsToDrop, not both.`);
  // Where a new name is also an old one, the new one is meant.
  const byName = new Map([
    ...columns.map((c) => [c.source, c] as const),
    ...columns.map((c) => [c.changes.name, c] as const),
  ]);
  const named = (option: string, names: readonly string[]): Set<ShapedColumn> =>
    new Set(
      names.map((name) => {
        const column = byName.get(name);
        if (!column) throw unknownColumn(`${where}: ${option}`, name, [...byName.keys()]);
        return column;
      }),
    );
  if (varsToKeep) return [...named("varsToKeep", varsToKeep)];
  const dropped = named("varsToDrop", varsToDrop ?? []);
  return columns.filter((column) => !dropped.has(column));
}

/** Applies the names, descriptions and bounds of `colInfo`, then each choice of columns in turn. */
export async function shapeColumns(
  where: string,
  table: Table,
  { colInfo = {}, colClasses = {} }: RxColumnOptions,
  choices: readonly RxColumnChoice[],
  call: Call,
): Promise<Table> {
  const names = await table.names(call);
  checkColumns(`${where}: colInfo`, Object.keys(colInfo), names);
  checkColumns(`${where}: colClasses`, Object.keys(colClasses), names);
  const infos = new Map(Object.entries(colInfo));
  const all = names.map((source): ShapedColumn => {
    const { newName = source, description, low, high } = infos.get(source) ?? {};
    return { source, changes: { name: newName, ...definedOf({ description, low, high }) } };
  });
  const columns = choices.reduce<readonly ShapedColumn[]>((left, choice) => choose(where, left, choice), all);
  const repeated = firstRepeat(columns.map((column) => column.changes.name));
  if (repeated !== undefined) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${where}: two columns are named ${JSON.stringify(repeated)}. Rename or drop one.`,
    );
  }
  return shapeTable(table, columns);
}
