import { type Call, quietly } from "../contexts/context.js";
import type { Field } from "../frame/data-type.js";
import { measureColumns } from "../learners/column-ranges.js";
import { narrowPlan } from "../plan/narrow.js";
import type { Plan } from "../plan/plan.js";

/**
 * The plan's fields with every level of each factor, for a query that drops or reorders rows. A factor that has no
 * levels yet finds them as it is read, which takes a pass.
 */
export async function withAllLevels(plan: Plan, call: Call): Promise<Field[]> {
  const fields = [...plan.fields];
  const open = fields.flatMap(({ type }, at) => (type.kind === "factor" && type.levels.length === 0 ? [at] : []));
  if (open.length === 0) return fields;
  const measured = await measureColumns(narrowPlan(plan, open), quietly(call));
  for (const [place, at] of open.entries()) fields[at] = { ...fields[at]!, type: measured.fields[place]!.type };
  return fields;
}
