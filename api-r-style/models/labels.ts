// The names of coefficients, in RevoScaleR's style or R's.
import type { FittedTerm } from "../../bindings/learners/linear-model.js";
import { inSlices } from "../../bindings/learners/slices.js";
import type { Variable } from "../../bindings/learners/terms.js";

export type LabelStyle = "Revo" | "R";

/** What RevoScaleR calls a variable: `age`, `F_age`, `F_age_30_39_T`, `N_age`. */
export function revoName(variable: Variable): string {
  if (variable.kind === "column") return variable.column;
  if (variable.kind === "numbered") return `N_${variable.column}`;
  const { column, low, high, exclude } = variable;
  if ((low ?? high) === undefined && exclude) return `F_${column}`;
  return ["F", column, low ?? "", high ?? "", exclude ? "T" : "F"].join("_");
}

/** For each variable, its level in the term's coefficient at `index`; nothing for a number. */
export function levelsAt({ levels }: FittedTerm, index: number): (string | undefined)[] {
  let rest = index;
  return levels.map((labels) => {
    if (!labels) return undefined;
    const label = labels[rest % labels.length];
    rest = Math.floor(rest / labels.length);
    return label;
  });
}

function termLabeller(term: FittedTerm, style: LabelStyle): (index: number) => string {
  const { variables, levels, logical } = term;
  const names = variables.map((variable) => (style === "R" ? variable.text : revoName(variable)));
  const numbers = names.filter((_, at) => !levels[at]).join(":");
  return (index) => {
    const cell = levelsAt(term, index);
    if (style === "R") return names.map((name, at) => name + (cell[at] ?? (logical[at] ? "TRUE" : ""))).join(":");
    const factors = cell.flatMap((level, at) => (level === undefined ? [] : `${names[at]}=${level}`)).join(", ");
    return numbers && factors ? `${numbers} for ${factors}` : numbers || factors;
  };
}

/** A name that is already taken gains `.1`, `.2` and so on. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (const name of names) {
    let distinct = name;
    for (let copy = 1; taken.has(distinct); copy++) distinct = `${name}.${copy}`;
    taken.add(distinct);
  }
  return [...taken];
}

export async function coefficientLabels(
  intercept: boolean,
  terms: readonly FittedTerm[],
  style: LabelStyle,
): Promise<string[]> {
  const labels = intercept ? ["(Intercept)"] : [];
  for (const term of terms) {
    const labelAt = termLabeller(term, style);
    await inSlices(term.size, (index) => labels.push(labelAt(index)));
  }
  return distinctNames(labels);
}
