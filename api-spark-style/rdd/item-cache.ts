import { getHeapStatistics } from "node:v8";
import type { Call } from "../../bindings/contexts/context.js";
import { warn } from "../../bindings/support/error.js";
import { inBatches, type Partitions } from "./lineage.js";

const SAMPLED_ITEMS = 16;

/** Roughly what a value takes in V8's heap. */
function sizeOf(value: unknown, depth: number = 0): number {
  if (typeof value === "string") return 24 + 2 * value.length;
  if (typeof value !== "object" || value === null || depth > 8) return 16;
  if (ArrayBuffer.isView(value)) return 200 + value.byteLength;
  const members =
    Symbol.iterator in value && "size" in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  return members.reduce<number>((size, member) => size + sizeOf(member, depth + 1), 32);
}

/** Roughly what some items take, from a few of them. */
export function estimateBytes(items: readonly unknown[]): number {
  const step = Math.ceil(items.length / SAMPLED_ITEMS);
  let bytes = 0;
  for (let at = 0; at < items.length; at += step) bytes += step * sizeOf(items[at]);
  return bytes;
}

/** Items live in V8's heap, whose limit is often lower than `memoryLimit`. */
export function itemBudget(call: Call): number {
  return Math.min(call.memoryLimit, getHeapStatistics().heap_size_limit / 2);
}

/** An RDD's items, kept by the first action that reads them all. As in Spark, what does not fit is computed again. */
export class ItemCache {
  private static bytesKept: number = 0;
  private static readonly collected = new FinalizationRegistry((bytes: number) => (ItemCache.bytesKept -= bytes));

  private wanted: boolean = false;
  private kept: { partitions: readonly unknown[][][]; bytes: number } | undefined;

  get isOn(): boolean {
    return this.wanted;
  }

  turnOn(): void {
    this.wanted = true;
  }

  turnOff(): void {
    ItemCache.bytesKept -= this.kept?.bytes ?? 0;
    ItemCache.collected.unregister(this);
    [this.wanted, this.kept] = [false, undefined];
  }

  async *through(compute: () => Partitions, call: Call): Partitions {
    if (this.kept) return yield* this.kept.partitions.map(flatten);
    const partitions: unknown[][][] = [];
    let bytes = 0;
    let keeping = this.wanted;
    for await (const items of compute()) {
      if (!keeping) {
        yield items;
        continue;
      }
      const batches: unknown[][] = [];
      for await (const batch of inBatches(items, call)) {
        batches.push(batch);
        bytes += estimateBytes(batch);
      }
      partitions.push(batches);
      if (ItemCache.bytesKept + bytes > itemBudget(call)) {
        [keeping, this.wanted, partitions.length] = [false, false, 0];
        warn(
          "An RDD does not fit in memory, so it is not cached. A cached DataFrame spills to disk: use toDF().cache().",
        );
      }
      yield flatten(batches);
    }
    if (!keeping || !this.wanted || this.kept) return;
    this.kept = { partitions, bytes };
    ItemCache.bytesKept += bytes;
    ItemCache.collected.register(this, bytes, this);
  }
}

function* flatten(batches: readonly unknown[][]): Generator<unknown, void> {
  for (const batch of batches) yield* batch;
}
