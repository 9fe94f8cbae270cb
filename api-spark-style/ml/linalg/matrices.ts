import { copyNumbers, DenseVector, pythonFloat, SparseVector, type Vector } from "../../../bindings/frame/vector.js";
import { anInteger } from "../../../bindings/support/check.js";
import { mismatch } from "../../../bindings/support/error.js";

const aSize = anInteger(0, 2 ** 31 - 1);

function checkLength(where: string, { length }: ArrayLike<number>, wanted: number): void {
  if (length !== wanted) throw mismatch("INVALID_ARGUMENT", { where, wanted: `${wanted} numbers`, found: `${length}` });
}

/** As PySpark lists numbers: whole up to 16, else the first and last 8. */
function listed(numbers: Float64Array | Int32Array): string {
  const show = (part: ArrayLike<number>): string[] =>
    Array.from(part, (value) => (numbers instanceof Int32Array ? String(value) : pythonFloat(value, 4)));
  const parts =
    numbers.length <= 16 ? show(numbers) : [...show(numbers.slice(0, 8)), "...", ...show(numbers.slice(-8))];
  return `[${parts.join(", ")}]`;
}

/** What dense and sparse matrices share. Values are stored by column, or by row if `isTransposed`. */
export abstract class BaseMatrix {
  constructor(
    readonly numRows: number,
    readonly numCols: number,
    readonly isTransposed: boolean,
  ) {
    aSize(numRows, `${new.target.name}: numRows`);
    aSize(numCols, `${new.target.name}: numCols`);
  }

  /** A column, or a row if `isTransposed`. */
  protected abstract line(index: number): Vector;

  /** The stored arrays, as they are printed. */
  protected abstract arrays(): (Float64Array | Int32Array)[];

  /** How many lines there are, and how long each is. */
  protected shape(): [count: number, length: number] {
    return this.isTransposed ? [this.numRows, this.numCols] : [this.numCols, this.numRows];
  }

  protected lines(): Vector[] {
    return Array.from({ length: this.shape()[0] }, (_, index) => this.line(index));
  }

  get(row: number, column: number): number {
    anInteger(0, this.numRows - 1)(row, "Matrix.get: row");
    anInteger(0, this.numCols - 1)(column, "Matrix.get: column");
    return this.isTransposed ? this.line(row).get(column) : this.line(column).get(row);
  }

  /** An array of rows. */
  toArray(): number[][] {
    const lines = this.lines().map((line) => line.toArray());
    return this.isTransposed
      ? lines
      : Array.from({ length: this.numRows }, (_, row) => lines.map((line) => line[row]!));
  }

  toDense(): DenseMatrix {
    const values = this.lines().flatMap((line) => line.toArray());
    return new DenseMatrix(this.numRows, this.numCols, values, this.isTransposed);
  }

  toSparse(): SparseMatrix {
    const lines = this.lines().map((line) => line.toSparse());
    let end = 0;
    const starts = [0, ...lines.map(({ indices }) => (end += indices.length))];
    const indices = lines.flatMap((line) => [...line.indices]);
    const values = lines.flatMap((line) => [...line.values]);
    return new SparseMatrix(this.numRows, this.numCols, starts, indices, values, this.isTransposed);
  }

  toString(): string {
    const parts = [this.numRows, this.numCols, ...this.arrays().map(listed), this.isTransposed ? "True" : "False"];
    return `${this.constructor.name}(${parts.join(", ")})`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/**
 * A matrix that stores every element.
 * @example
 * new DenseMatrix(2, 2, [1, 2, 3, 4]).toArray(); // [[1, 3], [2, 4]]
 */
export class DenseMatrix extends BaseMatrix {
  readonly values: Float64Array;

  constructor(numRows: number, numCols: number, values: ArrayLike<number>, isTransposed: boolean = false) {
    super(numRows, numCols, isTransposed);
    this.values = copyNumbers(values, "DenseMatrix: values");
    checkLength("DenseMatrix: values", values, numRows * numCols);
  }

  protected line(index: number): Vector {
    const [, length] = this.shape();
    return new DenseVector(this.values.subarray(index * length, (index + 1) * length));
  }

  protected arrays(): Float64Array[] {
    return [this.values];
  }
}

/**
 * A matrix in compressed sparse columns: column j has the entries from `colPtrs[j]` to `colPtrs[j + 1]`.
 * @example
 * new SparseMatrix(2, 2, [0, 1, 1], [1], [5]).toArray(); // [[0, 0], [5, 0]]
 */
export class SparseMatrix extends BaseMatrix {
  readonly colPtrs: Int32Array;
  readonly rowIndices: Int32Array;
  readonly values: Float64Array;

  constructor(
    numRows: number,
    numCols: number,
    colPtrs: ArrayLike<number>,
    rowIndices: ArrayLike<number>,
    values: ArrayLike<number>,
    isTransposed: boolean = false,
  ) {
    super(numRows, numCols, isTransposed);
    const starts = copyNumbers(colPtrs, "SparseMatrix: colPtrs");
    const indices = copyNumbers(rowIndices, "SparseMatrix: rowIndices");
    this.values = copyNumbers(values, "SparseMatrix: values");
    const [count, length] = this.shape();
    checkLength("SparseMatrix: colPtrs", starts, count + 1);
    checkLength("SparseMatrix: rowIndices", indices, values.length);
    starts.forEach((start, line) => {
      const low = line === count ? values.length : (starts[line - 1] ?? 0);
      anInteger(low, line === 0 ? 0 : values.length)(start, `SparseMatrix: colPtrs[${line}]`);
      for (let at = start; at < Math.min(starts[line + 1] ?? 0, values.length); at++) {
        anInteger(at === start ? 0 : indices[at - 1]! + 1, length - 1)(indices[at], `SparseMatrix: rowIndices[${at}]`);
      }
    });
    this.colPtrs = new Int32Array(starts);
    this.rowIndices = new Int32Array(indices);
  }

  protected line(index: number): Vector {
    const [start, end] = [this.colPtrs[index], this.colPtrs[index + 1]];
    return new SparseVector(this.shape()[1], this.rowIndices.subarray(start, end), this.values.subarray(start, end));
  }

  protected arrays(): (Float64Array | Int32Array)[] {
    return [this.colPtrs, this.rowIndices, this.values];
  }
}

export type Matrix = DenseMatrix | SparseMatrix;

/**
 * Makes matrices, from values listed by column.
 * @example
 * Matrices.dense(2, 2, [1, 2, 3, 4]);
 */
export const Matrices = {
  dense: (numRows: number, numCols: number, values: ArrayLike<number>): DenseMatrix =>
    new DenseMatrix(numRows, numCols, values),
  sparse: (
    numRows: number,
    numCols: number,
    colPtrs: ArrayLike<number>,
    rowIndices: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix => new SparseMatrix(numRows, numCols, colPtrs, rowIndices, values),
} as const;
