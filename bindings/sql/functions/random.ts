// Random values. Each is a hash of the seed and the row's position, so it does not depend on which thread reads the row.

import { type Definitions, named, scalar } from "./define.js";
import type { FunctionContext, ScalarFunction, Typed } from "./definition.js";
import { invalid, wrongType } from "./errors.js";
import { as } from "./sql-text.js";
import { DOUBLE, LONG, STRING, isIntegral } from "./types.js";

/** SplitMix64's output for a step, so that neighbouring seeds give unrelated streams. */
function streamKey(seed: bigint, stream: number): bigint {
  let z = BigInt.asUintN(64, seed + BigInt(stream + 1) * 0x9e3779b97f4a7c15n);
  z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
  z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
  return z ^ (z >> 31n);
}

function randomBits(context: FunctionContext, seed: bigint, stream: number): string {
  return `hash(xor(hash(${context.rowIndex()}), ${as(String(streamKey(seed, stream)), "UBIGINT")}))`;
}

/** In [0, 1), from 53 bits. */
function uniform(context: FunctionContext, seed: bigint, stream: number): string {
  return `(${as(`${randomBits(context, seed, stream)} >> 11`, DOUBLE)} / ${2 ** 53}e0)`;
}

function seedOf(given: Typed | undefined, context: FunctionContext): bigint {
  if (!given) return context.seed;
  if (!isIntegral(given.type) && given.type.kind !== "null") throw wrongType(context, "an integer as the seed", given);
  if (!given.constant)
    throw invalid(context, "SEED_EXPRESSION_IS_UNFOLDABLE", "a literal as the seed", `"${given.name}"`);
  return BigInt((given.constant.value ?? 0) as number | bigint);
}

function draw(body: (context: FunctionContext, seed: bigint) => string): ScalarFunction {
  return scalar([0, 1], ([seed], context) => ({
    sql: body(context, seedOf(seed, context)),
    type: DOUBLE,
    nullable: false,
  }));
}

export const randomFunctions: Definitions = {
  ...named(
    "rand random",
    draw((context, seed) => uniform(context, seed, 0)),
  ),
  // Box and Muller's transform.
  randn: draw(
    (context, seed) =>
      `(sqrt(-2 * ln(1 - ${uniform(context, seed, 1)})) * cos(2 * pi() * ${uniform(context, seed, 2)}))`,
  ),
  uuid: scalar([0, 1], ([given], context) => {
    const seed = seedOf(given, context);
    const [high, low] = [randomBits(context, seed, 3), randomBits(context, seed, 4)];
    // The 13th digit is the version, 4, and the 17th starts with the bits 10.
    const digits = `printf('%015x%016x', ${high} >> 4, (${low} >> 2) | ${as(String(2n ** 63n), "UBIGINT")})`;
    return {
      sql: `regexp_replace(${digits}, '(.{8})(.{4})(.{3})(.{4})', '\\1-\\2-4\\3-\\4-')`,
      type: STRING,
      nullable: false,
    };
  }),
  monotonically_increasing_id: scalar(0, (_, context) => ({ sql: context.rowIndex(), type: LONG, nullable: false })),
};
