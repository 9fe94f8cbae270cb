// PIVOT and UNPIVOT, as query blocks.
import { isNumeric } from "../../frame/data-type.js";
import { sqlError } from "../errors.js";
import { alias, call, childrenOf, type Expression, literal, mapChildren } from "../expression.js";
import { expressionText } from "../expression-text.js";
import { compileLiteral } from "../functions/cast.js";
import type { PivotRelation, UnpivotRelation } from "../relation.js";
import { type Analysis, type Analyzed, columnsOf, referenceTo, typedOf } from "./analysis.js";
import { holdsAggregate, isAggregate } from "./calls.js";
import { coerceAll } from "./common-types.js";
import { Scope } from "./scope.js";
import { analyzeSelect, expressionsOver, toAttribute } from "./select.js";

/** The input's columns that none of the expressions use. */
function unused(expressions: readonly Expression[], input: Analyzed): Expression[] {
  const scope = new Scope([input], undefined);
  const used = (expression: Expression): unknown[] =>
    expression.kind === "column" ? [scope.find(expression)?.attribute.identity] : childrenOf(expression).flatMap(used);
  const identities = expressions.flatMap(used);
  return input.output.filter(({ identity }) => !identities.includes(identity)).map(referenceTo);
}

export async function analyzePivot(
  relation: PivotRelation,
  input: Analyzed,
  analysis: Analysis,
  outer: Scope | undefined,
): Promise<Analyzed> {
  const { environment } = analysis;
  const { pivot, values, aggregates, groupBy = unused([pivot, ...aggregates], input) } = relation;
  const plain = aggregates.find((aggregate) => !holdsAggregate(aggregate, environment));
  if (plain) throw sqlError("PIVOT_NEEDS_AGGREGATE", `PIVOT: wanted an aggregate, found ${expressionText(plain)}.`);
  const { output: totals } = await analyzeSelect({ columns: aggregates }, input, analysis, outer);
  const at = expressionsOver(input, analysis, new Scope([input], outer), "PIVOT");
  const { type } = at.compile(pivot);
  // Spark has two ways to pivot. The one for numbers gives null, not a count of 0, where a value has no rows.
  const nullWhenAbsent = totals.every((total) => isNumeric(total.type) || total.type.kind === "boolean");

  const cells = values.flatMap((value) => {
    const constant = value.kind === "alias" ? value.input : value;
    const { name, constant: known } = at.compile(constant);
    const label =
      value.kind === "alias"
        ? value.names[0]!
        : known?.value === null
          ? "null"
          : name.replace(/^(?:DATE|TIMESTAMP) '(.*)'$/, "$1");
    const matches = call("<=>", pivot, { kind: "cast", input: constant, type });
    const filtered = (expression: Expression): Expression =>
      expression.kind === "call" && isAggregate(expression, environment)
        ? { ...expression, filter: expression.filter ? call("and", expression.filter, matches) : matches }
        : mapChildren(expression, filtered);
    const present = call(">", filtered(call("count", literal("int32", 1))), literal("int32", 0));
    return aggregates.map((aggregate, index) => {
      const cell = filtered(aggregate.kind === "alias" ? aggregate.input : aggregate);
      return alias(
        nullWhenAbsent ? call("when", present, cell) : cell,
        aggregates.length === 1 ? label : `${label}_${totals[index]!.name}`,
      );
    });
  });
  const keys = groupBy.map((key) => (key.kind === "literal" ? alias(key, "key") : key));
  return analyzeSelect({ columns: [...groupBy, ...cells], groupBy: { keys } }, input, analysis, outer);
}

export async function analyzeUnpivot(
  relation: UnpivotRelation,
  input: Analyzed,
  analysis: Analysis,
  outer: Scope | undefined,
): Promise<Analyzed> {
  const { ids = unused(relation.values ?? [], input), values = unused(ids, input) } = relation;
  if (values.length === 0)
    throw sqlError("UNPIVOT_REQUIRES_VALUE_COLUMNS", "UNPIVOT needs at least one column of values.");
  const idCount = expressionsOver(input, analysis, new Scope([input], outer), "UNPIVOT").expand(ids).length;
  const wide = await analyzeSelect({ columns: [...ids, ...values] }, input, analysis, outer);
  const at = expressionsOver(wide, analysis, new Scope([wide], outer), "UNPIVOT");
  const { layer } = at.place;
  const melted = wide.output.slice(idCount);
  const cells = coerceAll(melted.map(typedOf), at.context("unpivot"), {
    errorClass: "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
    where: "UNPIVOT",
  });
  const labels = melted.map(({ name }) => compileLiteral(literal("string", name)));
  const definitions = [labels, cells].map((list) => ({
    column: analysis.newColumn(),
    sql: `unnest([${list.map(({ sql }) => sql).join(", ")}])`,
  }));
  layer.add((operator) => ({ kind: "compute", mode: "unnest", input: operator, definitions }));
  const nullable = cells.some((cell) => cell.nullable);
  const added = [
    toAttribute(
      { sql: definitions[0]!.column, type: { kind: "string" }, nullable: false, name: "" },
      relation.nameColumn,
      at,
    ),
    toAttribute({ sql: definitions[1]!.column, type: cells[0]!.type, nullable, name: "" }, relation.valueColumn, at),
  ];
  if (!relation.keepNulls)
    layer.add((operator) => ({ kind: "filter", input: operator, condition: `${columnsOf(added)[1]} IS NOT NULL` }));
  return { operator: layer.finish(), output: [...wide.output.slice(0, idCount), ...added], inputs: [input] };
}
