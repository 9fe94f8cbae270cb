import type { Cluster } from "../cluster/cluster.js";
import { runOnParts } from "../cluster/parts.js";
import { readsStoredData } from "../cluster/plan-shape.js";
import { writeParts } from "../cluster/write-parts.js";
import type { Block } from "../frame/block.js";
import { mergeStates } from "../plan/pass.js";
import type { Plan } from "../plan/plan.js";
import type { Call, ComputeContext } from "./context.js";
import { localContext } from "./local.js";

async function* blocksFrom(cluster: Cluster, plan: Plan, call: Call): AsyncGenerator<Block> {
  for await (const { items } of runOnParts(cluster, plan, { kind: "blocks", args: undefined, isBulky: true }, call)) {
    yield* items as Block[];
  }
}

/** Spark's executors read all files and tables. Rows that are in this process already are worked on here. */
export function sparkContext(cluster: Cluster): ComputeContext {
  return {
    async run(plan, pass, call) {
      if (!readsStoredData(plan)) return localContext.run(plan, pass, call);
      const states: Uint8Array[] = [];
      for await (const { result } of runOnParts(cluster, plan, { kind: "pass", args: pass }, call)) states.push(result);
      return mergeStates(plan.fields, pass, states, call);
    },
    executors: {
      cluster,
      reach: readsStoredData,
      fetch: (plan, { onProgress }) => ({
        kind: "generate",
        fields: plan.fields,
        blocks: (call) => blocksFrom(cluster, plan, { ...call, onProgress }),
      }),
      writeParts: (plan, target, call) => writeParts(cluster, plan, target, call),
    },
  };
}
