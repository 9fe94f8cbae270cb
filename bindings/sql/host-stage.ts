// Columns that JavaScript computes, a block at a time.
import type { Block, ColumnData } from "../frame/block.js";
import { buildColumn } from "../frame/build-column.js";
import type { DataType, Field } from "../frame/data-type.js";
import { columnReader } from "../frame/read-column.js";
import type { Plan } from "../plan/plan.js";
import { scanBlocks } from "../plan/scan.js";
import { BlockfitError } from "../support/error.js";
import type { HostFunction } from "./expression.js";
import type { BoundStage } from "./relation.js";

/** Few enough that a slow function does not hold up the event loop for long. */
const ROWS_PER_BLOCK = 8192;

function mapBlocks(
  input: Plan,
  fields: readonly Field[],
  change: (block: Block, firstRow: number) => ColumnData[],
): Plan {
  return {
    kind: "generate",
    fields,
    async *blocks(call) {
      let firstRow = 0;
      for await (const block of scanBlocks(input, call, ROWS_PER_BLOCK)) {
        yield { rows: block.rows, columns: change(block, firstRow) };
        firstRow += block.rows;
      }
    },
  };
}

/** Calls the function for each row, with arguments of these types. */
export function hostStage(
  name: string,
  { returns, call, bigint }: HostFunction,
  types: readonly DataType[],
): BoundStage {
  const result: Field = { name: `${name}(...)`, type: returns };
  const compute = (block: Block, positions: readonly number[], firstRow: number): ColumnData => {
    const readers = positions.map((position, at) =>
      columnReader({ name: `${at + 1} of ${name}`, type: types[at]! }, block.columns[position]!, { bigint }),
    );
    const values = Array.from({ length: block.rows }, (_, row) =>
      call(...(readers.map((read) => read(row)) as never[])),
    );
    if (values.some((value) => typeof (value as Partial<Promise<unknown>> | null)?.then === "function")) {
      void Promise.allSettled(values);
      throw new BlockfitError(
        "TYPE_MISMATCH",
        `The udf ${name}: wanted a value, found a Promise. A udf cannot be async.`,
      );
    }
    return buildColumn(result, values, firstRow);
  };
  return {
    needs: [...types.keys()],
    adds: [result],
    apply: (input, positions) =>
      mapBlocks(input, [...input.fields, result], (block, firstRow) => [
        ...block.columns,
        compute(block, positions, firstRow),
      ]),
  };
}

/** SQL has no factors. */
export function factorsAsStrings(plan: Plan): Plan {
  if (!plan.fields.some(({ type }) => type.kind === "factor")) return plan;
  const fields = plan.fields.map((field): Field =>
    field.type.kind === "factor" ? { ...field, type: { kind: "string" } } : field,
  );
  return mapBlocks(plan, fields, ({ rows, columns }) =>
    columns.map((column, at) => {
      if (fields[at] === plan.fields[at]) return column;
      const read = columnReader(plan.fields[at]!, column);
      return buildColumn(
        fields[at]!,
        Array.from({ length: rows }, (_, row) => read(row)),
      );
    }),
  );
}
