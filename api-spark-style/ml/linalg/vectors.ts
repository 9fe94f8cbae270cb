import { DenseVector, SparseVector, type Vector } from "../../../bindings/frame/vector.js";
import { anInteger, invalidArgument, isRecord } from "../../../bindings/support/check.js";

/** Index and value pairs in any order, or an object or Map from index to value. */
export type SparseEntries = Iterable<readonly [index: number, value: number]> | Readonly<Record<number, number>>;

function sortedPairs(entries: unknown): (readonly [number, number])[] {
  const pairs = isRecord(entries)
    ? Object.entries(entries).map(([index, value]) => [Number(index), value])
    : Array.isArray(entries) || Symbol.iterator in Object(entries)
      ? [...(entries as Iterable<unknown>)]
      : undefined;
  if (!pairs?.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw invalidArgument("Vectors.sparse", "indices and values, or pairs of index and value", entries);
  }
  return (pairs as [number, number][]).sort((a, b) => a[0] - b[0]);
}

function dense(values: ArrayLike<number>): DenseVector;
function dense(...values: number[]): DenseVector;
function dense(...values: number[] | [ArrayLike<number>]): DenseVector {
  return new DenseVector(values.length === 1 && typeof values[0] === "object" ? values[0] : (values as number[]));
}

function sparse(size: number, indices: ArrayLike<number>, values: ArrayLike<number>): SparseVector;
function sparse(size: number, entries: SparseEntries): SparseVector;
function sparse(size: number, entries: ArrayLike<number> | SparseEntries, values?: ArrayLike<number>): SparseVector {
  if (values !== undefined) return new SparseVector(size, entries as ArrayLike<number>, values);
  const pairs = sortedPairs(entries);
  return new SparseVector(
    size,
    pairs.map(([index]) => index),
    pairs.map(([, value]) => value),
  );
}

/**
 * Makes vectors.
 * @example
 * Vectors.dense(1, 0, 3);
 * Vectors.sparse(3, [0, 2], [1, 3]);
 * Vectors.sparse(3, { 0: 1, 2: 3 });
 */
export const Vectors = {
  /** From an array, or from the elements as arguments. */
  dense,
  /** From ascending indices and their values, or from entries in any order. */
  sparse,
  zeros(size: number): DenseVector {
    anInteger(0, 2 ** 31 - 1)(size, "Vectors.zeros: size");
    return new DenseVector(new Float64Array(size));
  },
  norm: (vector: Vector, p: number): number => vector.norm(p),
  squaredDistance: (a: Vector, b: Vector): number => a.squaredDistance(b),
} as const;
