// A table with columns that R expressions compute, and with only the rows that one selects.
import { type Call, quietly } from "../contexts/context.js";
import { queryPlan } from "../duckdb/query.js";
import type { Field } from "../frame/data-type.js";
import { measureColumns } from "../learners/column-ranges.js";
import { narrowPlan } from "../plan/narrow.js";
import type { Plan } from "../plan/plan.js";
import type { Table } from "../sources/table.js";
import type { Environment, Statement } from "../sql/r/compile.js";

export interface BoundStatement extends Statement {
  /** The columns that it reads: the table's, or those of earlier assignments. */
  readonly reads: readonly string[];
}

export interface Assignment extends BoundStatement {
  readonly name: string;
}

export interface Expressions {
  readonly key: string;
  readonly assignments: readonly Assignment[];
  /** Comes after the assignments. A row for which it is NA is left out. */
  readonly selection?: BoundStatement | undefined;
  readonly environment: Environment;
}

/**
 * The plan's fields with every level of each factor, for a query that drops or reorders rows. A factor that has no
 * levels yet finds them as it is read, which takes a pass.
 */
export async function withAllLevels(plan: Plan, call: Call): Promise<Field[]> {
  const fields = [...plan.fields];
  const open = fields.flatMap(({ type }, at) => (type.kind === "factor" && type.levels.length === 0 ? [at] : []));
  if (open.length === 0) return fields;
  const measured = await measureColumns(narrowPlan(plan, open), quietly(call));
  for (const [place, at] of open.entries()) fields[at] = { ...fields[at]!, type: measured.fields[place]!.type };
  return fields;
}

/** Only the assignments that lead to the wanted columns are computed, and only their inputs are read. */
export function expressionTable(base: Table, names: readonly string[], expressions: Expressions): Table {
  const { key, assignments, selection, environment } = expressions;
  return {
    origin: base.origin,
    names: () => Promise.resolve(names),
    async plan(columns, call, exactTypes) {
      const needed = new Set([...columns, ...(selection?.reads ?? [])]);
      const used: Assignment[] = [];
      for (const assignment of assignments.toReversed()) {
        if (!needed.delete(assignment.name)) continue;
        used.unshift(assignment);
        for (const name of assignment.reads) needed.add(name);
      }
      if (used.length === 0 && !selection) return base.plan(columns, call, exactTypes);

      const input = await base.plan([...needed], call, exactTypes);
      const inputFields = selection ? await withAllLevels(input, call) : input.fields;
      const { Compiler } = await import("../sql/r/compile.js");
      const compiler = new Compiler(input, inputFields, { ...environment, key }, call);
      const results = new Map(inputFields.map((field, at) => [field.name, { field, sql: `c${at}` }]));
      for (const assignment of used) {
        const { sql, type } = await compiler.assign(assignment.name, assignment);
        results.set(assignment.name, { field: { name: assignment.name, type }, sql });
      }
      const condition = selection && (await compiler.condition(selection));
      const wanted = columns.map((name) => results.get(name)!);
      const sql = compiler.select(
        wanted.map(({ sql }) => sql),
        condition,
      );
      return {
        ...queryPlan(
          sql,
          [input],
          wanted.map(({ field }) => field),
        ),
        rowWise: !compiler.numbersRows,
      };
    },
  };
}
