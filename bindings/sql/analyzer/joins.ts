import { sqlError, unsupported } from "../errors.js";
import type { Operator } from "../operator.js";
import type { JoinRelation, JoinType } from "../relation.js";
import { type Analysis, type Analyzed, type Attribute, columnsOf, sameName, typedOf } from "./analysis.js";
import { Expressions } from "./expressions.js";
import { Layer } from "./layer.js";
import { matchName, Scope } from "./scope.js";
import { toAttribute } from "./select.js";

function padded(side: Analyzed, mayBeMissing: boolean): Analyzed {
  const nullable = (attribute: Attribute): Attribute => ({ ...attribute, nullable: true });
  return mayBeMissing ? { ...side, output: side.output.map(nullable), hidden: side.hidden?.map(nullable) } : side;
}

function keyOf(name: string, side: Analyzed, label: string): Attribute {
  const match = matchName([name], side.output);
  if (match) return side.output.find(({ identity }) => identity === match.attribute.identity)!;
  const known = side.output.map((attribute) => attribute.name).join(", ");
  const message = `The join's ${label} side has no column ${JSON.stringify(name)}. Its columns are: ${known}.`;
  throw sqlError("UNRESOLVED_USING_COLUMN_FOR_JOIN", message, "UNKNOWN_COLUMN");
}

function isFilter(type: JoinType): boolean {
  return type === "semi" || type === "anti";
}

export async function analyzeJoin(
  relation: JoinRelation,
  analysis: Analysis,
  outer: Scope | undefined,
): Promise<Analyzed> {
  const { type, on, using } = relation;
  const leftInput = await analysis.analyze(relation.left, outer);
  const lateral = new Scope([leftInput], outer);
  const rightInput = await analysis.analyze(relation.right, relation.lateral ? lateral : outer);
  const correlated = columnsOf(lateral.correlated);
  const inputs = [leftInput, rightInput];
  const left = padded(leftInput, type === "right" || type === "full");
  const right = padded(rightInput, type === "left" || type === "full");
  const sides = isFilter(type) ? [left] : [left, right];
  const output = sides.flatMap((side) => side.output);
  const hidden = sides.flatMap((side) => side.hidden ?? []);
  const joined = (condition: string): Operator => ({
    kind: "join",
    type,
    left: left.operator,
    right: right.operator,
    condition,
    correlated,
  });
  const over = (operator: Operator): Expressions => {
    const layer = new Layer(analysis, operator, columnsOf(output));
    return new Expressions({ analysis, scope: new Scope(inputs, outer), layer, clause: "the join's condition" });
  };

  const pairs = over(joined("true"));
  if (!using) {
    const condition = on ? (await pairs.prepare([on])).condition(on, "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE").sql : "true";
    if (pairs.place.layer.isEmpty) return { operator: joined(condition), output, hidden, inputs };
    if (type !== "inner" && type !== "cross")
      throw unsupported("A udf or a random number in the condition of an outer, semi or anti join");
    return { operator: { kind: "filter", input: pairs.place.layer.finish(), condition }, output, hidden, inputs };
  }

  const names =
    using === "natural"
      ? left.output.map(({ name }) => name).filter((name) => right.output.some((other) => sameName(other.name, name)))
      : using;
  const keys = names.map((name) => [keyOf(name, left, "left"), keyOf(name, right, "right")] as const);
  const at = over(joined(keys.map((pair) => pairs.apply("=", pair.map(typedOf)).sql).join(" AND ") || "true"));
  const merged = keys.map(([a, b]) => {
    if (type !== "full") return type === "right" ? b : a;
    return toAttribute(at.apply("coalesce", [typedOf(a), typedOf(b)]), a.name, at);
  });
  const used = keys.flatMap((pair) => (isFilter(type) ? [pair[0]] : pair));
  const rest = output.filter((attribute) => !used.includes(attribute));
  return { operator: at.place.layer.finish(), output: [...merged, ...rest], hidden: [...used, ...hidden], inputs };
}
