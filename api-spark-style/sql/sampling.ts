import { randomSeed } from "../../bindings/sql/analyzer/analysis.js";
import type { Relation } from "../../bindings/sql/relation.js";
import {
  aBoolean,
  arrayOf,
  type Check,
  checkOptions,
  invalidArgument,
  isRecord,
  satisfying,
} from "../../bindings/support/check.js";

export interface SampleOptions {
  /** From 0 to 1. With replacement it is how often a row is expected to come, up to 1000. */
  fraction: number;
  /** By default, a random one that stays with the sample. */
  seed?: number | bigint;
  /** The default is `false`. */
  withReplacement?: boolean;
}

const aSeed: Check = satisfying("a whole number", (value) => Number.isInteger(value) || typeof value === "bigint");

export function aFraction(most: number): Check {
  return satisfying(`a number from 0 to ${most}`, (value) => typeof value === "number" && value >= 0 && value <= most);
}

export function seedOf(seed: number | bigint | undefined, where: string): bigint {
  if (seed === undefined) return randomSeed();
  aSeed(seed, `${where}: seed`);
  return BigInt.asIntN(64, BigInt(seed));
}

export function sampleOf(input: Relation, args: readonly unknown[]): Relation {
  const [withReplacement, fraction, seed] = typeof args[0] === "boolean" ? args : [false, ...args];
  const options = (isRecord(args[0]) ? args[0] : { withReplacement, fraction, seed }) as unknown as SampleOptions;
  checkOptions("sample", options, { withReplacement: aBoolean, fraction: () => undefined, seed: aSeed });
  aFraction(options.withReplacement ? 1000 : 1)(options.fraction, "sample: fraction");
  return {
    kind: "sample",
    input,
    low: 0,
    high: options.fraction,
    withReplacement: !!options.withReplacement,
    seed: seedOf(options.seed, "sample"),
  };
}

export function splitsOf(
  input: Relation,
  weights: readonly number[],
  givenSeed: number | bigint | undefined,
): Relation[] {
  arrayOf(satisfying("a number of at least 0", (weight) => Number.isFinite(weight) && Number(weight) >= 0))(
    weights,
    "randomSplit: weights",
  );
  const bounds = [0];
  for (const weight of weights) bounds.push(bounds.at(-1)! + weight);
  const total = bounds.at(-1)!;
  if (total === 0) throw invalidArgument("randomSplit: the sum of the weights", "more than 0", total);
  const seed = seedOf(givenSeed, "randomSplit");
  return weights.map((_, at) => ({
    kind: "sample",
    input,
    low: bounds[at]! / total,
    high: bounds[at + 1]! / total,
    withReplacement: false,
    seed,
    isSplit: true,
  }));
}
