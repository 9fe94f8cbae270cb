// UNION, INTERSECT and EXCEPT.
import type { DataType } from "../../frame/data-type.js";
import { firstRepeat } from "../../support/check.js";
import { sqlError } from "../errors.js";
import { cast, compileLiteral } from "../functions/cast.js";
import type { Typed } from "../functions/definition.js";
import { literal } from "../expression.js";
import type { Operator, Selection, SetOperation } from "../operator.js";
import type { SetRelation } from "../relation.js";
import { sameType, simpleTypeName } from "../type-names.js";
import { type Analysis, type Analyzed, type Attribute, columnsOf, sameName, typedOf } from "./analysis.js";
import { coerceAll } from "./common-types.js";
import { inKeyOrder, Layer } from "./layer.js";
import { type Scope, unresolved } from "./scope.js";
import { checkComparable, distinctRows } from "./select.js";

type Pair = readonly [Attribute | undefined, Attribute | undefined];

function pairsByName(left: readonly Attribute[], right: readonly Attribute[], allowMissing: boolean): Pair[] {
  for (const side of [left, right]) {
    const repeat = firstRepeat(side.map(({ name }) => name.toLowerCase()));
    if (repeat !== undefined)
      throw sqlError("COLUMN_ALREADY_EXISTS", `unionByName: one side has two columns named ${repeat}.`);
  }
  const pairs = left.map((attribute): Pair => {
    const other = right.find(({ name }) => sameName(name, attribute.name));
    if (other || allowMissing) return [attribute, other];
    const message = unresolved([attribute.name], right).message.replace(
      "[UNRESOLVED_COLUMN] There",
      "unionByName: on the right, there",
    );
    throw sqlError("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", message, "UNKNOWN_COLUMN");
  });
  const extra = allowMissing ? right.filter((attribute) => !pairs.some((pair) => pair[1] === attribute)) : [];
  return [...pairs, ...extra.map((attribute): Pair => [undefined, attribute])];
}

function shapeOf(type: DataType): string {
  if (type.kind === "struct") return `(${type.fields.map((field) => shapeOf(field.type)).join()})`;
  return type.kind === "list" ? `[${shapeOf(type.element)}]` : simpleTypeName(type);
}

/** A long chain of unions becomes one operator, so that its SQL does not nest. */
function flattened(input: Selection): readonly Selection[] {
  const { operator, columns } = input;
  return operator.kind === "set" && operator.keyword === "UNION ALL" && operator.columns.join() === columns.join()
    ? operator.inputs
    : [input];
}

export async function analyzeSet(
  relation: SetRelation,
  analysis: Analysis,
  outer: Scope | undefined,
): Promise<Analyzed> {
  const { operator: kind, all, byName } = relation;
  const inputs = [await analysis.analyze(relation.left, outer), await analysis.analyze(relation.right, outer)] as const;
  const [{ output: left }, { output: right }] = inputs;
  const keyword = kind.toUpperCase();
  const pairs = byName
    ? pairsByName(left, right, byName.allowMissing)
    : left.map((attribute, at): Pair => [attribute, right[at]]);
  if (!byName?.allowMissing && left.length !== right.length) {
    throw sqlError(
      "NUM_COLUMNS_MISMATCH",
      `${keyword}: the left side has ${left.length} column(s), and the right has ${right.length}.`,
    );
  }

  const layers = inputs.map((input) => new Layer(analysis, input.operator, []));
  const columns: string[][] = [[], []];
  const output = pairs.map((pair) => {
    const first = (pair[0] ?? pair[1])!;
    const given = pair.map((attribute): Typed =>
      attribute ? typedOf(attribute) : compileLiteral(literal("null", null)),
    );
    const context = analysis.functionContext(kind);
    // Structs that are alike but for their fields' names pair by position, as the columns do.
    if (!byName && !sameType(first.type, given[1]!.type) && shapeOf(first.type) === shapeOf(given[1]!.type))
      given[1] = cast(given[1]!, first.type, context);
    const values = coerceAll(given, context, {
      errorClass: "INCOMPATIBLE_COLUMN_TYPE",
      where: `${keyword}, column ${first.name}`,
    });
    for (const [side, value] of values.entries()) columns[side]!.push(layers[side]!.store(value));
    const [a, b] = values as [Typed, Typed];
    const nullable = { union: a.nullable || b.nullable, intersect: a.nullable && b.nullable, except: a.nullable }[kind];
    const attribute = analysis.attribute({ name: first.name, type: a.type, nullable, metadata: first.metadata });
    return sameType(first.type, a.type)
      ? { ...attribute, identity: first.identity, qualifier: first.qualifier }
      : attribute;
  });

  const selections = layers.map((layer, side): Selection => ({ operator: layer.finish(), columns: columns[side]! }));
  const combined = (word: string, parts: readonly Selection[]): Operator => ({
    kind: "set",
    keyword: word as SetOperation["keyword"],
    inputs: parts,
    columns: columnsOf(output),
  });
  if (kind === "union") {
    const union = combined("UNION ALL", selections.flatMap(flattened));
    return { operator: all ? union : distinctRows(union, output), output, inputs };
  }
  checkComparable(output);
  return {
    operator: inKeyOrder(combined(all ? `${keyword} ALL` : keyword, selections), columnsOf(output)),
    output,
    inputs,
  };
}
