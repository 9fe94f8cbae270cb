import { afterEach, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { callOperation } from "../addon/operation.js";
import { localCall, localContext } from "../contexts/local.js";
import { mergeStates, runToBytes } from "../plan/pass.js";
import { fitLinearModel } from "./linear-model.js";
import { expectClose, modelOf, planOf, randomNumbers } from "./testing/models.js";

const { available, chosen } = callOperation("simdPaths", {});
afterEach(() => void callOperation("simdPaths", { force: chosen }));

/** Levels and means drift with the row, so that each block meets levels and shifts of its own. */
function makeData(seed, rows) {
  const random = randomNumbers(seed);
  const column = (valueAt) => Array.from({ length: rows }, (_, row) => valueAt(row / rows));
  const withHoles = (values) => values.map((value) => (random() < 0.03 ? null : value));
  const x = column((at) => 500 + 4 * at + 3 * random());
  const wide = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`v${at}`, column(random)]));
  return {
    ...wide,
    x,
    near: x.map((value) => value + 1e-5 * random()),
    z: withHoles(column((at) => 2 * at + 3 * random() - 2)),
    a: withHoles(column((at) => `a${Math.floor(4 * at + 3 * random())}`)),
    b: column(() => `b${Math.floor(3 * random())}`),
    many: column((at) => `m${Math.floor(30 * at + 50 * random())}`),
    intY: withHoles(column(() => Math.floor(2 ** 32 * random() - 2 ** 31))),
    w: column(() => 0.1 + random()),
    y: withHoles(x.map((value) => value + 10 * random())),
  };
}

const MODELS = [
  modelOf(["intY"], ["a", "b"]),
  modelOf(["y"], ["a"], { cube: true }),
  modelOf(["y"], ["many", "a", "b"]),
  modelOf(["y", "v0"], ["x", "a", "b", "a:b", "b:z"], { probabilityWeight: "w" }),
  modelOf(["y"], ["a:F(z)", "x", "b"], { cube: true, frequencyWeight: "w" }),
  modelOf(["y"], ["x", "z", "b"], { intercept: false }),
  modelOf(["y"], ["x", "near", "a", "b:z"], { probabilityWeight: "w" }),
  modelOf(["y"], [...Array.from({ length: 30 }, (_, at) => `v${at}`), "b"]),
];

const cutData = fc
  .record({
    seed: fc.nat(),
    rows: fc.integer({ min: 900, max: 2600 }),
    cuts: fc.array(fc.integer({ min: 1, max: 999 }), { minLength: 1, maxLength: 5 }),
  })
  .map(({ seed, rows, cuts }) => ({
    data: makeData(seed, rows),
    ends: [...cuts.map((cut) => Math.floor((cut * rows) / 1000)).sort((a, b) => a - b), rows],
  }));

async function countPasses(columns, model) {
  let passes = 0;
  const run = (...args) => (passes++, localContext.run(...args));
  const fit = await fitLinearModel(planOf(columns), model, localCall({ context: { run } }));
  return { passes, fit };
}

test("gives the same bits at any thread count and vector path", async () => {
  const property = fc.asyncProperty(cutData, async ({ data, ends }) => {
    const plan = planOf(data, ends);
    for (const model of MODELS) {
      const fits = [];
      for (const [index, force] of [...available, chosen].entries()) {
        callOperation("simdPaths", { force });
        fits.push(await fitLinearModel(plan, model, localCall({ threads: 1 + 2 * index })));
      }
      for (const fit of fits.slice(1)) expect(fit).toEqual(fits[0]);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 5, endOnFailure: true });
});

test("states of parts with different levels, merged through bytes, give the whole data's fit", async () => {
  const context = {
    async run(plan, pass, call) {
      const parts = plan.blocks.map((block) => runToBytes({ ...plan, blocks: [block] }, pass, call));
      return mergeStates(plan.fields, pass, await Promise.all(parts), call);
    },
  };
  const property = fc.asyncProperty(cutData, async ({ data, ends }) => {
    for (const model of MODELS) {
      const whole = await fitLinearModel(planOf(data), model, localCall());
      const merged = await fitLinearModel(planOf(data, ends), model, localCall({ context }));
      expect([merged.terms, merged.rank, merged.missingRows]).toEqual([whole.terms, whole.rank, whole.missingRows]);
      for (const [index, response] of merged.responses.entries()) {
        expectClose(response.coefficients, whole.responses[index].coefficients, 1e-9, 1);
        expectClose(response.standardErrors, whole.responses[index].standardErrors, 1e-10);
      }
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 8, endOnFailure: true });
});

test("an integer response gives the fit of the same numbers as doubles", async () => {
  const property = fc.asyncProperty(cutData, async ({ data, ends }) => {
    const plan = planOf({ ...data, y: data.intY }, ends);
    const fitOf = (response) => fitLinearModel(plan, modelOf([response], ["a", "b", "many"]), localCall());
    expect(await fitOf("intY")).toEqual(await fitOf("y"));
  });
  await fc.assert(property, { seed: 5, numRuns: 5, endOnFailure: true });
});

describe("the number of passes", () => {
  const data = makeData(3, 2000);

  test.each([
    ["numbers far from zero", { ...data, x: data.x.map((x) => x + 1e7) }, modelOf(["y"], ["x", "a"])],
    ["a constant column", { ...data, one: data.x.map(() => 0.1) }, modelOf(["y"], ["one", "x"])],
    ["many levels", data, modelOf(["y"], ["many", "a", "b"])],
  ])("is one for %s", async (_, columns, model) => {
    expect((await countPasses(columns, model)).passes).toBe(1);
  });

  test.each([undefined, "w"])("is one for exactly collinear dummies, with weights %s", async (probabilityWeight) => {
    const parity = data.many.map((label) => `p${label.slice(1) % 2}`);
    const model = modelOf(["y"], ["x", "parity", "many", "a:b"], { probabilityWeight });
    const { passes, fit } = await countPasses({ ...data, parity }, model);
    const without = await countPasses(data, modelOf(["y"], ["x", "many", "a:b"], { probabilityWeight }));
    expect([passes, fit.rank]).toEqual([1, without.fit.rank]);
  });

  test("is two for nearly collinear numbers, which are all kept", async () => {
    const { passes, fit } = await countPasses(data, modelOf(["y"], ["x", "near"]));
    expect([passes, fit.rank]).toEqual([2, 3]);
  });

  test("is two for a dummy that a number nearly equals, which is kept", async () => {
    const almost = data.b.map((label, row) => Number(label === data.b[0]) + 1e-7 * data.v0[row]);
    const { passes, fit } = await countPasses({ ...data, almost }, modelOf(["y"], ["almost", "b"]));
    expect([passes, fit.rank]).toEqual([2, 4]);
  });

  test("is two for a nearly perfect fit, whose residuals keep their digits", async () => {
    // The residuals are +-2^-20 and orthogonal to x.
    const x = Array.from({ length: 1000 }, (_, row) => row >> 1);
    const y = x.map((value, row) => 3 * value + (row % 2 ? 1 : -1) * 2 ** -20);
    const { passes, fit } = await countPasses({ x, y }, modelOf(["y"], ["x"]));
    expect(passes).toBe(2);
    expectClose([fit.responses[0].residualSquares], [1000 * 2 ** -40], 1e-10);
  });
});

test("a cube of 40,000 cells and a number recovers the model that made the data", async () => {
  const rows = Array.from({ length: 160_000 }, (_, row) => ({ cell: row >> 2, x: row & 1, noise: row & 2 ? 1 : -1 }));
  const columns = {
    a: rows.map(({ cell }) => `a${cell % 200}`),
    b: rows.map(({ cell }) => `b${Math.floor(cell / 200)}`),
    x: rows.map(({ x }) => x),
    y: rows.map(({ cell, x, noise }) => (cell % 97) + 2.5 * x + noise),
  };
  const model = modelOf(["y"], ["a:b", "x"], { cube: true });
  const fit = await fitLinearModel(planOf(columns, [70_001, 160_000]), model, localCall({ memoryLimit: 64 << 20 }));
  const { coefficients, standardErrors } = fit.responses[0];
  expectClose(coefficients, [...Array.from({ length: 40_000 }, (_, cell) => cell % 97), 2.5], 1e-12, 1);
  const variance = 160_000 / (160_000 - 40_001);
  expectClose(
    standardErrors.slice(-2),
    [1 / 4 + 1 / 160_000, 1 / 40_000].map((v) => Math.sqrt(v * variance)),
    1e-10,
  );
});

test("a state of another model is refused", async () => {
  const plan = planOf(makeData(4, 100));
  const passes = [];
  const run = (...args) => (passes.push(args[1]), localContext.run(...args));
  for (const terms of [["a"], ["a", "x"]]) {
    await fitLinearModel(plan, modelOf(["y"], terms), localCall({ context: { run } }));
  }
  const state = await runToBytes(plan, passes[0], localCall());
  await expect(mergeStates(plan.fields, passes.at(-1), [state], localCall())).rejects.toThrow(
    "sums of the model's size",
  );
});
