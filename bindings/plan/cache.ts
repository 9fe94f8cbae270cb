import { tmpdir } from "node:os";
import { addon, type NativeHandle } from "../addon/load.js";
import type { Call } from "../contexts/context.js";
import type { Plan } from "./plan.js";
import { writePlan } from "./scan.js";

export interface CachedPlan {
  /** The same rows, with each factor's levels complete. Every pass over it gets the same splits and blocks. */
  readonly plan: Plan;
  readonly rows: number;
  /** How much did not fit in memory, and is in a temporary file. */
  readonly spilledBytes: number;
  /** Frees the rows once the passes now reading them end. From then on `plan` computes them anew. */
  release(): void;
}

/**
 * Runs a plan once and keeps its rows natively: in memory while all caches together hold less than
 * `call.memoryLimit`, and the rest on disk. Passes read the blocks in memory without copying them, and
 * `selectColumns` on the result reads only the chosen columns. A plan that is cached already is not stored again.
 */
export async function cachePlan(plan: Plan, call: Call): Promise<CachedPlan> {
  if (plan.kind === "cache" && plan.store.handle) return { plan, rows: plan.rows, spilledBytes: 0, release() {} };
  const memoryLimit = Math.floor(Math.min(call.memoryLimit, Number.MAX_SAFE_INTEGER));
  const sink = { kind: "cache", memoryLimit, temporaryFolder: tmpdir() };
  const { rows, fields, result } = await writePlan<{ store: NativeHandle<"blocks">; spilledBytes: number }>(
    plan,
    sink,
    call,
  );
  const store: { handle: NativeHandle<"blocks"> | undefined } = { handle: result.store };
  return {
    plan: { kind: "cache", fields, rows, store, input: plan, columns: [...fields.keys()] },
    rows,
    spilledBytes: result.spilledBytes,
    release() {
      if (store.handle) addon().release(store.handle);
      store.handle = undefined;
    },
  };
}
