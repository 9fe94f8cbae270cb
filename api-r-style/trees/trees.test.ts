import { expect, test } from "@jest/globals";
import { prune, rxBTrees, rxDForest, rxDTree, rxDTreeBestCp, RxLocalSeq, rxVarUsed } from "../index.js";
import { data } from "./testing/recorded.js";

const ALL = "x + z + u + flag + region + size";
const rows = data.toRows();
const mean = (numbers) => numbers.reduce((sum, number) => sum + number) / numbers.length;

test("the defaults follow the number of rows, and folds are the same from call to call", async () => {
  const tree = await rxDTree(`y ~ ${ALL}`, { data });
  expect(tree.control).toEqual({ minSplit: 24, minBucket: 8, maxDepth: 10, cp: 0, xVal: 2 });
  expect(await rxDTree(`y ~ ${ALL}`, { data })).toEqual(tree);
  expect((await rxDTree(`y ~ ${ALL}`, { data, seed: 1 })).cptable).not.toEqual(tree.cptable);
  expect((await rxDTree("y ~ x", { data, minBucket: 5 })).control.minSplit).toBe(15);
});

test("the best cp is the smallest tree within a standard error of the best", async () => {
  const options = { data, xVal: 10 };
  const tree = await rxDTree(`y ~ ${ALL}`, options);
  const least = tree.cptable.find(({ cp }) => cp === rxDTreeBestCp(tree, { nstd: 0 }));
  expect(least.xerror).toBe(Math.min(...tree.cptable.map(({ xerror }) => xerror)));
  const chosen = tree.cptable.find(({ xerror }) => xerror <= least.xerror + least.xstd);
  expect(rxDTreeBestCp(tree)).toBe(chosen.cp);
  const pruned = prune(tree, { cp: chosen.cp });
  expect(pruned.splits).toHaveLength(chosen.nsplit);
  expect((await rxDTree(`y ~ ${ALL}`, { ...options, pruneCp: "auto" })).frame).toEqual(pruned.frame);
  expect(prune(tree, { cp: 1 }).frame).toHaveLength(1);
});

test("rows are counted, selected and transformed", async () => {
  const tree = await rxDTree("big ~ holey", { data, transforms: { big: "factor(gappy > 2)" }, rowSelection: "z > 0" });
  const selected = rows.filter(({ z }) => z > 0);
  const missing = selected.filter(({ gappy }) => gappy === null).length;
  expect(tree).toMatchObject({ method: "class", ylevels: ["FALSE", "TRUE"], nMissingObs: missing });
  expect([tree.nValidObs, tree.frame[0].n]).toEqual([selected.length - missing, selected.length - missing]);
});

test("few bins limit the cut points, and a constant response gives a root", async () => {
  const { splits } = await rxDTree("y ~ u", { data, maxNumBins: 4 });
  expect(splits.map(({ index }) => Math.round(index * 4)).sort()).toEqual([1, 2, 3]);
  expect([...(await rxDTree("one ~ x", { data })).cptable]).toEqual([{ cp: 0, nsplit: 0, relError: 1 }]);
});

test("a forest of one tree of all rows and predictors is the tree", async () => {
  const forest = await rxDForest(`three ~ ${ALL}`, {
    data,
    nTree: 1,
    mTry: 6,
    replace: false,
    sampRate: 1,
    cp: 0.01,
    importance: true,
  });
  const tree = await rxDTree(`three ~ ${ALL}`, { data, cp: 0.01 });
  expect([forest.forest[0].frame, forest.importance, forest.oobErr]).toEqual([
    tree.frame,
    tree.variableImportance,
    undefined,
  ]);
  expect(Object.values(rxVarUsed(forest)).reduce((a, b) => a + b)).toBe(tree.splits.length);
});

test("out-of-bag error agrees with the confusion matrix, and falls as trees are added", async () => {
  const options = { data, nTree: 60, seed: 3 };
  const forest = await rxDForest(`two ~ ${ALL}`, options);
  const { high, low } = forest.confusion;
  expect(forest).toMatchObject({ ntree: 60, mtry: 2, type: "class", cutoff: [0.5, 0.5] });
  expect(high.high + high.low).toBe(rows.filter(({ two }) => two === "high").length);
  expect(forest.oobErr.at(-1)).toBeCloseTo((high.low + low.high) / rows.length, 12);
  expect(forest.classError.low).toBeCloseTo(low.high / (low.high + low.low), 12);
  expect(forest.oobErr.at(-1)).toBeLessThan(mean(forest.oobErr.slice(0, 3)));
  expect(await rxDForest(`two ~ ${ALL}`, { ...options, computeContext: RxLocalSeq() })).toEqual(forest);

  const first = forest.ylevels[0];
  const eager = await rxDForest(`two ~ ${ALL}`, { ...options, cutoff: [0.1, 0.9] });
  expect(eager.classError[first]).toBeLessThan(forest.classError[first] / 2);
});

test("out-of-bag error shows that noise explains nothing", async () => {
  const forest = await rxDForest("y ~ w + reps", { data, nTree: 40, minSplit: 4, seed: 1 });
  const variance = mean(rows.map(({ y }) => y * y)) - mean(rows.map(({ y }) => y)) ** 2;
  expect(forest.oobErr.at(-1)).toBeGreaterThan(variance);
  expect(String(forest)).toContain(`% Var explained: ${Math.round(100 * (1 - forest.oobErr.at(-1) / variance))}`);
});

test("boosting starts from the best constant, and takes a Newton step in each leaf", async () => {
  const whole = { data, nTree: 1, sampRate: 1 };
  const bernoulli = await rxBTrees("two ~ flag", whole);
  const isSecond = ({ two }) => Number(two === bernoulli.ylevels[1]);
  const share = mean(rows.map(isSecond));
  expect(bernoulli.initPred[0]).toBeCloseTo(Math.log(share / (1 - share)), 12);
  const flagged = bernoulli.forest[0].frame.find(({ split }) => split === "flag>=0.5");
  expect(flagged.yval).toBeCloseTo(
    (mean(rows.filter(({ flag }) => flag).map(isSecond)) - share) / (share * (1 - share)),
    12,
  );

  const gaussian = await rxBTrees("y ~ x + region", { ...whole, lossFunction: "gaussian", mTry: 2 });
  const stump = await rxDTree("y ~ x + region", { data, maxDepth: 1 });
  gaussian.forest[0].frame.forEach(({ yval }, at) =>
    expect(yval + gaussian.initPred[0]).toBeCloseTo(stump.frame[at].yval, 12),
  );
});

test.each([
  ["gaussian", "y", 1],
  ["bernoulli", "two", 1],
  ["multinomial", "three", 3],
])("boosting lowers the %s deviance", async (lossFunction, response, treesInRound) => {
  const boosted = await rxBTrees(`${response} ~ ${ALL}`, { data, lossFunction, nTree: 60, maxDepth: 3, seed: 5 });
  expect([boosted.ntree, boosted.oobErr.length, boosted.forest.length]).toEqual([60, 60, 60 * treesInRound]);
  expect(mean(boosted.oobErr.slice(-5))).toBeLessThan(0.7 * boosted.oobErr[0]);
  expect(String(boosted)).toMatch(
    new RegExp(`boosted trees: ${lossFunction}\\n +Number of iterations: 60\\n +OOB estimate of deviance: \\d`),
  );
});

test.each([
  [
    () => rxDTree("y ~ x * z", { data }),
    'rxDTree: formula: wanted no interactions, found "x:z". Trees find them on their own.',
  ],
  [() => rxDTree("y ~ F(z)", { data }), 'wanted no F() or N(), found "F(z)".'],
  [() => rxDTree("~ x", { data }), 'wanted one response before "~"'],
  [() => rxDTree("y ~ 1", { data }), "wanted at least one predictor"],
  [() => rxDTree("y ~ x", { data, maxdepth: 2 }), 'Did you mean "maxDepth"?'],
  [() => rxDTree("y ~ x", { data, maxSurrogate: 5 }), "maxSurrogate: wanted 0, since there are no surrogate splits"],
  [() => rxDTree("y ~ x", { data, outFile: "nodes.xdf" }), "the option outFile is not supported. Fit first"],
  [
    () => rxDTree("y ~ region", { data, maxUnorderedLevels: 5 }),
    "column region: wanted at most 5 levels, found 6. Raise maxUnorderedLevels",
  ],
  [
    () => rxDTree("two ~ x", { data, method: "anova" }),
    'column two: wanted numbers for the method "anova", found text or a factor.',
  ],
  [
    () => rxDTree("two ~ x", { data, parms: { prior: [0.5, 0.6] } }),
    "parms.prior: wanted shares that add up to 1, found 1.1.",
  ],
  [
    () =>
      rxDTree("two ~ x", {
        data,
        parms: {
          loss: [
            [1, 1],
            [1, 0],
          ],
        },
      }),
    "parms.loss[0][0]: wanted 0 on the diagonal, found 1.",
  ],
  [() => rxDTree("y ~ x + z", { data, cost: [1] }), "cost: wanted an entry for each of x, z, found 1."],
  [() => rxDTree("y ~ x", { data, fweights: "w" }), "column w: wanted a whole number from 0 to 100000000, found"],
  [() => rxDTree("y ~ x", { data, pweights: "region" }), "column region: wanted numbers, found text or a factor."],
  [() => rxDTree("y ~ x", { data, xValGroups: "fold" }), "xValGroups: wanted folds below xVal (2), found 4."],
  [() => rxDTree("y ~ x", { data, rowSelection: "z > 99" }), "rxDTree: wanted at least one row, found none."],
  [
    () => rxDTree("y ~ x", { data, xVal: 0, pruneCp: "auto" }),
    "the tree was not cross-validated. Fit it with xVal of 2 or more.",
  ],
  [() => prune({}, { cp: 1 }), "prune: wanted a model from rxDTree, found an object."],
  [() => rxDForest("y ~ x", { data, mTry: 2 }), "mTry: wanted at most 1, the number of predictors, found 2."],
  [() => rxDForest("two ~ x", { data, strata: "region" }), "the option strata is not supported."],
  [
    () => rxBTrees("three ~ x", { data }),
    'column three: wanted two classes for the bernoulli loss, found 3 classes. Set lossFunction to "multinomial"',
  ],
  [() => rxBTrees("one ~ x", { data }), "rxBTrees: wanted rows of at least two classes, found one class."],
])("refuses with a clear message: %#", async (attempt, message) => {
  await expect(async () => attempt()).rejects.toThrow(message);
});
