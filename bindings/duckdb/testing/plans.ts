import { localCall } from "../../contexts/local.js";
import { buildColumn } from "../../frame/build-column.js";
import { blockToArrays } from "../../frame/rows.js";
import { visitBlocks } from "../../plan/scan.js";
import { queryPlan } from "../query.js";

/** A field, whose type may be given by its kind alone. */
export const field = (name, type) => ({ name, type: typeof type === "string" ? { kind: type } : type });

export function blockOf(fields, rows) {
  const column = (entry, at) =>
    buildColumn(
      entry,
      rows.map((row) => row[at]),
    );
  return { rows: rows.length, columns: fields.map(column) };
}

/** A plan with a block for each list of rows. */
export const memoryPlan = (fields, ...blocks) => ({
  kind: "memory",
  fields,
  blocks: blocks.map((rows) => blockOf(fields, rows)),
});

export const rangePlan = (rows) => queryPlan(`SELECT range FROM range(${rows})`, [], [field("id", "int64")]);

export async function rowsOf(plan, call = localCall(), options = {}) {
  const blocks = [];
  await visitBlocks(plan, call, (block) => void blocks.push(blockToArrays(plan.fields, block, options)));
  return blocks.flat();
}

export async function blockSizes(plan, call = localCall()) {
  const sizes = [];
  await visitBlocks(plan, call, (block) => void sizes.push(block.rows));
  return sizes;
}
