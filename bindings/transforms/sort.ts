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

/** The first row of each run of equal keys. Windows without an order of their own stream, and so hold no rows. */
function firstOfRuns(sorted: Plan, keys: readonly string[], countAs: string | undefined): Plan {
  const named = keys.map((key, at) => `${key} AS k${at}`);
  const differs = (neighbour: string): string =>
    [
      `${neighbour}(n) OVER () IS NULL`,
      ...keys.map((_, at) => `k${at} IS DISTINCT FROM ${neighbour}(k${at}) OVER ()`),
    ].join(" OR ");
  const keyed = `(SELECT *, ${named.join(", ")} FROM ${numberedSql(0)})`;
  const ends = `(SELECT *, ${differs("lag")} AS opens, ${differs("lead")} AS closes FROM ${keyed} QUALIFY opens OR closes)`;
  const columns = sorted.fields.map((_, at) => `c${at}`);
  const fields: Field[] = [...sorted.fields];
  if (countAs !== undefined) {
    columns.push("CAST(CASE WHEN closes THEN 1 ELSE next - n + 1 END AS INTEGER)");
    fields.push({ name: countAs, type: { kind: "int32" } });
  }
  const sql = `SELECT ${columns.join(", ")} FROM (SELECT *, lead(n) OVER () AS next FROM ${ends}) WHERE opens`;
  return queryPlan(sql, [sorted], fields);
}

/** Rows that tie keep their order. */
export async function sortPlan(input: Plan, { keys, distinct }: SortOptions, call: Call): Promise<Plan> {
  const fields = await withAllLevels(input, call);
  const values = keys.map(({ column, caseSensitive }) => keySql(`c${column}`, fields[column]!.type, caseSensitive));
  const order = keys.map((key, at) => `${values[at]} ${directionSql(key)}`);
  const sql = `SELECT * EXCLUDE (n) FROM ${numberedSql(0)} ORDER BY ${order.join(", ")}, n`;
  const sorted = queryPlan(sql, [input], fields);
  return distinct ? firstOfRuns(sorted, values, distinct.countAs) : sorted;
}
