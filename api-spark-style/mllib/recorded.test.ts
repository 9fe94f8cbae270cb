import { describe, expect, test } from "@jest/globals";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../tests/support/scratch.js";
import { expectClose, spark } from "../ml/testing/recorded.js";
import { BinaryClassificationMetrics, MLUtils, MulticlassMetrics, RegressionMetrics, Vectors } from "./index.js";
import { modelClassOf, predictions, recorded, rows, sc, testRows, train } from "./testing/points.js";

const scratch = scratchFolder();
const titled = (cases) => cases.map((each) => [`${each.name} ${JSON.stringify(each.options)}`, each]);
const isRandom = ({ options }) => options.numTrees > 1;
// Spark lists a split's categories in the order in which it ranked them.
const sorted = (text) => text?.replace(/(?<=\{).*(?=\})/g, (set) => set.split(",").sort().join());
// Spark's text has all of a mean's digits, and the last few depend on the order of a sum.
const rounded = (text) => text.replace(/-?\d+\.\d+(E-?\d+)?/g, (number) => (Number(number) + 1e-10).toFixed(7));

test.each(titled(recorded.cases.filter((each) => !isRandom(each))))("%s is Spark's model", async (_, expected) => {
  const model = await train(expected);
  if (expected.weights)
    expectClose([...model.weights, model.intercept], [...expected.weights, expected.intercept], 1e-9);
  else expect(rounded(model.toDebugString())).toBe(rounded(sorted(expected.text)));
  expectClose(predictions(model), expected.predictions, 1e-9);
  const sparse = sc.parallelize(testRows.map(({ x }) => Vectors.dense(x).toSparse()));
  expectClose(await model.predict(sparse).collect(), expected.predictions, 1e-9);
});

test.each(titled(recorded.cases.filter(({ options }) => options.numTrees > 10)))(
  "%s errs as much as Spark's",
  async (_, expected) => {
    const error = (predicted) => testRows.reduce((sum, row, at) => sum + (row[expected.label] - predicted[at]) ** 2, 0);
    const model = await train(expected);
    expect(Math.abs(error(predictions(model)) / error(expected.predictions) - 1)).toBeLessThan(0.2);
    expect(predictions(await train(expected))).toEqual(predictions(model));
  },
);

test.each(titled(recorded.cases.filter(({ files }) => files)))(
  "%s loads as Spark saved it, and saves the same",
  async (_, expected) => {
    const [theirs, ours] = [scratch.fresh(), scratch.fresh()];
    for (const [name, bytes] of Object.entries(expected.files)) {
      scratch.write(join(theirs.slice(scratch.root.length), name), Buffer.from(bytes, "base64"));
    }
    const model = await modelClassOf(expected).load(sc, theirs);
    expectClose(predictions(model), expected.predictions, 1e-12);
    expect(model.toDebugString?.()).toBe(sorted(expected.text));

    await model.save(sc, ours);
    const contents = async (folder) => {
      const part = readdirSync(join(folder, "metadata")).find((name) => name.startsWith("part-"));
      const table = spark.read.parquet(join(folder, "data"));
      const stored = (await table.collect()).sort((a, b) => a.treeId - b.treeId || a.nodeId - b.nodeId);
      for (const { split } of stored) split?.categories.sort();
      return [readFileSync(join(folder, "metadata", part), "utf8"), (await table.schema()).simpleString(), stored];
    };
    expect(await contents(ours)).toEqual(await contents(theirs));
    expect(predictions(await modelClassOf(expected).load(sc, ours))).toEqual(predictions(model));
  },
);

describe.each([false, true])("metrics, weighted: %s", (weighted) => {
  const expected = recorded.metrics[Number(weighted)];
  const pairs = (first, label) =>
    sc.parallelize(rows(60, 3).map((row) => [first(row.x), row[label], ...(weighted ? [row.x[1]] : [])]));
  const expectAll = async (metrics, answers, ...args) => {
    for (const [name, answer] of Object.entries(answers))
      expectClose(await metrics[name](...args), answer, 1e-12, name);
  };

  test("of a regression", () => expectAll(new RegressionMetrics(pairs((x) => x[0], "amount")), expected.regression));

  test("of scores", async () => {
    const metrics = new BinaryClassificationMetrics(pairs((x) => Math.trunc(x[0] * 3) + 0, "yes"));
    await expectAll(metrics, expected.binary);
    expectClose(await metrics.fMeasureByThreshold(2), expected.f2ByThreshold, 1e-12);
    expect(await metrics.thresholds()).toEqual(expected.f2ByThreshold.map(([threshold]) => threshold));
  });

  test("of classes, one of which is only predicted", async () => {
    const metrics = new MulticlassMetrics(pairs((x) => x[3], "kind"));
    await expectAll(metrics, expected.multiclass);
    await expectAll(metrics, expected.ofClass1, 1);
    expectClose([await metrics.fMeasure(2, 2), await metrics.weightedFMeasure(2)], expected.f2, 1e-12);
    expectClose((await metrics.confusionMatrix()).toArray(), expected.confusion, 1e-12);
    expectClose(
      [await metrics.precision(), 1 - (await metrics.hammingLoss())],
      Array(2).fill(expected.multiclass.accuracy),
      1e-12,
    );
  });
});

test("logLoss is Spark's", async () => {
  const scored = rows(60, 3).map(({ x, yes }) => [x[4], yes, x[1], [1 - x[1] / 2, x[1] / 2]]);
  expectClose(await new MulticlassMetrics(sc.parallelize(scored)).logLoss(), recorded.logLoss, 1e-12);
});

test.each(recorded.folds)("kFold with seed $seed gives Spark's folds", async ({ seed, splits }) => {
  const folds = MLUtils.kFold(sc.parallelize(Array(40).keys(), 3), 3, seed);
  expect(await Promise.all(folds.map((parts) => Promise.all(parts.map((part) => part.collect()))))).toEqual(splits);
});
