// Sorting by R's conventions, in DuckDB, which spills to disk past the memory limit.
import type { Call } from "../contexts/context.js";
import { inputSql, queryPlan } from "../duckdb/query.js";
import type { DataType, Field } from "../frame/data-type.js";
import type { Plan } from "../plan/plan.js";
import { positionIn } from "../sql/r/coercion.js";
import { withAllLevels } from "./all-levels.js";

export interface Ordering {
  readonly decreasing: boolean;
  /** Whether missing counts as the lowest value, or the highest. */
  readonly missingsLow: boolean;
}

export interface SortKey extends Ordering {
  readonly column: number;
  readonly caseSensitive: boolean;
}

export interface SortOptions {
  readonly keys: readonly SortKey[];
  /** Keeps only the first row of each key. With `countAs`, a column of that name says how many there were. */
  readonly distinct?: { readonly countAs: string | undefined } | undefined;
}

/** Input `index` with `n`, which numbers its rows. */
export function numberedSql(index: number): string {
  return `(SELECT *, row_number() OVER () AS n FROM ${inputSql(index)})`;
}

/** With NaN as missing. */
export function presentSql(sql: string, { kind }: DataType): string {
  return kind === "float32" || kind === "float64" ? `(CASE WHEN NOT isnan(${sql}) THEN ${sql} END)` : sql;
}

/** What orders a value. A factor goes by its levels. */
export function keySql(sql: string, type: DataType, caseSensitive: boolean): string {
  if (type.kind === "factor") return positionIn(type.levels, sql);
  return type.kind === "string" && !caseSensitive ? `lower(${sql})` : presentSql(sql, type);
}

export function directionSql({ decreasing, missingsLow }: Ordering): string {
  return `${decreasing ? "DESC" : "ASC"} NULLS ${missingsLow === decreasing ? "LAST" : "FIRST"}`;
}

/** Rows that tie keep their order. */
export async function sortPlan(input: Plan, { keys, distinct }: SortOptions, call: Call): Promise<Plan> {
  const fields: Field[] = await withAllLevels(input, call);
  const columns = fields.map((_, at) => `c${at}`);
  const names = keys.map((_, at) => `k${at}`);
  const computed = keys.map(
    ({ column, caseSensitive }, at) => `${keySql(`c${column}`, fields[column]!.type, caseSensitive)} AS k${at}`,
  );
  let rows = `(SELECT *, ${computed.join(", ")} FROM ${numberedSql(0)})`;
  if (distinct) {
    const peers = `OVER (PARTITION BY ${names.join(", ")})`;
    rows = `(SELECT *, count(*) ${peers} AS copies FROM ${rows} QUALIFY n = min(n) ${peers})`;
  }
  if (distinct?.countAs !== undefined) {
    columns.push("CAST(copies AS INTEGER)");
    fields.push({ name: distinct.countAs, type: { kind: "int32" } });
  }
  const order = keys.map((key, at) => `k${at} ${directionSql(key)}`);
  return queryPlan(`SELECT ${columns.join(", ")} FROM ${rows} ORDER BY ${order.join(", ")}, n`, [input], fields);
}
