import { BlockfitError } from "../../support/error.js";
import { nearestName } from "../../support/suggest.js";
import { childrenOf, type Expression } from "../expression.js";
import { CONVERSIONS } from "./conversion.js";
import { DATES } from "./dates.js";
import type { RFunction } from "./definition.js";
import { FACTORS } from "./factors.js";
import { MATHS } from "./maths.js";
import { OPERATORS } from "./operators.js";
import { RANDOM } from "./random.js";
import { STRINGS } from "./strings.js";
import { SUMMARIES } from "./summaries.js";
import { VECTORS } from "./vectors.js";

export const R_FUNCTIONS: ReadonlyMap<string, RFunction> = new Map(
  [OPERATORS, MATHS, CONVERSIONS, STRINGS, DATES, FACTORS, VECTORS, SUMMARIES, RANDOM].flatMap(Object.entries),
);

const ACROSS_ROWS = "cumsum cumprod cummax cummin diff lag rank order duplicated ave table which head tail".split(" ");
const SEVERAL_COLUMNS = "poly bs ns cbind".split(" ");

function remedyFor(name: string): string {
  if (ACROSS_ROWS.includes(name)) return "It depends on other rows: use a transformFunc, which can carry state.";
  if (SEVERAL_COLUMNS.includes(name)) return "It gives several columns: write each, as in x + I(x^2).";
  const nearest = nearestName(name, [...R_FUNCTIONS.keys()]);
  return `${nearest ? `Did you mean ${nearest}? Otherwise use` : "Use"} a JavaScript function.`;
}

export function findFunction(where: string, name: string): RFunction {
  const found = R_FUNCTIONS.get(name);
  if (found) return found;
  throw new BlockfitError("UNSUPPORTED", `${where}: the R function ${name} is not supported. ${remedyFor(name)}`);
}

/** Throws for a function that we lack. */
export function checkFunctions(where: string, node: Expression): void {
  if (node.kind === "call") findFunction(where, node.name);
  for (const child of childrenOf(node)) checkFunctions(where, child);
}
