/** A vector that stores every element. */
export class DenseVector {
  readonly values: Float64Array;

  constructor(values: ArrayLike<number>) {
    this.values = Float64Array.from(values);
  }

  get size(): number {
    return this.values.length;
  }

  toArray(): number[] {
    return Array.from(this.values);
  }
}

/** A vector that stores only the elements at `indices`, which ascend. */
export class SparseVector {
  readonly indices: Int32Array;
  readonly values: Float64Array;

  constructor(
    readonly size: number,
    indices: ArrayLike<number>,
    values: ArrayLike<number>,
  ) {
    this.indices = Int32Array.from(indices);
    this.values = Float64Array.from(values);
  }

  toArray(): number[] {
    const dense = new Array<number>(this.size).fill(0);
    this.indices.forEach((index, at) => (dense[index] = this.values[at]!));
    return dense;
  }
}

export type Vector = DenseVector | SparseVector;

export function isVector(value: unknown): value is Vector {
  return value instanceof DenseVector || value instanceof SparseVector;
}
