// A query block: GROUP BY, HAVING, the columns, DISTINCT and ORDER BY, in that order.
import { sqlError, unsupported } from "../errors.js";
import { type ColumnReference, type Expression, mapChildren, type SortKey } from "../expression.js";
import type { Typed } from "../functions/definition.js";
import type { Operator } from "../operator.js";
import type { SelectRelation } from "../relation.js";
import {
  type Analysis,
  type Analyzed,
  type Attribute,
  boundAttribute,
  columnsOf,
  sameName,
  typedOf,
} from "./analysis.js";
import { compileGenerator, holdsAggregate, isAggregate, isGenerator } from "./calls.js";
import { Expressions } from "./expressions.js";
import { Groups } from "./groups.js";
import { holdsMap, inKeyOrder, Layer } from "./layer.js";
import { Scope } from "./scope.js";

export type Block = Omit<SelectRelation, "kind" | "input">;

/** Compiles expressions over the rows of `input`. */
export function expressionsOver(input: Analyzed, analysis: Analysis, scope: Scope, clause: string): Expressions {
  return new Expressions({
    analysis,
    scope,
    clause,
    layer: new Layer(analysis, input.operator, columnsOf(input.output)),
  });
}

function withoutAlias(expression: Expression): Expression {
  return expression.kind === "alias" ? expression.input : expression;
}

function ordinalOf(expression: Expression, count: number, clause: "GROUP BY" | "ORDER BY"): number | undefined {
  if (expression.kind !== "literal" || expression.type.kind !== "int32" || expression.value === null) return undefined;
  const position = Number(expression.value);
  if (position >= 1 && position <= count) return position - 1;
  const message = `${clause}: wanted a position from 1 to ${count}, found ${position}.`;
  throw sqlError(`${clause.replace(" ", "_")}_POS_OUT_OF_RANGE`, message);
}

/** Puts the expression that an alias names in place of each reference to it for which `applies` holds. */
function inlineAliases(
  expression: Expression,
  columns: readonly Expression[],
  at: Expressions,
  applies: (reference: ColumnReference) => boolean,
): Expression {
  if (expression.kind === "lambda") return expression;
  if (expression.kind !== "column") {
    const within = isAggregate(expression, at.place.analysis.environment)
      ? (r: ColumnReference) => !at.own(r)
      : applies;
    return mapChildren(expression, (child) => inlineAliases(child, columns, at, within));
  }
  if (expression.parts.length > 1 || expression.origin || !applies(expression)) return expression;
  const index = columns.findIndex(
    (column) => column.kind === "alias" && sameName(column.names[0]!, expression.parts[0]!),
  );
  return index < 0
    ? expression
    : inlineAliases(withoutAlias(columns[index]!), columns.slice(0, index), at, (r) => !at.own(r));
}

function groupingKeys({ groupBy }: Block, columns: readonly Expression[], at: Expressions): Expression[] {
  const { environment } = at.place.analysis;
  const inlined = (key: Expression): Expression =>
    inlineAliases(withoutAlias(key), columns, at, (reference) => !at.own(reference));
  if (groupBy?.keys === "all") return columns.filter((column) => !holdsAggregate(column, environment)).map(inlined);
  return at.expand(groupBy?.keys ?? []).map((key) => {
    const position = ordinalOf(key, columns.length, "GROUP BY");
    if (position === undefined) return inlined(key);
    if (!holdsAggregate(columns[position]!, environment)) return inlined(columns[position]!);
    throw sqlError("GROUP_BY_POS_AGGREGATE", `GROUP BY ${position + 1} refers to an aggregate.`);
  });
}

function nameOf(expression: Expression, value: Typed, at: Expressions): string {
  if (expression.kind === "alias") return expression.names[0]!;
  if (expression.kind === "column") return value.fieldName ?? value.name;
  if (expression.kind === "cast" && expression.input.kind === "column" && !at.own(expression.input)?.fields.length)
    return expression.input.parts.at(-1)!;
  if (expression.kind === "cast" && expression.input.kind === "alias") return expression.input.names[0]!;
  return value.name;
}

export function toAttribute(value: Typed, name: string, at: Expressions): Attribute {
  const { analysis, layer } = at.place;
  if (value.interval)
    throw unsupported(`The column ${name} is an INTERVAL. A column of that type`, "Add it to a date or a timestamp.");
  return analysis.attribute(
    { name, type: value.type, nullable: value.nullable, metadata: value.metadata },
    layer.store(value),
  );
}

/** A generator's columns, under `names` if there are any. */
export function generatedAttributes(values: readonly Typed[], names: readonly string[], at: Expressions): Attribute[] {
  if (names.length > 0 && names.length !== values.length) {
    throw sqlError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `The generator gives ${values.length} column(s), but has ${names.length} name(s): ${names.join(", ")}.`,
    );
  }
  return values.map((value, index) => toAttribute(value, names[index] ?? value.name, at));
}

function outputAttribute(expression: Expression, at: Expressions): Attribute {
  if (expression.kind === "alias" && expression.names.length > 1) {
    throw sqlError(
      "MULTI_ALIAS_WITHOUT_GENERATOR",
      `Only a generator takes several names: ${expression.names.join(", ")}.`,
    );
  }
  const bound = boundAttribute(expression);
  if (bound && !at.place.groups) return bound;
  const value = at.compile(expression);
  const attribute = toAttribute(value, nameOf(expression, value, at), at);
  const source = expression.kind === "column" ? at.own(expression) : undefined;
  if (!source || source.fields.length > 0) return attribute;
  return { ...attribute, identity: source.attribute.identity, qualifier: source.attribute.qualifier };
}

export function distinctRows(input: Operator, output: readonly Attribute[]): Operator {
  checkComparable(output);
  const keys = [...new Set(columnsOf(output))];
  if (keys.length === 0) return { kind: "limit", input, limit: 1 };
  return inKeyOrder({ kind: "aggregate", input, keys, definitions: [] }, keys);
}

export function checkComparable(output: readonly Attribute[]): void {
  const map = output.find(({ type }) => holdsMap(type));
  if (map)
    throw sqlError(
      "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE",
      `Rows cannot be compared, as the column ${map.name} holds a map.`,
      "TYPE_MISMATCH",
    );
}

function sortKeys(keys: readonly SortKey[], output: readonly Attribute[], at: Expressions): string[] {
  const [first] = keys;
  const sortsByAll =
    keys.length === 1 &&
    first!.input.kind === "column" &&
    sameName(first!.input.parts.join("."), "all") &&
    !at.preferred(first!.input) &&
    !at.own(first!.input);
  if (sortsByAll) return output.map((attribute) => at.place.layer.sortKey({ ...first!, key: typedOf(attribute) }));
  return keys.map((key) => {
    const position = ordinalOf(key.input, output.length, "ORDER BY");
    const value = position === undefined ? at.compile(key.input) : typedOf(output[position]!);
    return at.place.layer.sortKey({ ...key, key: value });
  });
}

/** The same place, over the rows that the layer has made so far. */
function nextLayer(at: Expressions, columns: readonly string[]): Expressions {
  return at.at({ layer: new Layer(at.place.analysis, at.place.layer.finish(), columns) });
}

function openGroups(block: Block, columns: readonly Expression[], input: Analyzed, rows: Expressions): Expressions {
  const groups = new Groups(rows, input.operator, groupingKeys(block, columns, rows), block.groupBy?.sets);
  const at = rows.at({ groups, layer: new Layer(rows.place.analysis, groups.operator, groups.keyColumns) });
  if (!block.having) return at;
  const isUngrouped = (reference: ColumnReference): boolean => {
    const own = at.own(reference);
    return !own || !groups.isKey(own.attribute);
  };
  const { sql } = at
    .at({ clause: "HAVING", allowsWindows: false })
    .condition(inlineAliases(block.having, columns, at, isUngrouped));
  at.place.layer.add((operator) => ({ kind: "filter", input: operator, condition: sql }));
  return nextLayer(at, groups.keyColumns);
}

export async function analyzeSelect(
  block: Block,
  input: Analyzed,
  analysis: Analysis,
  outer: Scope | undefined,
): Promise<Analyzed> {
  const { environment } = analysis;
  const { groupBy, having, orderBy = [] } = block;
  let at = expressionsOver(input, analysis, new Scope([input], outer), "SELECT").at({ allowsWindows: true });
  const columns = at.expand(block.columns);
  await at.prepare([
    ...columns,
    ...(groupBy && groupBy.keys !== "all" ? groupBy.keys : []),
    ...(having ? [having] : []),
    ...orderBy,
  ]);
  if (groupBy || having || columns.some((column) => holdsAggregate(column, environment)))
    at = openGroups(block, columns, input, at);
  const { groups } = at.place;

  const generated = columns.map((column) => {
    const generator = withoutAlias(column);
    if (!isGenerator(generator, environment)) return undefined;
    const attributes = generatedAttributes(
      compileGenerator(generator, at),
      column.kind === "alias" ? column.names : [],
      at,
    );
    at = nextLayer(at, [...(groups?.keyColumns ?? columnsOf(input.output)), ...columnsOf(attributes)]);
    return attributes;
  });
  const aliases: Attribute[] = [];
  at = at.at({ aliases });
  const output = columns.flatMap((column, index) => {
    const attributes = generated[index] ?? [outputAttribute(column, at)];
    if (column.kind === "alias") aliases.push(...attributes);
    return attributes;
  });

  if (orderBy.length > 0 && !block.distinct) {
    at.place.layer.sort(
      sortKeys(orderBy, output, at.at({ clause: "ORDER BY", preferred: output, allowsWindows: false })),
    );
  }
  const operator = at.place.layer.finish();
  groups?.close();
  if (!block.distinct)
    return { operator, output, inputs: [input], ...(groups ? {} : { hidden: input.hidden, beneath: input }) };
  const result = { operator: distinctRows(operator, output), output, inputs: [input] };
  if (orderBy.length === 0) return result;
  // After DISTINCT, a sort key can use only the block's own columns.
  const sorted = await analyzeSelect({ columns: [{ kind: "star", qualifier: [] }], orderBy }, result, analysis, outer);
  return { ...result, operator: sorted.operator };
}
