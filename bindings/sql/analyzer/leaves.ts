import type { Call } from "../../contexts/context.js";
import type { Field } from "../../frame/data-type.js";
import { narrowPlan } from "../../plan/narrow.js";
import type { Table } from "../../sources/table.js";
import { sqlError } from "../errors.js";
import type { Expression } from "../expression.js";
import type { Leaf } from "../operator.js";
import type { PlanRelation, SourceRelation } from "../relation.js";
import { type Analysis, type Analyzed, columnsOf } from "./analysis.js";
import { coerceAll } from "./common-types.js";
import { Scope } from "./scope.js";
import { expressionsOver } from "./select.js";

interface OpenSource {
  readonly table: Table;
  readonly fields: readonly Field[];
}

const opened = new WeakMap<SourceRelation, OpenSource>();

/** Only success is remembered: a call that was cancelled, or came before the file did, spoils nothing. */
async function open(relation: SourceRelation, call: Call): Promise<OpenSource> {
  if (!opened.has(relation)) {
    const table = await relation.open(call);
    const { fields } = await table.plan(await table.names(call), call, true);
    if (!opened.has(relation)) opened.set(relation, { table, fields });
  }
  return opened.get(relation)!;
}

function leaf(name: string, fields: readonly Field[], plan: Leaf["plan"], analysis: Analysis): Analyzed {
  const output = fields.map((field) =>
    analysis.attribute(field.type.kind === "factor" ? { ...field, type: { kind: "string" } } : field),
  );
  const operator: Leaf = { kind: "leaf", name, columns: columnsOf(output), plan };
  return { operator, output, inputs: [] };
}

export async function analyzeSource(relation: SourceRelation, analysis: Analysis): Promise<Analyzed> {
  const { table, fields } = await open(relation, analysis.call);
  const name = [table.origin.kind, table.origin.path].filter(Boolean).join(" ");
  return leaf(
    name,
    fields,
    (positions, call) =>
      table.plan(
        positions.map((at) => fields[at]!.name),
        call,
        true,
      ),
    analysis,
  );
}

export function analyzePlan({ plan }: PlanRelation, analysis: Analysis): Analyzed {
  return leaf("rows", plan.fields, (positions) => narrowPlan(plan, positions), analysis);
}

/** A table that DuckDB makes, with these fields. */
export function inline(table: string, fields: readonly Field[], analysis: Analysis): Analyzed {
  const output = fields.map((field) => analysis.attribute(field));
  const columns = columnsOf(output);
  const from = columns.length > 0 ? `${table} AS made(${columns.join(", ")})` : table;
  return { operator: { kind: "inline", from, columns }, output, inputs: [] };
}

export async function analyzeValues(
  rows: readonly (readonly Expression[])[],
  analysis: Analysis,
  outer: Scope | undefined,
): Promise<Analyzed> {
  const at = await expressionsOver(
    inline("(SELECT 1)", [], analysis),
    analysis,
    new Scope([], outer),
    "VALUES",
  ).prepare(rows.flat());
  const first = rows[0]!;
  const uneven = rows.findIndex((row) => row.length !== first.length);
  if (uneven >= 0) {
    const message = `VALUES: row ${uneven + 1} has ${rows[uneven]!.length} value(s), and the first has ${first.length}.`;
    throw sqlError("INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH", message);
  }
  const columns = first.map((_, index) => {
    const mismatch = {
      errorClass: "INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
      where: `VALUES, column ${index + 1}`,
    };
    return coerceAll(
      rows.map((row) => at.compile(row[index]!)),
      at.context("values"),
      mismatch,
    );
  });
  if (!at.place.layer.isEmpty || columns.some(([value]) => value!.interval)) {
    throw sqlError(
      "INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE",
      "VALUES takes no udf, random number or INTERVAL.",
    );
  }
  const fields = columns.map((values, index): Field => ({
    name: `col${index + 1}`,
    type: values[0]!.type,
    nullable: values.some((value) => value.nullable),
  }));
  return inline(
    `(VALUES ${rows.map((_, row) => `(${columns.map((values) => values[row]!.sql).join(", ")})`).join(", ")})`,
    fields,
    analysis,
  );
}
