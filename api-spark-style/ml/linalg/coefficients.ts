// A linear model's coefficients, as the vectors and matrices that Spark shows.
import { setOwn } from "../../../bindings/frame/objects.js";
import { SparseVector, type Vector } from "../../../bindings/frame/vector.js";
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

/** `visit` calls its argument for each coefficient, and is called twice. */
function formOf(
  numFeatures: number,
  intercepts: readonly number[],
  visit: (add: (set: number, feature: number, value: number) => void) => void,
): LinearForm {
  const used = new Set<number>();
  visit((_, feature, value) => value !== 0 && used.add(feature));
  const features = Int32Array.from(used).sort();
  const slots = new Map(Array.from(features, (feature, slot) => [feature, slot]));
  const coefficients = new Float64Array(features.length * intercepts.length);
  visit((set, feature, value) => value !== 0 && (coefficients[slots.get(feature)! * intercepts.length + set] = value));
  return { numFeatures, features, coefficients, intercepts: Float64Array.from(intercepts) };
}

export function formOfVector(coefficients: Vector, intercept: number): LinearForm {
  return formOf(coefficients.size, [intercept], (add) => coefficients.forEachActive((at, value) => add(0, at, value)));
}

export function formOfMatrix(matrix: Matrix, intercepts: readonly number[]): LinearForm {
  const { numRows, numCols, isTransposed, values } = matrix;
  const length = isTransposed ? numCols : numRows;
  return formOf(numCols, intercepts, (add) => {
    let line = 0;
    values.forEach((value, at) => {
      if (matrix instanceof SparseMatrix) while (matrix.colPtrs[line + 1]! <= at) line++;
      else line = Math.floor(at / length);
      const place = matrix instanceof SparseMatrix ? matrix.rowIndices[at]! : at % length;
      add(isTransposed ? line : place, isTransposed ? place : line, value);
    });
  });
}

/** From the metadata of the column that a model was fitted on. */
export type FeatureNames = readonly (string | undefined)[] | undefined;

/** In the features' order. One without a name is called after `column` and its index, and is left out if it is 0. */
export function byFeatureName(row: SparseVector, names: FeatureNames, column: string): Record<string, number> {
  const values = new Map<number, number>();
  names?.forEach((name, feature) => name !== undefined && values.set(feature, 0));
  row.forEachActive((feature, value) => values.set(feature, value));
  const byName: Record<string, number> = {};
  for (const [feature, value] of [...values].sort(([a], [b]) => a - b)) {
    let name = names?.[feature] ?? `${column}_${feature}`;
    while (Object.hasOwn(byName, name)) name = `${name}_${feature}`;
    setOwn(byName, name, value);
  }
  return byName;
}
