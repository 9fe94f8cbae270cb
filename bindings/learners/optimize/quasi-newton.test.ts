import { expect, test } from "@jest/globals";
import { minimize } from "./quasi-newton.js";

const stopping = { maxIter: 200, tol: 1e-12 };

test("finds the minimum of Rosenbrock's valley", async () => {
  const valley = async ([x, y], gradient) => {
    gradient.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
    return 100 * (y - x * x) ** 2 + (1 - x) ** 2;
  };
  const { x, history } = await minimize(valley, Float64Array.of(-1.2, 1), stopping);
  expect([...x]).toEqual([expect.closeTo(1, 6), expect.closeTo(1, 6)]);
  expect(history).toEqual(history.toSorted((a, b) => b - a));
});

test("an L1 penalty soft-thresholds, and leaves exact zeros", async () => {
  const centre = Float64Array.of(3, -2, 0.5, 0.5);
  const bowl = async (x, gradient) => {
    gradient.set(x.map((value, at) => value - centre[at]));
    return Math.hypot(...gradient) ** 2 / 2;
  };
  const { x } = await minimize(bowl, new Float64Array(4), { ...stopping, l1: Float64Array.of(1, 1, 1, 0) });
  expect([...x]).toEqual([expect.closeTo(2, 6), expect.closeTo(-1, 6), 0, expect.closeTo(0.5, 6)]);
});

test("stops where it is after two failed searches", async () => {
  const misleading = async ([x], gradient) => {
    gradient.fill(1);
    return 1 + x * x;
  };
  expect(await minimize(misleading, new Float64Array(1), stopping)).toEqual({
    x: new Float64Array(1),
    history: [1, 1, 1],
  });
});
