import { tmpdir } from "node:os";
import { addon, type NativeHandle } from "../addon/load.js";
import type { Call } from "../contexts/context.js";
import { type CachePlan, type Plan, selectColumns } from "./plan.js";
import { writePlan } from "./scan.js";

export interface CachedPlan {
  /** The same rows, with each factor's levels complete. Every pass over it gets the same splits and blocks. */
  readonly plan: Plan;
  readonly rows: number;
  /** How much did not fit in memory, and is in a temporary file. */
  readonly spilledBytes: number;
  /** `rows` rows from row `first` on. Unlike `plan`, it must not run after `release`. */
  range(first: number, rows: number): Plan;
  /** Frees the rows once the passes now reading them end. From then on `plan` computes them anew. */
  release(): void;
}

interface Stored {
  readonly store: NativeHandle<"blocks">;
  readonly spilledBytes: number;
}

function cached(plan: CachePlan, spilledBytes: number, release: () => void): CachedPlan {
  const range = (first: number, rows: number): Plan => {
    const options = { store: plan.store.handle, first, rows };
    const whole: Plan = { kind: "scan", reader: "cacheRange", fields: plan.input.fields, files: [], options };
    return selectColumns(whole, plan.columns, plan.fields);
  };
  return { plan, rows: plan.rows, spilledBytes, range, release };
}

/**
 * Runs a plan once and keeps its rows natively: in memory while all caches together hold less than
 * `bytes`, and the rest on disk. Passes read the blocks in memory without copying them, and
 * `selectColumns` on the result reads only the chosen columns. A plan that is cached already is not stored again.
 */
export async function cachePlan(plan: Plan, call: Call, bytes: number = call.memoryLimit): Promise<CachedPlan> {
  if (plan.kind === "cache" && plan.store.handle) return cached(plan, 0, () => {});
  const memoryLimit = Math.floor(Math.min(bytes, Number.MAX_SAFE_INTEGER));
  const sink = { kind: "cache", memoryLimit, temporaryFolder: tmpdir() };
  const { rows, fields, result } = await writePlan<Stored>(plan, sink, call);
  const store: { handle: Stored["store"] | undefined } = { handle: result.store };
  const release = (): void => {
    if (store.handle) addon().release(store.handle);
    store.handle = undefined;
  };
  const columns = [...fields.keys()];
  return cached({ kind: "cache", fields, rows, store, input: plan, columns }, result.spilledBytes, release);
}
