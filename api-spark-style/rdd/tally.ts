// The actions that boil an RDD down to one value. A cluster tallies each partition where it is, and merges the tallies.
import { invalidArgument } from "../../bindings/support/check.js";
import type { UserFunction } from "./lineage.js";

/** `sum` names the action. With neither it nor `reduce`, items are only counted. */
export interface Fold {
  readonly sum?: string;
  readonly reduce?: UserFunction;
}

export interface Tally {
  count: number;
  total?: unknown;
}

/** `item` may be the total of `count` others. */
export function addTo(tally: Tally, { sum, reduce }: Fold, item: unknown, count: number = 1): void {
  if (sum !== undefined) {
    if (typeof item !== "number") throw invalidArgument(sum, "each item to be a number", item);
    tally.total = ((tally.total ?? 0) as number) + item;
  } else if (reduce) tally.total = tally.count === 0 ? item : reduce(tally.total, item);
  tally.count += count;
}
