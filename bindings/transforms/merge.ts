// Joins by R's conventions: missing matches missing, and the result is in the order of its keys.
import type { Call } from "../contexts/context.js";
import { inputSql, queryPlan } from "../duckdb/query.js";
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

/**
 * The second reads the stored result of the first. As one query a join and a sort would hold memory together, and
 * DuckDB then runs out where it should spill.
 */
export interface TwoQueries {
  /** Divides the work into this many plans, each of which reads the inputs and holds only its share. */
  readonly first: (parts: number) => Plan[];
  readonly second: (stored: readonly Plan[]) => Plan;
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

interface Selected {
  readonly field: Field;
  readonly sql: string;
}

/** The pairs, in no order, and after their columns each side's row number. */
function joinPlans(
  inputs: readonly Plan[],
  sides: readonly (readonly Field[])[],
  options: MergeOptions,
  parts: number,
): Plan[] {
  // A row without a match gives missing values.
  const [columns, others] = sides.map(
    (fields, side) =>
      new Map(
        fields.map((field, at) => [field.name, { field: { ...field, nullable: undefined }, sql: `t${side}.c${at}` }]),
      ),
  ) as [Map<string, Selected>, Map<string, Selected>];
  const keys = options.keys.map((name) => {
    const pair = [columns.get(name)!, others.get(name)!];
    const field = commonField(options.where, pair[0]!.field, pair[1]!.field);
    const values = pair.map(({ sql }) => `CAST(${sql} AS ${duckdbType(field.type)})`);
    columns.set(name, { field, sql: `coalesce(${values.join(", ")})` });
    others.delete(name);
    return values.map((value) => presentSql(value, field.type));
  });
  const numbers = [0, 1].map((side): Selected => ({
    field: { name: "n", type: { kind: "int64" } },
    sql: `t${side}.n`,
  }));
  const all = [...columns.values(), ...others.values(), ...numbers];
  const condition = keys.map((pair) => `(${pair.join(" IS NOT DISTINCT FROM ")})`).join(" AND ");
  return Array.from({ length: parts }, (_, part) => {
    const [left, right] = [0, 1].map((side) => {
      // Hashed twice, so that a part's rows still spread over the join's own partitions.
      const share = `hash(hash(${keys.map((pair) => pair[side]).join(", ")})) % ${parts} = ${part}`;
      return `(FROM ${numberedSql(side)} t${side}${parts > 1 ? ` WHERE ${share}` : ""}) t${side}`;
    });
    const joined = `${left} ${options.type.toUpperCase()} JOIN ${right} ON ${condition}`;
    return queryPlan(
      `SELECT ${all.map(({ sql }) => sql).join(", ")} FROM ${joined}`,
      inputs,
      all.map(({ field }) => field),
    );
  });
}

/** The left plan's columns, then the right's but for the keys. Within a key, rows are in the inputs' order. */
export async function mergePlans(left: Plan, right: Plan, options: MergeOptions, call: Call): Promise<TwoQueries> {
  const sides = [await withAllLevels(left, call), await withAllLevels(right, call)];
  const first = (parts: number): Plan[] => joinPlans([left, right], sides, options, parts);
  const fields = first(1)[0]!.fields.slice(0, -2);
  const order = options.keys.flatMap((name) => {
    const at = fields.findIndex((field) => field.name === name);
    const { type } = fields[at]!;
    // Text that differs only in case, or that is not among the levels yet, must still be kept apart.
    const keys = [
      keySql(`c${at}`, type, false),
      ...(type.kind === "string" || type.kind === "factor" ? [`c${at}`] : []),
    ];
    return keys.map((key) => `${key} ${directionSql(options)}`);
  });
  const columns = fields.map((_, at) => `c${at}`);
  order.push(`c${fields.length}`, `c${fields.length + 1}`);
  const second = (stored: readonly Plan[]): Plan => {
    const pairs = stored.map((_, at) => inputSql(at)).join(" UNION ALL ");
    return queryPlan(`SELECT ${columns.join(", ")} FROM (${pairs}) ORDER BY ${order.join(", ")}`, stored, fields);
  };
  return { first, second };
}
