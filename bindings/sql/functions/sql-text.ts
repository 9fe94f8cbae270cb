// Pieces of DuckDB's SQL that many functions need.
import { duckdbType, quoteString } from "../../duckdb/types.js";
import type { DataType } from "../../frame/data-type.js";
import { hasSubquery } from "../operator.js";
import type { FunctionContext } from "./definition.js";
import { isNested } from "./types.js";

/** SQL no longer than this is cheaper to repeat than to bind to a name. */
const SHORT_SQL: number = 200;

/** DuckDB's own cast. */
export function as(sql: string, type: DataType | string): string {
  return `CAST(${sql} AS ${typeof type === "string" ? type : duckdbType(type)})`;
}

export function tryAs(sql: string, type: DataType | string): string {
  return `TRY_CAST(${sql} AS ${typeof type === "string" ? type : duckdbType(type)})`;
}

/** CASE from conditions and values in turn; an odd one at the end is the ELSE. */
export function when(...parts: readonly string[]): string {
  const words = parts.map((part, at) => `${at % 2 ? "THEN" : at === parts.length - 1 ? "ELSE" : "WHEN"} ${part}`);
  return `(CASE ${words.join(" ")} END)`;
}

/** Raises an error of one of Spark's classes. `value` is shown at the `{}`; if it is null, so is the result. */
export function raise(errorClass: string, message: string, value?: string): string {
  const text = `[${errorClass}] ${message}`;
  if (value === undefined) return `error(${quoteString(text)})`;
  const at = text.indexOf("{}");
  return `error(${quoteString(text.slice(0, at))} || ${as(value, "VARCHAR")} || ${quoteString(text.slice(at + 2))})`;
}

export function mayRaise(sql: string): boolean {
  return sql.includes("error(");
}

type Each<Items extends readonly unknown[]> = { -readonly [At in keyof Items]: string };

/**
 * The SQL that `body` makes from stand-ins for `values`, which it may repeat or use within lambdas. If it does,
 * long values are computed once, outside: nested calls then grow by addition, and DuckDB, whose time to bind doubles
 * with each lambda within another and which allows no subquery in one, sees them side by side.
 */
export function share<const Values extends readonly string[]>(
  context: FunctionContext,
  values: Values,
  body: (...values: Each<Values>) => string,
): string {
  const run = (standIns: readonly string[]): string => body(...(standIns as Each<Values>));
  const awkward = values.map((sql) => sql.length > SHORT_SQL || hasSubquery(sql));
  if (!awkward.includes(true)) return run(values);

  const marks = values.map((_, at) => `\u0001${at}\u0001`);
  const trial = run(marks);
  const repeats = values.some((sql, at) => sql.length > SHORT_SQL && trial.split(marks[at]!).length > 2);
  const firstLambda = trial.indexOf("lambda ");
  const enclosed = firstLambda >= 0 && marks.some((mark, at) => awkward[at] && trial.includes(mark, firstLambda));
  if (!repeats && !enclosed) return run(values);
  const bound = values.flatMap((_, at) => (awkward[at] ? [at] : []));

  const name = context.freshName();
  const single = bound.length === 1;
  const packed = single ? values[bound[0]!] : `{${bound.map((at) => `v${at}: ${values[at]}`).join(", ")}}`;
  const standIns = values.map((sql, at) => (!bound.includes(at) ? sql : single ? name : `${name}['v${at}']`));
  return `list_transform([${packed}], lambda ${name}: ${run(standIns)})[1]`;
}

/** Computes a value once, however short its SQL. */
export function bind(context: FunctionContext, sql: string, body: (value: string) => string): string {
  return `${each(context, `[${sql}]`, body)}[1]`;
}

type ItemBody = (item: string, position: string) => string;

function overItems(name: string, context: FunctionContext, list: string, body: ItemBody): string {
  const parameters = [context.freshName(), ...(body.length > 1 ? [context.freshName()] : [])];
  return `${name}(${list}, lambda ${parameters.join(", ")}: ${body(parameters[0]!, parameters[1]!)})`;
}

/** Maps a list. Positions count from 1. */
export function each(context: FunctionContext, list: string, body: ItemBody): string {
  return overItems("list_transform", context, list, body);
}

/** Filters a list. Positions count from 1. */
export function keep(context: FunctionContext, list: string, body: ItemBody): string {
  return overItems("list_filter", context, list, body);
}

/** Folds a list whose items have the type of the state. */
export function fold(
  context: FunctionContext,
  list: string,
  initial: string,
  step: (state: string, item: string) => string,
): string {
  const [state, item] = [context.freshName(), context.freshName()];
  return `list_reduce(${list}, lambda ${state}, ${item}: ${step(state, item)}, ${initial})`;
}

/** A struct's field by its position from 0, since Spark's names may repeat. */
export function fieldAt(struct: string, position: number): string {
  return `struct_extract_at(${struct}, ${position + 1})`;
}

export function structFrom(values: readonly string[], type: DataType): string {
  return as(`row(${values.join(", ")})`, type);
}

/** Null when any of `inputs` is, for functions of DuckDB that pass over nulls. */
export function unlessNull(inputs: readonly string[], sql: string): string {
  return when(inputs.map((input) => `${input} IS NOT NULL`).join(" AND "), sql);
}

/** The items that are not null, with a literal between them. */
export function joinText(list: string, separator: string = "''"): string {
  // DuckDB's array_to_string is a macro that repeats its argument. An empty item first keeps the result from null.
  return `substring(list_aggregate([''] || ${list}, 'string_agg', ${separator}), length(${separator}) + 1)`;
}

/** The same with any separator, which is repeated. */
export function joinWith(context: FunctionContext, list: string, separator: string): string {
  return `substring(${joinText(each(context, list, (item) => `${separator} || ${item}`))}, length(${separator}) + 1)`;
}

/** A value that DuckDB orders as Spark orders the original: nulls within lists and structs come first. */
export function orderKey(context: FunctionContext, sql: string, type: DataType): string {
  if (!isNested(type)) return sql;
  const flagged = (value: string, inner: DataType): string =>
    `{present: ${value} IS NOT NULL, value: ${orderKey(context, value, inner)}}`;
  if (type.kind === "list") return each(context, sql, (item) => flagged(item, type.element));
  if (type.kind !== "struct") return sql;
  return share(context, [sql], (struct) => {
    const keys = type.fields.map((field, at) => `k${at}: ${flagged(fieldAt(struct, at), field.type)}`);
    return unlessNull([struct], `{${keys.join(", ")}}`);
  });
}

export const NAN: string = "CAST('NaN' AS DOUBLE)";
