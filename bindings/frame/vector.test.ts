import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { inspect } from "node:util";
import { DenseVector, SparseVector } from "./vector.js";

const elements = (size) =>
  fc.array(fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 9 })), { minLength: size, maxLength: size });
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

test("arithmetic is the same however the vectors are stored", () => {
  const pairs = fc.nat(8).chain((size) => fc.tuple(elements(size), elements(size)));
  const forms = (numbers) => [new DenseVector(numbers), new DenseVector(numbers).toSparse()];
  const property = fc.property(pairs, ([x, y]) => {
    for (const a of forms(x)) {
      expect([a.toArray(), [...a], x.map((_, at) => a.get(at))]).toEqual([x, x, x]);
      expect(a.norm(1)).toBe(sum(x.map(Math.abs)));
      expect(a.norm(2)).toBeCloseTo(Math.hypot(...x), 12);
      expect(a.norm(Infinity)).toBe(Math.max(0, ...x.map(Math.abs)));
      expect(a.argmax()).toBe(x.indexOf(Math.max(...x)));
      for (const b of forms(y)) {
        expect(a.dot(b)).toBe(sum(x.map((value, at) => value * y[at])));
        expect(a.squaredDistance(b)).toBe(sum(x.map((value, at) => (value - y[at]) ** 2)));
        expect(a.equals(b)).toBe(x.join() === y.join());
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("vectors print as PySpark's do", () => {
  const dense = new DenseVector([0.49994, 1, -1e-7, 1e16, NaN]);
  expect(inspect(dense)).toBe("DenseVector([0.4999, 1.0, -0.0, 1e+16, nan])");
  expect(String(dense)).toBe("[0.49994,1.0,-1e-07,1e+16,nan]");
  const sparse = new SparseVector(4, [1, 3], [7, 0.5]);
  expect(inspect(sparse)).toBe("SparseVector(4, {1: 7.0, 3: 0.5})");
  expect(String(sparse)).toBe("(4,[1,3],[7.0,0.5])");
  expect(JSON.stringify(sparse)).toBe('{"type":0,"size":4,"indices":[1,3],"values":[7,0.5]}');
});

test.each([
  [() => new DenseVector([1, "2"]), 'DenseVector: values[1]: wanted a number, found "2".'],
  [() => new DenseVector(3), "DenseVector: values: wanted an array of numbers, found 3."],
  [() => new SparseVector(3, [1, 1], [1, 2]), "ascend from 0 and stay below the size, 3, found 1 at 1."],
  [() => new SparseVector(3, [3], [1]), "found 3 at 0."],
  [() => new SparseVector(3, [0.5], [1]), "found 0.5 at 0."],
  [() => new SparseVector(3, [0], [1, 2]), "SparseVector: values: wanted one for each of 1 indices, found 2."],
  [() => new DenseVector([1]).dot([1, 2]), "Vector.dot: wanted a vector of size 1, found size 2."],
  [() => new DenseVector([1]).get(1), "Vector.get: index: wanted a whole number from -1 to 0, found 1."],
])("bad input %#", (make, message) => expect(make).toThrow(message));
