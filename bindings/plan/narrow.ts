// Pushes a choice of columns down a plan, so that its source makes only those.
import type { Block } from "../frame/block.js";
import { limitRows, type Plan, type QueryPlan, type ScanPlan, selectColumns } from "./plan.js";

/** The `files` and `options` of a scan that reads only these of the plan's columns, which are distinct; if it can. */
export type ScanNarrower = (
  plan: ScanPlan,
  columns: readonly number[],
) => Partial<Pick<ScanPlan, "files" | "options">> | undefined;

const narrowers = new Map<string, ScanNarrower>();

/** A reader that has none reads all of its plan's columns, and the rest are dropped. */
export function registerNarrower(reader: string, narrower: ScanNarrower): void {
  narrowers.set(reader, narrower);
}

function narrowQuery(plan: QueryPlan, columns: readonly number[]): string {
  const wanted = columns.map((column, at) => `#${column + 1} AS c${at}`);
  return `SELECT ${wanted.join(", ") || "NULL"} FROM (${plan.sql}\n)`;
}

/** As `selectColumns`, but the other columns are not read or computed where that can be avoided. */
export function narrowPlan(plan: Plan, columns: readonly number[]): Plan {
  if (columns.length === plan.fields.length && columns.every((column, at) => column === at)) return plan;
  const distinct = [...new Set(columns)];
  if (distinct.length < columns.length) {
    const positions = columns.map((column) => distinct.indexOf(column));
    return selectColumns(narrowPlan(plan, distinct), positions);
  }
  const fields = columns.map((column) => plan.fields[column]!);
  const pick = (block: Block): Block => ({ rows: block.rows, columns: columns.map((at) => block.columns[at]!) });
  switch (plan.kind) {
    case "scan": {
      const narrowed = narrowers.get(plan.reader)?.(plan, columns);
      return narrowed ? { ...plan, ...narrowed, fields } : selectColumns(plan, columns);
    }
    case "memory":
      return { ...plan, fields, blocks: plan.blocks.map(pick) };
    case "generate":
      if (plan.derived) return selectColumns(plan, columns);
      return {
        ...plan,
        fields,
        async *blocks(call) {
          for await (const block of plan.blocks(call)) yield pick(block);
        },
      };
    case "cache":
      return selectColumns(plan, columns);
    case "limit":
      return limitRows(narrowPlan(plan.input, columns), plan.rows);
    case "query":
      return { ...plan, fields, sql: narrowQuery(plan, columns) };
    case "map": {
      if (plan.step.kind !== "select") return selectColumns(plan, columns);
      const selected = plan.step.columns as readonly number[];
      const input = narrowPlan(
        plan.input,
        columns.map((column) => selected[column]!),
      );
      return selectColumns(input, [...columns.keys()], fields);
    }
  }
}
