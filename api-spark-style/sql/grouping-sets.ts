import { BlockfitError } from "../../bindings/support/error.js";

const MOST_CUBE_KEYS = 12;

/** Every beginning of the list, from the whole of it to none. */
export function rollup<Key>(keys: readonly Key[]): Key[][] {
  return [...keys.map((_, dropped) => keys.slice(0, keys.length - dropped)), []];
}

/** Every subset. */
export function cube<Key>(keys: readonly Key[]): Key[][] {
  if (keys.length > MOST_CUBE_KEYS) {
    throw new BlockfitError("LIMIT_EXCEEDED", `cube: wanted at most ${MOST_CUBE_KEYS} keys, found ${keys.length}.`);
  }
  return keys.reduceRight<Key[][]>((sets, key) => [...sets.map((set) => [key, ...set]), ...sets], [[]]);
}
