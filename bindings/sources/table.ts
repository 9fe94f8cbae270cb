import { GuessFailed } from "../addon/operation.js";
import type { Call } from "../contexts/context.js";
import type { Plan } from "../plan/plan.js";
import { unknownColumn } from "../support/suggest.js";

/** Data with named columns, as one call sees it. It may remember headers and types between its own methods. */
export interface Table {
  /** What printed results and errors call it: the kind of source, and its path if it has one. */
  readonly origin: { readonly kind: string; readonly path?: string };
  names(call: Call): Promise<readonly string[]>;
  /**
   * A plan for these columns, in this order. The names exist and are distinct. Column types may be guesses from the
   * first rows unless `exactTypes` is set, and then running the plan may throw `GuessFailed`.
   */
  plan(columns: readonly string[], call: Call, exactTypes?: boolean): Promise<Plan>;
}

/** How each facade takes the other's data without importing it. */
export const asTable: unique symbol = Symbol.for("blockfit.asTable");

export interface TableSource {
  /** @internal */
  [asTable](call: Call): Promise<Table>;
}

export function isTableSource(value: unknown): value is TableSource {
  return typeof value === "object" && value !== null && asTable in value;
}

/** Throws for the first of `wanted` that the table lacks. */
export function checkColumns(where: string, wanted: readonly string[], names: readonly string[]): void {
  const known = new Set(names);
  const unknown = wanted.find((name) => !known.has(name));
  if (unknown !== undefined) throw unknownColumn(where, unknown, names);
}

/** Runs `work` on a plan for the columns, and once more if a late value widens a guessed type. */
export async function withPlan<Result>(
  table: Table,
  columns: readonly string[],
  call: Call,
  work: (plan: Plan) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(await table.plan(columns, call));
  } catch (error) {
    if (!(error instanceof GuessFailed)) throw error;
    return work(await table.plan(columns, call, true));
  }
}
