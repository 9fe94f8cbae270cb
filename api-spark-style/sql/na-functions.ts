import { type DataType, type Field, isNumeric } from "../../bindings/frame/data-type.js";
import { sameName } from "../../bindings/sql/analyzer/analysis.js";
import { unresolved } from "../../bindings/sql/analyzer/scope.js";
import { alias, call, column, type Expression, literal } from "../../bindings/sql/expression.js";
import type { Relation } from "../../bindings/sql/relation.js";
import {
  anInteger,
  arrayOf,
  aString,
  type Check,
  checkOptions,
  invalidArgument,
  isRecord,
  oneOf,
  recordOf,
  satisfying,
} from "../../bindings/support/check.js";
import type { DataFrame } from "./data-frame.js";
import { literalOf } from "./literals.js";
import { nameParts } from "./parser/column-name.js";

/** What can stand in for a missing value. */
export type FillValue = number | bigint | string | boolean;

/** The columns to look at. The default is all. */
export type Subset = string | readonly string[] | { subset?: string | readonly string[] };

export interface DropOptions {
  /** Whether `"any"` (the default) or `"all"` of the values must be missing. */
  how?: "any" | "all";
  /** Keeps the rows that have at least this many values, whatever `how` says. */
  thresh?: number;
  /** The columns to look at. The default is all. */
  subset?: string | readonly string[];
}

const someNames: Check = (value, where) => arrayOf(aString)(typeof value === "string" ? [value] : value, where);
const aFillValue: Check = satisfying("a number, a string or a boolean", (value) =>
  ["number", "bigint", "string", "boolean"].includes(typeof value),
);
const isFloat = ({ kind }: DataType): boolean => kind === "float32" || kind === "float64";
const castTo = (input: Expression, type: DataType): Expression => ({ kind: "cast", input, type });

function namesOf(subset: Subset | undefined, where: string): readonly string[] | undefined {
  const options = (isRecord(subset) ? subset : { subset }) as Pick<DropOptions, "subset">;
  checkOptions(where, options, { subset: someNames });
  return options.subset === undefined ? undefined : [options.subset].flat();
}

function named(name: string, fields: readonly Field[]): Field[] {
  const found = fields.filter((field) => sameName(field.name, name) || sameName(field.name, nameParts(name).join(".")));
  if (found.length === 0) throw unresolved([name], fields);
  return found;
}

function suits(value: FillValue, type: DataType): boolean {
  return typeof value === "string" || typeof value === "boolean" ? type.kind === typeof value : isNumeric(type);
}

function filled(value: Expression, type: DataType, fill: Expression): Expression {
  const present = isFloat(type) ? call("nanvl", value, castTo(literal("null", null), type)) : value;
  return call("coalesce", present, castTo(fill, type));
}

/** A DataFrame's `na`. In a column of floats, NaN counts as missing too. */
export class DataFrameNaFunctions {
  /** @internal */
  constructor(private readonly df: DataFrame) {}

  /** Columns go by position meanwhile, since names may repeat. */
  private change(
    changer: (fields: readonly Field[]) => (value: Expression, field: Field) => Expression | undefined,
  ): DataFrame {
    const { relation: input, sparkSession } = this.df;
    const expand = (fields: readonly Field[]): Relation => {
      const changed = changer(fields);
      const columns = fields.map((field, position) => {
        const value = { ...column(field.name), position };
        const result = changed(value, field);
        return result ? alias(result, field.name) : value;
      });
      return { kind: "select", input, columns };
    };
    return sparkSession.fromRelation({ kind: "deferred", input, expand });
  }

  /**
   * Without the rows that have missing values.
   *
   * @example
   * df.na.drop({ subset: ["fare", "tip"] });
   */
  drop(howOrOptions: "any" | "all" | DropOptions = {}): DataFrame {
    const options = typeof howOrOptions === "string" ? { how: howOrOptions } : howOrOptions;
    checkOptions<DropOptions>("na.drop", options, {
      how: oneOf("any", "all"),
      thresh: anInteger(0, 2 ** 31 - 1),
      subset: someNames,
    });
    const { how, thresh, subset }: DropOptions = options;
    const { relation: input, sparkSession } = this.df;
    const expand = (fields: readonly Field[]): Relation => {
      const chosen = subset === undefined ? fields : [subset].flat().flatMap((name) => named(name, fields));
      const counts = chosen.map((field) => {
        const value = { ...column(field.name), position: fields.indexOf(field) };
        const missing = isFloat(field.type)
          ? call("or", call("isnull", value), call("isnan", value))
          : call("isnull", value);
        return castTo(call("not", missing), { kind: "int32" });
      });
      const total = (terms: readonly Expression[]): Expression =>
        terms.length <= 1
          ? (terms[0] ?? literal("int32", 0))
          : call("+", total(terms.slice(0, terms.length >> 1)), total(terms.slice(terms.length >> 1)));
      return {
        kind: "filter",
        input,
        condition: call(">=", total(counts), literal("int32", thresh ?? (how === "all" ? 1 : chosen.length))),
      };
    };
    return sparkSession.fromRelation({ kind: "deferred", input, expand });
  }

  /**
   * Fills missing values. A single value fills the columns of its own kind: numbers, strings or booleans. An object
   * gives a value for each column that it names, cast to the column's type.
   *
   * @example
   * df.na.fill(0, ["tip"]).na.fill({ city: "unknown" });
   */
  fill(value: FillValue | Readonly<Record<string, FillValue>>, subset?: Subset): DataFrame {
    const names = namesOf(subset, "na.fill");
    if (isRecord(value)) {
      recordOf(aFillValue)(value, "na.fill: value");
      if (names) throw invalidArgument("na.fill: subset", "none, as the values name their columns", names);
      return this.change((fields) => {
        const fills = new Map(
          Object.entries(value).flatMap(([name, fill]) => named(name, fields).map((field) => [field, fill] as const)),
        );
        return (old, field) =>
          fills.has(field) ? filled(old, field.type, literalOf(fills.get(field), "na.fill")) : undefined;
      });
    }
    aFillValue(value, "na.fill: value");
    const fill = value;
    const constant = typeof fill === "number" ? literal("float64", fill) : literalOf(fill, "na.fill");
    return this.change((fields) => {
      const chosen = names?.flatMap((name) => named(name, fields)) ?? fields;
      return (old, field) =>
        chosen.includes(field) && suits(fill, field.type) ? filled(old, field.type, constant) : undefined;
    });
  }

  /**
   * Replaces values in the columns of their kind. Give an old value or several with the new one or as many, or else a
   * `Map` or an object from old to new.
   *
   * @example
   * df.na.replace(["", "n/a"], null, "city");
   */
  replace(
    toReplace:
      | FillValue
      | readonly FillValue[]
      | ReadonlyMap<FillValue, FillValue | null>
      | Readonly<Record<string, string | null>>,
    value?: FillValue | null | readonly (FillValue | null)[],
    subset?: Subset,
  ): DataFrame {
    const names = namesOf(subset, "replace");
    const mapping =
      toReplace instanceof Map
        ? [...(toReplace as Map<unknown, unknown>)]
        : isRecord(toReplace)
          ? Object.entries(toReplace)
          : undefined;
    if (mapping ? value != null : value === undefined)
      throw invalidArgument("replace: value", mapping ? "none beside a mapping" : "the new value, or null", value);
    const olds = (mapping?.map(([old]) => old) ?? [toReplace].flat()) as FillValue[];
    const news = (mapping?.map(([, fresh]) => fresh) ??
      (Array.isArray(value) ? value : olds.map(() => value))) as (FillValue | null)[];
    if (news.length !== olds.length) throw invalidArgument("replace: value", `${olds.length} values`, value);
    const given = [...olds, ...news.filter((fresh) => fresh !== null)];
    arrayOf(aFillValue)(given, "replace: values");
    if (new Set(given.map((item) => (typeof item === "bigint" ? "number" : typeof item))).size > 1) {
      throw invalidArgument("replace", "values that are all numbers, all strings or all booleans", given);
    }
    return this.change((fields) => {
      const chosen = names?.flatMap((name) => named(name, fields)) ?? fields;
      return (old, field) => {
        if (olds.length === 0 || !chosen.includes(field) || !suits(olds[0]!, field.type)) return undefined;
        const branches = olds.flatMap((from, at) => [
          call("=", old, literalOf(from, "replace")),
          castTo(literalOf(news[at], "replace"), field.type),
        ]);
        return call("when", ...branches, old);
      };
    });
  }
}
