import type { Call } from "../contexts/context.js";
import type { Outcome } from "../plan/outcome.js";
import type { Pass } from "../plan/pass.js";
import type { Plan } from "../plan/plan.js";

/** Counts a plan's rows, and completes its fields with every level and, where none are declared, `low` and `high`. */
export async function measureColumns(plan: Plan, call: Call): Promise<Outcome> {
  const pass: Pass<{ low: Float64Array; high: Float64Array }> = { kernel: "columnRanges", params: {} };
  const { rows, fields, state } = await call.context.run(plan, pass, call);
  const measured = fields.map((field, index) => {
    const [low, high] = [state.low[index]!, state.high[index]!];
    return low <= high ? { ...field, low: field.low ?? low, high: field.high ?? high } : field;
  });
  return { rows, fields: measured };
}
