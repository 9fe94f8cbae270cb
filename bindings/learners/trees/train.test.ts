import { describe, expect, test } from "@jest/globals";
import { onEachVectorPath } from "../../../tests/support/simd.js";
import { withBinnedData } from "./binned-data.js";
import { statsOf, treeCount, weightOf } from "./forest.js";
import { columnsOf, planOf, sampleRows, scatteredContext } from "./testing/data.js";
import { trainTrees } from "./train.js";

const BINNING = { roles: {}, classify: false, maxBins: 32, arities: new Map([[2, 5]]) };
const PROBLEM = { classes: 0, seed: 1, samplingRate: 1, replace: false };
const RULES = {
  impurity: "variance",
  likeRpart: false,
  maxDepth: 4,
  featuresPerNode: 7,
  minRowsToSplit: 2,
  minRowsInChild: 1,
  minWeightFraction: 0,
  minGain: 0,
  mostUnorderedCategories: 5,
};

function fit(columns, { binning, problem, rules, ...rest }) {
  const training = {
    trees: 1,
    mergeLeaves: false,
    ...rest,
    problem: { ...PROBLEM, ...problem },
    rules: { ...RULES, ...rules },
  };
  return withBinnedData(columns, { ...BINNING, ...binning }, async (data) => ({
    ...(await trainTrees(data, training)),
    spilledBytes: data.spilledBytes,
  }));
}

function boosting(loss, margins = 1) {
  return { loss, stepSize: 0.3, initialMargins: new Float64Array(margins), signedLabels: false };
}

const rows = sampleRows(70_000);
const [plan, holey] = [planOf(rows, 9000), planOf(sampleRows(70_000, { missing: true }), 9000)];
const CASES = {
  "a deep tree": { rules: { maxDepth: 9 }, binning: { maxBins: 400 } },
  "a forest": {
    trees: 8,
    judge: true,
    problem: { classes: 3, replace: true },
    rules: { impurity: "gini", featuresPerNode: 3, maxDepth: 6 },
  },
  "a weighted regression forest": {
    trees: 3,
    judge: true,
    binning: { roles: { weight: 2 } },
    problem: { samplingRate: 0.5 },
  },
  "boosting with validation": {
    trees: 4,
    validationTolerance: 0,
    binning: { roles: { validation: 4 } },
    problem: { boosting: boosting("logistic"), samplingRate: 0.7 },
  },
  "multinomial boosting": {
    trees: 6,
    judge: true,
    problem: { boosting: boosting("multinomial", 3), samplingRate: 0.6 },
    rules: { maxDepth: 2 },
  },
  "cross-validation with missing values": {
    trees: 3,
    judge: true,
    binning: { allowsMissing: true },
    problem: { crossFolds: 3 },
    rules: { likeRpart: true },
  },
};

describe.each(Object.entries(CASES))("%s has the same bits", (_, settings) => {
  const source = settings.binning?.allowsMissing ? holey : plan;
  let once;
  const expected = () => (once ??= fit(columnsOf(source, { threads: 1 }), settings));

  test("at any thread count and on any vector path", async () => {
    expect((await expected()).forest.feature.length).toBeGreaterThan(20);
    const fits = await onEachVectorPath((at) => fit(columnsOf(source, { threads: at + 2 }), settings));
    for (const fitted of fits) expect(fitted).toEqual(await expected());
  });

  test("beyond the memory limit", async () => {
    const spilled = await fit(columnsOf(source, { memoryLimit: 1 << 20 }), settings);
    expect(spilled.spilledBytes).toBeGreaterThan(0);
    expect({ ...spilled, spilledBytes: 0 }).toEqual(await expected());
  });

  test("when each level is a pass in another context", async () => {
    const context = scatteredContext();
    expect(await fit(columnsOf(source, { context }), settings)).toEqual(await expected());
    expect(context.passes).toBeGreaterThan(4);
  });
});

test("the model does not depend on how the rows are cut into blocks", async () => {
  expect(await fit(columnsOf(planOf(rows, 31_001)), CASES["a forest"])).toEqual(
    await fit(columnsOf(plan), CASES["a forest"]),
  );
});

test("in another context, one pass serves a level of every tree of a forest", async () => {
  const context = scatteredContext();
  await fit(columnsOf(plan, { context }), { ...CASES["a forest"], judge: false });
  expect(context.passes).toBe(2 + 6);
});

test("holding a fold out of binned data is fitting the other rows", async () => {
  const few = sampleRows(600).map(([label, features, ...rest]) => {
    return [label, new features.constructor(features.toArray().map((value) => Math.round(value * 3) / 3)), ...rest];
  });
  const training = {
    trees: 3,
    mergeLeaves: true,
    rules: RULES,
    problem: { ...PROBLEM, boosting: boosting("squared") },
  };
  await withBinnedData(columnsOf(planOf(few)), { ...BINNING, roles: { fold: 3 } }, async (data) => {
    const fits = [0, 1, 2].map((heldOutFold) =>
      trainTrees(data, { ...training, problem: { ...training.problem, heldOutFold } }),
    );
    for (const [fold, { forest }] of (await Promise.all(fits)).entries()) {
      const others = planOf(few.filter((row) => row[3] !== fold));
      expect(forest).toEqual((await fit(columnsOf(others), training)).forest);
    }
  });
});

test("a bootstrap draws each row once on average and leaves out 1/e of them, differently for each seed and tree", async () => {
  const settings = (seed) => ({
    trees: 1,
    judge: true,
    problem: { classes: 3, replace: true, seed },
    rules: { impurity: "gini", maxDepth: 0 },
  });
  const { forest, judged } = await fit(columnsOf(plan), settings(1));
  expect(forest.rows[0] / rows.length).toBeCloseTo(1, 1.5);
  expect(judged.reduce((sum, count) => sum + count) / rows.length).toBeCloseTo(Math.exp(-1), 2);
  const sizes = [];
  for (const seed of [1, 2, -1, 2n ** 60n])
    sizes.push(...(await fit(columnsOf(plan), { ...settings(seed), trees: 2 })).forest.stats);
  expect(new Set(sizes).size).toBeGreaterThan(20);
});

test.each([
  ["far from zero", (label) => 1e15 + label, 0.2],
  ["tiny", (label) => label * 1e-30, 1e-42],
  ["huge", (label) => label * -1e90, 1e78],
])("labels that are %s give the same tree", async (_, change, tolerance) => {
  const some = rows.slice(0, 3000);
  const { forest } = await fit(columnsOf(planOf(some)), {});
  const changed = (await fit(columnsOf(planOf(some.map(([label, ...rest]) => [change(label), ...rest]))), {})).forest;
  expect(changed.feature.toSorted()).toEqual(forest.feature.toSorted());
  expect(Math.abs(changed.prediction[0] - change(forest.prediction[0]))).toBeLessThan(tolerance);
});

test("a node's statistics are those of its rows", async () => {
  const { forest } = await fit(columnsOf(plan), { binning: { roles: { weight: 2 } }, rules: { maxDepth: 1 } });
  const left = rows.filter(([, features]) => features.get(forest.feature[0]) <= forest.threshold[0]);
  const sums = [0, 1, 2].map((power) => left.reduce((sum, [label, , weight]) => sum + weight * label ** power, 0));
  expect(forest.rows[1]).toBe(left.length);
  sums.forEach((sum, power) => expect(statsOf(forest, 1)[power] / sum).toBeCloseTo(1, 11));
  expect(weightOf(forest, 0)).toBeCloseTo(weightOf(forest, 1) + weightOf(forest, 2), 8);
});

test.each([{}, { weight: 2 }])("equal labels are not split, with the columns %j", async (roles) => {
  const steps = planOf(
    rows.slice(0, 5000).map(([, features, ...rest]) => [features.get(1) < 10 ? 0.1 : 3.7, features, ...rest]),
  );
  const { forest } = await fit(columnsOf(steps), { binning: { roles } });
  expect([treeCount(forest), ...forest.feature]).toEqual([1, 1, -1, -1]);
  expect(forest.prediction[2]).toBeCloseTo(3.7, 14);
});

test("a signal stops a long fit", async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && fraction < 0.5 && controller.abort();
  const columns = columnsOf(plan, { signal: controller.signal, onProgress });
  await expect(fit(columns, { trees: 1e6, problem: { boosting: boosting("squared") } })).rejects.toMatchObject({
    code: "ABORTED",
  });
});
