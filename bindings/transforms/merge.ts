// Joins by R's conventions: missing matches missing, and the result is in the order of its keys.
import type { Call } from "../contexts/context.js";
import { queryPlan } from "../duckdb/query.js";
import { duckdbType } from "../duckdb/types.js";
import type { DataType, Field } from "../frame/data-type.js";
import type { Plan } from "../plan/plan.js";
import { mismatch } from "../support/error.js";
import { withAllLevels } from "./all-levels.js";
import { directionSql, keySql, numberedSql, type Ordering, presentSql } from "./sort.js";

export interface MergeOptions extends Ordering {
  readonly where: string;
  readonly type: "inner" | "left" | "right" | "full";
  /** Columns of both plans. Their other names differ. */
  readonly keys: readonly string[];
}

const WHOLE: readonly string[] = ["boolean", "int8", "int16", "int32", "int64"];
const NUMBERS: readonly string[] = [...WHOLE, "float32", "float64"];

function commonType(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "factor" && b.kind === "factor") return { ...a, levels: [...new Set([...a.levels, ...b.levels])] };
  if ([a, b].every(({ kind }) => kind === "factor" || kind === "string")) return a;
  if (duckdbType(a) === duckdbType(b) && a.kind === b.kind) return a;
  if (WHOLE.includes(a.kind) && WHOLE.includes(b.kind)) return WHOLE.indexOf(a.kind) > WHOLE.indexOf(b.kind) ? a : b;
  return NUMBERS.includes(a.kind) && NUMBERS.includes(b.kind) ? { kind: "float64" } : undefined;
}

/** A field for the values of both. A factor has the first's levels, then the second's. */
export function commonField(where: string, first: Field, second: Field): Field {
  const type = commonType(first.type, second.type);
  if (type) return { name: first.name, type, description: first.description ?? second.description };
  throw mismatch("TYPE_MISMATCH", {
    where: `${where}: column ${first.name}`,
    wanted: "types that go together",
    found: `${first.type.kind} and ${second.type.kind}`,
    remedy: "Convert one with rxDataStep.",
  });
}

/** The left plan's columns, then the right's but for the keys. Within a key, rows are in the inputs' order. */
export async function mergePlans(left: Plan, right: Plan, options: MergeOptions, call: Call): Promise<Plan> {
  const [lefts, rights] = [await withAllLevels(left, call), await withAllLevels(right, call)];
  // A row without a match gives missing values.
  const own = (side: string, fields: readonly Field[]): Map<string, { field: Field; sql: string }> =>
    new Map(
      fields.map((field, at) => [field.name, { field: { ...field, nullable: undefined }, sql: `${side}.c${at}` }]),
    );
  const [columns, others] = [own("l", lefts), own("r", rights)];
  const conditions: string[] = [];
  const order: string[] = [];
  for (const name of options.keys) {
    const pair = [columns.get(name)!, others.get(name)!];
    const field = commonField(options.where, pair[0]!.field, pair[1]!.field);
    const values = pair.map(({ sql }) => `CAST(${sql} AS ${duckdbType(field.type)})`);
    const sql = `coalesce(${values.join(", ")})`;
    conditions.push(values.map((value) => presentSql(value, field.type)).join(" IS NOT DISTINCT FROM "));
    // Text that differs only in case, or that is not among the levels yet, must still be kept apart.
    const isText = field.type.kind === "string" || field.type.kind === "factor";
    order.push(
      ...[keySql(sql, field.type, false), ...(isText ? [sql] : [])].map((key) => `${key} ${directionSql(options)}`),
    );
    columns.set(name, { field, sql });
    others.delete(name);
  }
  const all = [...columns.values(), ...others.values()];
  const joined = `${numberedSql(0)} l ${options.type.toUpperCase()} JOIN ${numberedSql(1)} r`;
  const selected = all.map(({ sql }) => sql).join(", ");
  const sql = `SELECT ${selected} FROM ${joined} ON (${conditions.join(") AND (")}) ORDER BY ${order.join(", ")}, l.n, r.n`;
  return queryPlan(
    sql,
    [left, right],
    all.map(({ field }) => field),
  );
}
