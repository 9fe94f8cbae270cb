// Two plans side by side, or one after the other.
import type { Block } from "../frame/block.js";
import { ROWS_IN_MEMORY_BLOCK } from "../frame/collect.js";
import type { Field } from "../frame/data-type.js";
import { sliceBlock } from "../frame/slice-block.js";
import { mapRows, type Plan } from "./plan.js";
import { scanBlocks } from "./scan.js";

/** Each row of `left` beside that of `right`. `unequal` gives the error for their row counts, should these differ. */
export function zipPlans(left: Plan, right: Plan, unequal: (leftRows: number, rightRows: number) => Error): Plan {
  return {
    kind: "generate",
    fields: [...left.fields, ...right.fields],
    async *blocks(call) {
      const sides = [left, right].map((plan) => scanBlocks(plan, call, ROWS_IN_MEMORY_BLOCK));
      const held: (Block | undefined)[] = [undefined, undefined];
      const counts = [0, 0];
      const refill = async (side: number): Promise<Block | undefined> => {
        while (!held[side]?.rows) {
          const { done, value } = await sides[side]!.next();
          if (done) return undefined;
          held[side] = value;
          counts[side]! += value.rows;
        }
        return held[side];
      };
      try {
        for (let [a, b] = [await refill(0), await refill(1)]; a ?? b; [a, b] = [await refill(0), await refill(1)]) {
          const rows = Math.min(a?.rows ?? Infinity, b?.rows ?? Infinity);
          // Once one has ended, the other is only counted.
          if (a && b) yield { rows, columns: [a, b].flatMap((block) => sliceBlock(block, 0, rows).columns) };
          [held[0], held[1]] = [a && sliceBlock(a, rows), b && sliceBlock(b, rows)];
        }
      } finally {
        await Promise.allSettled(sides.map((blocks) => blocks.return()));
      }
      if (counts[0] !== counts[1]) throw unequal(counts[0]!, counts[1]!);
    },
  };
}

/** The rows of each plan in turn. Each column's type in `fields` holds all the values of that column in every plan. */
export function concatenatePlans(plans: readonly Plan[], fields: readonly Field[]): Plan {
  return {
    kind: "generate",
    fields,
    async *blocks(call) {
      for (const plan of plans) yield* scanBlocks(mapRows(plan, { kind: "widen" }, fields), call, ROWS_IN_MEMORY_BLOCK);
    },
  };
}
