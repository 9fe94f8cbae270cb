import { expect, test } from "@jest/globals";
import { DenseMatrix, Matrices, SparseMatrix, Vectors } from "../index.js";

test("every way to write a vector", () => {
  const ways = [
    Vectors.dense(1, 0, 3),
    Vectors.dense([1, 0, 3]),
    Vectors.dense(Int32Array.of(1, 0, 3)),
    Vectors.sparse(3, [0, 2], [1, 3]),
    Vectors.sparse(3, { 2: 3, 0: 1 }),
    Vectors.sparse(3, [
      [2, 3],
      [0, 1],
    ]),
    Vectors.sparse(
      3,
      new Map([
        [2, 3],
        [0, 1],
      ]),
    ),
  ];
  for (const vector of ways) expect(vector.toArray()).toEqual([1, 0, 3]);
  expect([Vectors.dense(5).toArray(), Vectors.zeros(2).toArray()]).toEqual([[5], [0, 0]]);
  expect(() => Vectors.sparse(3, [0, 2])).toThrow(
    "Vectors.sparse: wanted indices and values, or pairs of index and value",
  );
});

test("every way to store a matrix", () => {
  const rows = [
    [1, 0, 2],
    [0, 0, 3],
  ];
  const ways = [
    Matrices.dense(2, 3, [1, 0, 0, 0, 2, 3]),
    new DenseMatrix(2, 3, rows.flat(), true),
    Matrices.sparse(2, 3, [0, 1, 1, 3], [0, 0, 1], [1, 2, 3]),
    new SparseMatrix(2, 3, [0, 2, 3], [0, 2, 2], [1, 2, 3], true),
  ];
  for (const matrix of ways.flatMap((way) => [way, way.toDense(), way.toSparse()])) {
    expect([matrix.toArray(), matrix.get(1, 2), matrix.get(1, 0)]).toEqual([rows, 3, 0]);
  }
  expect(String(ways[2])).toBe("SparseMatrix(2, 3, [0, 1, 1, 3], [0, 0, 1], [1.0, 2.0, 3.0], False)");
});

test.each([
  [() => Matrices.dense(2, 2, [1]), "DenseMatrix: values: wanted 4 numbers, found 1."],
  [() => Matrices.sparse(2, 1, [0, 1], [2], [1]), "rowIndices[0]: wanted a whole number from 0 to 1, found 2."],
  [() => Matrices.sparse(2, 1, [0, 0], [1], [1]), "colPtrs[1]: wanted a whole number from 1 to 1, found 0."],
  [() => Matrices.dense(1, 1, [1]).get(0, 1), "Matrix.get: column: wanted a whole number from 0 to 0, found 1."],
])("bad input %#", (make, message) => expect(make).toThrow(message));
