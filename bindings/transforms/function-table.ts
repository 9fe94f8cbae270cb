// A table with the columns that a JavaScript function computes.
import { type Call, quietly } from "../contexts/context.js";
import type { Block } from "../frame/block.js";
import { buildColumn } from "../frame/build-column.js";
import type { Field } from "../frame/data-type.js";
import { limitRows, type Plan, selectColumns } from "../plan/plan.js";
import { scanBlocks } from "../plan/scan.js";
import { type Table, withPlan } from "../sources/table.js";
import { checkSameNames, type FunctionCall, functionPlan, FunctionRun } from "./function-step.js";
import { startingType, widenType } from "./result-type.js";

const TRIAL_ROWS = 1000;

export interface FunctionTable extends Table {
  /** The names of the function's results. */
  readonly makes: readonly string[];
}

async function* blocksOrEmpty(plan: Plan, call: Call, rows: number): AsyncGenerator<Block> {
  let none = true;
  for await (const block of scanBlocks(plan, quietly(call), rows)) {
    none = false;
    yield block;
  }
  if (none) yield { rows: 0, columns: plan.fields.map((field) => buildColumn(field, [])) };
}

/** Runs the function over the plan, whose columns are those that it reads, to see what it gives. */
async function findFields(step: FunctionCall, plan: Plan, isTrial: boolean, call: Call): Promise<Field[]> {
  const run = new FunctionRun(step, plan.fields, isTrial);
  const blockRows = FunctionRun.rowsPerBlock(step);
  const tried = isTrial ? limitRows(plan, Math.min(TRIAL_ROWS, blockRows)) : plan;
  let fields: Field[] | undefined;
  for await (const block of blocksOrEmpty(tried, call, blockRows)) {
    const firstRow = step.startRow - 1 + run.rowsDone;
    const results = run.next(block);
    fields ??= Array.from(results, ([name, values]) => {
      const original = plan.fields.find((field) => field.name === name);
      const type = startingType(original?.type, values);
      return { name, type, ...(original?.description !== undefined && { description: original.description }) };
    });
    checkSameNames(
      step.where,
      fields.map(({ name }) => name),
      results,
    );
    fields = fields.map((field) => ({ ...field, type: widenType(field, results.get(field.name)!, firstRow) }));
  }
  const unknown = step.kind === "row" && step.isCondition ? "boolean" : "float64";
  return fields!.map((field) => (field.type.kind === "null" ? { ...field, type: { kind: unknown } } : field));
}

/**
 * Tries the function on the first rows of the columns `reads`. A function of a row then runs only if its column is
 * wanted; a function of a block always runs, since it may be there for its effects.
 */
export async function functionTable(
  base: Table,
  step: FunctionCall,
  reads: readonly string[],
  call: Call,
): Promise<FunctionTable> {
  const guessed = await withPlan(base, reads, call, (plan) => findFields(step, plan, true, call));
  const makes = guessed.map(({ name }) => name);
  const names = [...new Set([...(await base.names(call)), ...makes])];
  let exact: Field[] | undefined;
  return {
    origin: base.origin,
    makes,
    names: () => Promise.resolve(names),
    async plan(columns, call, exactTypes = false) {
      const passed = columns.filter((name) => !makes.includes(name));
      if (step.kind === "row" && passed.length === columns.length) return base.plan(columns, call, exactTypes);
      if (exactTypes && makes.length > 0)
        exact ??= await findFields(step, await base.plan(reads, call, true), false, call);
      const input = await base.plan([...new Set([...reads, ...passed])], call, exactTypes);
      const plan = functionPlan(input, { ...step, reads: reads.length, makes: exact ?? guessed, guessed: !exact });
      const positions = new Map(plan.fields.map(({ name }, at) => [name, at]));
      return selectColumns(
        plan,
        columns.map((name) => positions.get(name)!),
      );
    },
  };
}
