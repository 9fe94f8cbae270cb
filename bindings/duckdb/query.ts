// Queries as plans. DuckDB is loaded when the first one runs.
import { runOperation } from "../addon/operation.js";
import { broughtHere, type Call, quietly } from "../contexts/context.js";
import type { Field } from "../frame/data-type.js";
import { blockToArrays } from "../frame/rows.js";
import type { Plan, QueryPlan } from "../plan/plan.js";
import { visitBlocks } from "../plan/scan.js";
import { Feeds } from "../plan/source-spec.js";
import { querySpec } from "./query-spec.js";

/**
 * How a query's SQL reads its input `index`: a table expression, which takes an alias, with the columns c0, c1, ...
 * (An input without columns still has a c0, always missing.) It may appear any number of times; each reads the input
 * anew, in order, and only the columns that are used.
 */
export function inputSql(index: number): string {
  return `(SELECT * EXCLUDE ("row") FROM blockfit_input(${index}))`;
}

/** The result's columns must be, by position, of exactly the `duckdbType` of each field. With no fields, any will do. */
export function queryPlan(sql: string, inputs: readonly Plan[], fields: readonly Field[]): QueryPlan {
  return { kind: "query", sql, inputs, fields };
}

/**
 * For a plan that is a query with no inputs, such as a Parquet scan: a table expression to use in place of `inputSql`,
 * with the same column names, so that DuckDB pushes filters into it and reads it on all threads.
 */
export function inlineSql(plan: Plan): string | undefined {
  if (plan.kind !== "query" || plan.inputs.length > 0 || plan.sealed || plan.fields.length === 0) return undefined;
  return `(SELECT * FROM (${plan.sql}\n) AS inlined(${plan.fields.map((_, at) => `c${at}`).join(", ")}))`;
}

/** The best table expression for a plan within a query. What cannot be inlined is added to the query's `inputs`. */
export function embedSql(plan: Plan, inputs: Plan[]): string {
  if (plan.kind !== "query" || !plan.embeddable || plan.fields.length === 0) {
    return inlineSql(plan) ?? inputSql(inputs.push(plan) - 1);
  }
  const first = inputs.length;
  for (const input of plan.inputs) inputs.push(input);
  // Strings and quoted names are matched so that they are passed over.
  const sql = plan.sql.replace(/'[^']*'|"[^"]*"|blockfit_input\((\d+)\)/g, (token, index?: string) =>
    index === undefined ? token : `blockfit_input(${first + Number(index)})`,
  );
  return inlineSql(queryPlan(sql, [], plan.fields))!;
}

/**
 * The names and types of a query's result, without reading its inputs. Where DuckDB has a type that we lack, the field
 * has the nearest, and the column needs a cast to its `duckdbType` before the query can be a plan. The type of a
 * TIMESTAMPTZ is marked `zoned`.
 */
export function describeQuery(
  sql: string,
  inputs: readonly Plan[],
  call: Call,
  { sealed = false }: { sealed?: boolean } = {},
): Promise<Field[]> {
  const spec = querySpec({ ...queryPlan(sql, inputs, []), sealed }, call, new Feeds());
  return runOperation<Field[]>("describeQuery", spec, quietly(call));
}

/** Runs a command such as COPY. */
export async function runStatement(sql: string, inputs: readonly Plan[], call: Call): Promise<void> {
  const here = inputs.map((input) => broughtHere(input, quietly(call)));
  await visitBlocks(queryPlan(sql, here, []), call, () => {});
}

/** The values of a small result, row by row. */
export async function queryRows(plan: Plan, call: Call): Promise<unknown[][]> {
  const blocks: unknown[][][] = [];
  await visitBlocks(plan, call, (block) => void blocks.push(blockToArrays(plan.fields, block)));
  return blocks.flat();
}
