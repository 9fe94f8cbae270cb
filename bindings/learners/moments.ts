// The pass that sums a design's cross-products. native/stats/moments.h defines group, slot and cell.
import type { Pass } from "../plan/pass.js";
import type { Design, DesignState } from "./design.js";

export interface Group {
  readonly factors: readonly number[];
  /** The design value of each slot from 1. */
  readonly values: number[];
}

export interface MomentsLayout {
  readonly groups: readonly Group[];
  /** Tables that would pass this size are abandoned. */
  readonly byteLimit: number;
  /** Sums in double-doubles. */
  readonly precise: boolean;
}

export interface GroupSums {
  /** For each of the group's factors, its code in each cell. */
  readonly codes: readonly Int32Array[];
  /** Each cell's summed weight. */
  readonly weights: Float64Array;
}

/** The part of the sums that TypeScript reads. `groups` starts at group 1. */
export type Moments = { readonly tooLarge: true } | { readonly tooLarge: false; readonly groups: readonly GroupSums[] };

export interface MomentsState {
  readonly design: DesignState;
  readonly moments: Moments;
}

export interface Place {
  readonly group: number;
  readonly slot: number;
}

export interface Grouping {
  readonly groups: readonly Group[];
  readonly terms: readonly Place[];
  readonly responses: readonly Place[];
}

/** Puts the terms that have the same factors in one group. */
export function groupTerms(design: Design): Grouping {
  const groups: Group[] = [{ factors: [], values: [] }];
  const numbers = new Map([["", 0]]);
  const place = (unsorted: readonly number[], value: number | undefined): Place => {
    const factors = unsorted.toSorted((a, b) => a - b);
    if (!numbers.has(factors.join())) numbers.set(factors.join(), groups.push({ factors, values: [] }) - 1);
    const group = numbers.get(factors.join())!;
    const { values } = groups[group]!;
    return { group, slot: value === undefined ? 0 : values.indexOf(value) + 1 || values.push(value) };
  };
  const terms = design.terms.map((term) => place(term.factors, term.value));
  return { groups, terms, responses: design.responses.map((value) => place([], value)) };
}

export function momentsPass(design: Design, layout: MomentsLayout): Pass<MomentsState> {
  return { kernel: "moments", params: { design: design.spec, layout } };
}
