export interface FoldPart {
  readonly seed: bigint;
  /** An item is in the fold if its draw is from `low` up to but not including `high`. */
  readonly low: number;
  readonly high: number;
  /** Whether to keep the fold's items, or all the others. */
  readonly inside: boolean;
}

/**
 * Draws a number for each item of a partition, as Spark's RDD sampler does, and keeps the part's items. It refers to
 * nothing outside itself, since it travels to executors as source.
 */
export function* keepPart<Item>(index: number, items: Iterable<Item>, part: FoldPart): Generator<Item, void> {
  // A partition's seed is the next long of java.util.Random.
  let linear = part.seed ^ 0x5deece66dn;
  const nextInt = (): bigint => BigInt.asIntN(32, (linear = BigInt.asUintN(48, linear * 0x5deece66dn + 11n)) >> 16n);
  const seed = new DataView(new ArrayBuffer(8));
  for (let skipped = 0; skipped <= index; skipped++) seed.setBigInt64(0, (nextInt() << 32n) + nextInt());

  // Two Murmur3 hashes of it are the state of a 64-bit xorshift, which is kept in halves.
  const rotate = (bits: number, by: number): number => (bits << by) | (bits >>> (32 - by));
  const hash = (bits: number): number => {
    for (const at of [0, 4]) {
      const word = Math.imul(rotate(Math.imul(seed.getInt32(at, true), 0xcc9e2d51), 15), 0x1b873593);
      bits = Math.imul(rotate(bits ^ word, 13), 5) + 0xe6546b64;
    }
    bits ^= 8;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return bits ^ (bits >>> 16);
  };
  let lower = hash(0x3c074a61);
  let upper = hash(lower);
  const nextBits = (count: number): number => {
    upper ^= (upper << 21) | (lower >>> 11);
    lower ^= lower << 21;
    lower ^= upper >>> 3;
    upper ^= (upper << 4) | (lower >>> 28);
    lower ^= lower << 4;
    return lower & ((1 << count) - 1);
  };

  for (const item of items) {
    const draw = (nextBits(26) * 2 ** 27 + nextBits(27)) / 2 ** 53;
    if ((draw >= part.low && draw < part.high) === part.inside) yield item;
  }
}
