import type { Plan } from "../plan/plan.js";

function describe(plan: Plan): [label: string, inputs: readonly Plan[]] {
  switch (plan.kind) {
    case "scan":
      return [`Scan ${plan.reader}, ${plan.files.length} file${plan.files.length === 1 ? "" : "s"}`, []];
    case "memory":
      return ["Rows in memory", []];
    case "generate":
      return ["JavaScript", []];
    case "cache":
      return ["Cache", []];
    case "map":
      return [`Step ${plan.step.kind}`, [plan.input]];
    case "limit":
      return [`Limit ${plan.rows}`, [plan.input]];
    case "query":
      return [`DuckDB ${plan.sql.replace(/\s*\n\s*/g, " ")}`, plan.inputs];
  }
}

/** A plan as a tree of lines, each with the columns that it gives. */
export function explainPlan(plan: Plan): string[] {
  const [label, inputs] = describe(plan);
  const below = inputs.flatMap((input) => explainPlan(input).map((line, at) => (at === 0 ? "+- " : "   ") + line));
  return [`[${plan.fields.map(({ name }) => name).join(", ")}] ${label}`, ...below];
}
