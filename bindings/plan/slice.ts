// A range of a plan's rows.
import { ROWS_IN_MEMORY_BLOCK } from "../frame/collect.js";
import { sliceBlock } from "../frame/slice-block.js";
import type { Table } from "../sources/table.js";
import { limitRows, type Plan, type ScanPlan } from "./plan.js";
import { scanBlocks } from "./scan.js";

interface XdfLayout {
  readonly firstBlock: number;
  readonly blockRows: readonly number[];
}

/** An XDF's blocks that lie wholly before row `first` need not be read. Gives the rest, and the rows left to skip. */
function withoutLeadingBlocks(plan: ScanPlan, first: number): [Plan, number] {
  let left = first;
  let reached = false;
  const files = plan.files.map((file) => {
    const { firstBlock, blockRows } = file.layout as XdfLayout;
    let skipped = 0;
    while (!reached && skipped < blockRows.length) {
      reached = blockRows[skipped]! > left;
      if (!reached) left -= blockRows[skipped++]!;
    }
    return {
      ...file,
      layout: { ...file.layout, firstBlock: firstBlock + skipped, blockRows: blockRows.slice(skipped) },
    };
  });
  return [{ ...plan, files }, left];
}

/** `rows` rows, or all, from row `first`, which counts from 0. */
export function sliceRows(plan: Plan, first: number, rows?: number): Plan {
  const isXdf = first > 0 && plan.kind === "scan" && plan.reader === "xdf";
  const [rest, skip] = isXdf ? withoutLeadingBlocks(plan, first) : [plan, first];
  const input = rows === undefined ? rest : limitRows(rest, skip + rows);
  if (skip === 0) return input;
  return {
    kind: "generate",
    fields: plan.fields,
    async *blocks(call) {
      let left = skip;
      for await (const block of scanBlocks(input, call, ROWS_IN_MEMORY_BLOCK)) {
        if (left < block.rows) yield sliceBlock(block, left);
        left = Math.max(left - block.rows, 0);
      }
    },
  };
}

export function sliceTable(table: Table, first: number, rows?: number): Table {
  return {
    origin: table.origin,
    names: (call) => table.names(call),
    plan: async (columns, call, exactTypes) => sliceRows(await table.plan(columns, call, exactTypes), first, rows),
  };
}
