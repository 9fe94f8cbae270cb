// A linear model's coefficients, as the vectors and matrices that Spark shows.
import { SparseVector } from "../../../bindings/frame/vector.js";
import type { LinearForm } from "../../../bindings/learners/linear/linear-form.js";
import { type Matrix, SparseMatrix } from "./matrices.js";

export function coefficientRow(
  { numFeatures, features, coefficients, intercepts }: LinearForm,
  set: number,
): SparseVector {
  const values = Float64Array.from(features, (_, slot) => coefficients[slot * intercepts.length + set]!);
  return new SparseVector(numFeatures, features, values).toSparse();
}

/** Whether Spark would store these rows densely: it compares the bytes of both forms. */
export function isDenser(rows: readonly SparseVector[]): boolean {
  const entries = rows.reduce((count, row) => count + row.values.length, 0);
  const { size } = rows[0]!;
  return 8 * rows.length * size <= 12 * entries + 4 * (Math.min(rows.length, size) + 1) + 24;
}

/** A row for each set. */
export function coefficientMatrix(form: LinearForm): Matrix {
  const rows = Array.from(form.intercepts, (_, set) => coefficientRow(form, set));
  let end = 0;
  const starts = [0, ...rows.map(({ indices }) => (end += indices.length))];
  const [indices, values] = [new Int32Array(end), new Float64Array(end)];
  rows.forEach((row, set) => {
    indices.set(row.indices, starts[set]);
    values.set(row.values, starts[set]);
  });
  const matrix = new SparseMatrix(rows.length, form.numFeatures, starts, indices, values, true);
  return isDenser(rows) ? matrix.toDense() : matrix;
}
