import type { Call } from "../contexts/context.js";
import type { Plan } from "../plan/plan.js";
import { visitBlocks } from "../plan/scan.js";
import { BlockfitError } from "../support/error.js";
import { type Block, blockBytes } from "./block.js";
import type { Field } from "./data-type.js";

/** Small enough that handling one in JavaScript does not hold up the event loop. */
export const ROWS_IN_MEMORY_BLOCK: number = 65_536;

export interface CollectLimit {
  /** Rows times columns. Without it, the limit is `memoryLimit` bytes. */
  readonly cells?: number | undefined;
  /** `memoryLimit`, where the call runs with only a share of it. */
  readonly bytes?: number | undefined;
  /** Names the call, and says what to do instead. */
  readonly where: string;
  readonly remedy: string;
}

/** Brings a plan's rows into memory. Factor codes refer to the levels in `fields`. */
export async function collectBlocks(
  plan: Plan,
  call: Call,
  { cells, bytes = call.memoryLimit, where, remedy }: CollectLimit,
): Promise<{ fields: readonly Field[]; blocks: Block[] }> {
  const blocks: Block[] = [];
  let size = 0;
  const keep = (block: Block): void => {
    size += cells === undefined ? blockBytes(block) : block.rows * block.columns.length;
    if (size > (cells ?? bytes)) {
      const limit = cells === undefined ? `memoryLimit (${bytes} bytes)` : `${cells} cells (rows times columns)`;
      throw new BlockfitError("LIMIT_EXCEEDED", `${where}: the result is larger than ${limit}. ${remedy}`);
    }
    blocks.push(block);
  };
  const { fields } = await visitBlocks(plan, call, keep, ROWS_IN_MEMORY_BLOCK);
  // Each block came with a copy of the levels so far. One list serves them all.
  const share = ({ rows, columns }: Block): Block => ({
    rows,
    columns: columns.map((column, index) => {
      const { type } = fields[index]!;
      return type.kind === "factor" ? { ...column, levels: type.levels } : column;
    }),
  });
  return { fields, blocks: blocks.map(share) };
}
