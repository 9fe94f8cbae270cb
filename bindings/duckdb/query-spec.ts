// A query plan as the addon takes it (`Query` in native/sql/query.h).
import type { Call } from "../contexts/context.js";
import { narrowPlan } from "../plan/narrow.js";
import type { Plan, QueryPlan } from "../plan/plan.js";
import { type Feeds, sourceArguments } from "../plan/source-spec.js";
import { databaseSpec } from "./database.js";
import { withDuckdbNames } from "./types.js";

const USUAL_ROW_BYTES = 50;
const USUAL_ROWS = 1_000_000;

/** Good enough to choose which side of a join is held in memory. */
function estimateRows(plan: Plan): number {
  switch (plan.kind) {
    case "scan":
      return Math.ceil(plan.files.reduce((sum, { size }) => sum + size, 0) / USUAL_ROW_BYTES);
    case "memory":
      return plan.blocks.reduce((sum, { rows }) => sum + rows, 0);
    case "map":
      return estimateRows(plan.input);
    case "limit":
      return Math.min(plan.rows, estimateRows(plan.input));
    case "query":
      return plan.inputs.length > 0 ? Math.max(...plan.inputs.map(estimateRows)) : USUAL_ROWS;
    default:
      return plan.rows ?? USUAL_ROWS;
  }
}

export function querySpec({ sql, inputs, sealed = false }: QueryPlan, call: Call, feeds: Feeds): object {
  return {
    sql,
    database: databaseSpec(call, sealed),
    inputs: inputs.map((input) => ({
      fields: input.fields.map(({ name, type }) => ({ name, type: withDuckdbNames(type) })),
      rows: estimateRows(input),
      // Called once for each scan of the input, when DuckDB knows which columns it needs.
      open: (columns: readonly number[]) => sourceArguments(narrowPlan(input, columns), call, feeds),
    })),
  };
}

/** The query with DuckDB itself stopping after `rows`, so that it sorts and reads no more than it must. */
export function limitQuery(plan: QueryPlan, rows: number): QueryPlan {
  return { ...plan, sql: `SELECT * FROM (${plan.sql}\n) LIMIT ${rows}` };
}
