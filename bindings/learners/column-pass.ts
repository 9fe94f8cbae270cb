import type { Call } from "../contexts/context.js";
import type { PassResult } from "../plan/pass.js";
import type { Plan } from "../plan/plan.js";
import { mismatch } from "../support/error.js";

/** The columns that a learner reads, in the order it documents. */
export interface Columns {
  readonly plan: Plan;
  /** Who is reading, for error messages. */
  readonly where: string;
  readonly call: Call;
}

/** What native errors call each of these columns. */
export function columnPlaces(where: string, fields: readonly { readonly name: string }[]): string[] {
  return fields.map(({ name }) => `${where}: column ${name}`);
}

/** Runs a kernel that reads its columns by position (native/features/plain_kernel.h). */
export function runPass<State>(
  { plan, where, call }: Columns,
  kernel: string,
  params: object = {},
): Promise<PassResult<State>> {
  return call.context.run<State>(
    plan,
    { kernel, params: { ...params, where: columnPlaces(where, plan.fields) } },
    call,
  );
}

/** Throws unless `amount`, a count of rows or their total weight, is positive. */
export function requireRows(where: string, amount: number, wanted: string = "at least one row"): void {
  if (amount > 0) return;
  throw mismatch("INVALID_DATA", { where, wanted, found: "none", remedy: "Check the filters that lead here." });
}

export function requireWeight(where: string, weight: number): void {
  requireRows(where, weight, "at least one row with a positive weight");
}
