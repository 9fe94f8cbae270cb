// What a name or a call in a formula stands for.
import type { BinnedVariable, Variable } from "../../bindings/learners/terms.js";
import { deparse } from "../../bindings/sql/r/deparse.js";
import { parseR } from "../../bindings/sql/r/parse.js";
import { mismatch } from "../../bindings/support/error.js";
import { unknownName } from "../../bindings/support/suggest.js";
import { type CallNode, type NameNode, parseArgument, spellName } from "./parse.js";

/** An R expression that stands where a column could, such as `log(x)`. */
export interface ComputedVariable {
  readonly kind: "computed";
  readonly text: string;
}

export type FormulaVariable = Variable | ComputedVariable;

const FLAGS = new Map([
  ["TRUE", true],
  ["T", true],
  ["FALSE", false],
  ["F", false],
]);

export function columnVariable(column: string): Variable {
  return { kind: "column", column, text: spellName(column) };
}

/** Matches arguments to parameters as R does: by name, then the rest by position. */
function matchArguments(where: string, call: CallNode, parameters: readonly string[]): Map<string, string> {
  const matched = new Map<string, string>();
  for (const { name, text } of call.args) {
    if (name === undefined) continue;
    if (!parameters.includes(name)) {
      throw unknownName("INVALID_ARGUMENT", { where, noun: "argument", name, known: parameters });
    }
    matched.set(name, text);
  }
  const open = parameters.filter((name) => !matched.has(name));
  for (const { name, text } of call.args) {
    if (name === undefined && open.length > 0) matched.set(open.shift()!, text);
  }
  if (matched.size < call.args.length || !matched.get("x")) {
    const wanted = `the form ${call.name}(${parameters.join(", ")})`;
    throw mismatch("INVALID_ARGUMENT", { where, wanted, found: `${call.args.length} arguments` });
  }
  return matched;
}

function readBounds(where: string, args: Map<string, string>): Pick<BinnedVariable, "low" | "high" | "exclude"> {
  const [low, high] = ["low", "high"].map((name) => {
    const text = args.get(name);
    if (!text || text === "NULL") return undefined;
    const bound = Number(text.replace(/\s|(?<=\d)L$/g, ""));
    if (Number.isSafeInteger(bound)) return bound;
    throw mismatch("INVALID_ARGUMENT", { where, wanted: `a whole number as ${name}`, found: text });
  });
  if (low !== undefined && high !== undefined && low > high) {
    throw mismatch("INVALID_ARGUMENT", { where, wanted: "low no greater than high", found: `${low} and ${high}` });
  }
  const flag = args.get("exclude") || "TRUE";
  const exclude = FLAGS.get(flag);
  if (exclude !== undefined) return { low, high, exclude };
  throw mismatch("INVALID_ARGUMENT", { where, wanted: "TRUE or FALSE as exclude", found: flag });
}

/** Its text is R's own spelling, so that `log(x+1)` and `log(x + 1)` are one variable. */
export function computedVariable(where: string, text: string): ComputedVariable {
  return { kind: "computed", text: deparse(parseR(where, text)) };
}

export function toVariable(where: string, node: NameNode | CallNode): FormulaVariable {
  if (node.kind === "name") return columnVariable(node.name);
  if (node.name !== "F" && node.name !== "N") return computedVariable(where, node.text);
  const inCall = `${where}: ${node.text}`;
  const args = matchArguments(inCall, node, node.name === "F" ? ["x", "low", "high", "exclude"] : ["x"]);
  const source = parseArgument(args.get("x")!);
  const expression = source?.kind === "name" ? undefined : computedVariable(inCall, args.get("x")!).text;
  const column = expression ?? source!.name;
  const [spelt, held] = expression ? [expression, { column, expression }] : [spellName(column), { column }];
  if (node.name === "N") return { kind: "numbered", ...held, text: `N(${spelt})` };

  // One spelling for each meaning, so that `- F(x, 1, 5)` finds `F(x, low = 1, high = 5)`.
  const bounds = readBounds(inCall, args);
  const given = [
    spelt,
    bounds.low !== undefined && `low = ${bounds.low}`,
    bounds.high !== undefined && `high = ${bounds.high}`,
    !bounds.exclude && "exclude = FALSE",
  ];
  return { kind: "binned", ...held, ...bounds, text: `F(${given.filter(Boolean).join(", ")})` };
}

/** A computed variable becomes a column named by its text, which `TransformedTable.withVariables` adds. */
export function toStoredVariable(variable: FormulaVariable): Variable {
  const { kind, text } = variable;
  return kind === "computed" ? { kind: "column", column: text, text, expression: text } : variable;
}
