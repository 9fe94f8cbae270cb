import { expect, test } from "@jest/globals";
import { localCall } from "../../bindings/contexts/local.js";
import { scanBlocks } from "../../bindings/plan/scan.js";
import { openData } from "../data.js";
import { Frame, rxBTrees, rxDForest, rxDTree } from "../index.js";
import { replayTransforms } from "../transforms/open.js";
import { stateOf } from "./model.js";
import { predictTrees } from "./predict.js";
import { cases, data, expectNear } from "./testing/recorded.js";

const rows = data.toRows();

async function predict(model, newData, options = {}) {
  const [state, call] = [stateOf("predict", model, "rxDTree", "rxDForest", "rxBTrees"), localCall()];
  const table = await replayTransforms("predict", await openData("predict", newData, call), state.transforms, {}, call);
  const input = await table.plan(
    state.predictors.map(({ name }) => name),
    call,
  );
  const plan = predictTrees(state, input, { where: "predict", checkFactorLevels: true, ...options });
  const blocks = [];
  for await (const block of scanBlocks(plan, call)) blocks.push(block);
  return new Frame(plan.fields, blocks).toRows();
}

test.each(cases)("predicts as rpart does: $name", async ({ formula, options, vector, matrix }) => {
  const tree = await rxDTree(formula, { data, ...options, maxNumBins: 0, xVal: 0 });
  expectNear((await predict(tree, rows.slice(0, 40))).map(Object.values), vector);
  if (!matrix) return;
  expectNear((await predict(tree, rows.slice(0, 12), { type: "matrix" })).map(Object.values), matrix);
  const classes = await predict(tree, rows.slice(0, 40), { type: "class" });
  expect(classes.flatMap(Object.values)).toEqual(vector.map((number) => tree.ylevels[number - 1]));
});

test("a value on the cut point goes with those above it, and an unseen level is named or taken as missing", async () => {
  const training = { x: [1, 1, 3, 3, 3], group: ["a", "a", "b", "b", "b"], y: [0, 0, 5, 5, 5] };
  const [byNumber, byLevel] = await Promise.all(
    ["y ~ x", "y ~ group"].map((formula) => rxDTree(formula, { data: training, minSplit: 2 })),
  );
  expect(await predict(byNumber, { x: [1.99, 2, null] })).toEqual([{ y_Pred: 0 }, { y_Pred: 5 }, { y_Pred: 5 }]);
  await expect(predict(byLevel, { group: ["c"] })).rejects.toThrow(
    'column group: wanted a level that the model was fitted on, found "c".',
  );
  expect(await predict(byLevel, { group: ["c", "a"] }, { checkFactorLevels: false })).toEqual([
    { y_Pred: 5 },
    { y_Pred: 0 },
  ]);
  await expect(predict(byNumber, { x: [1] }, { type: "prob" })).rejects.toThrow(
    'type: wanted one of "vector", "matrix", found "prob".',
  );
});

test("a forest's class, votes and shares agree", async () => {
  const forest = await rxDForest("two ~ x + z + region", { data, nTree: 9, seed: 1 });
  const [classes, votes, shares] = await Promise.all(
    ["response", "vote", "prob"].map((type) => predict(forest, data, { type })),
  );
  expect(votes.every(({ high_vote, low_vote }) => high_vote + low_vote === 9)).toBe(true);
  expect(shares.map(({ high_prob }) => high_prob)).toEqual(votes.map(({ high_vote }) => high_vote / 9));
  expect(classes.map(({ two_Pred }) => two_Pred)).toEqual(
    votes.map(({ high_vote }) => (high_vote > 4 ? "high" : "low")),
  );
});

test.each([
  ["gaussian", "y", "response", (row) => row.y, "y_Pred"],
  ["bernoulli", "flag", "prob", (row) => Number(row.flag), "flag_prob"],
  ["multinomial", "three", "prob", (row) => Number(row.three === "b"), "b_prob"],
])(
  "%s boosting on one factor converges to each level's mean",
  async (lossFunction, response, type, valueOf, column) => {
    const boosted = await rxBTrees(`${response} ~ size`, {
      data,
      lossFunction,
      nTree: 80,
      maxDepth: 3,
      learningRate: 0.5,
      sampRate: 1,
    });
    const large = rows.filter(({ size }) => size === "large").map(valueOf);
    const [predicted] = await predict(boosted, { size: ["large"] }, { type });
    expect(predicted[column]).toBeCloseTo(large.reduce((sum, value) => sum + value) / large.length, 6);
  },
);
