// Gives factors other levels (native/parallel/recode_step.cc).
import type { FactorType } from "../frame/data-type.js";
import { mapRows, type Plan } from "./plan.js";

export interface Recoding {
  readonly levels: readonly string[];
  /** For each old label, its level. */
  readonly labels: ReadonlyMap<string, string>;
  /** The level of any other label. Without it, those are missing. */
  readonly other?: string | undefined;
}

/** A column without a recoding stays as it is. */
export function recodeColumns(plan: Plan, recodings: readonly (Recoding | undefined)[]): Plan {
  if (recodings.every((recoding) => recoding === undefined)) return plan;
  const fields = plan.fields.map((field, at) => {
    const levels = recodings[at]?.levels;
    return levels ? { ...field, type: { ...(field.type as FactorType), levels } } : field;
  });
  const columns = plan.fields.map((_, at) => {
    if (!recodings[at]) return undefined;
    const { levels, labels, other } = recodings[at];
    const codes = new Map<string | undefined, number>(levels.map((level, code) => [level, code]));
    const to = Array.from(labels.values(), (level) => codes.get(level)!);
    return { from: [...labels.keys()], to, other: codes.get(other) ?? -1 };
  });
  return mapRows(plan, { kind: "recode", columns }, fields);
}
