import { expect, test } from "@jest/globals";
import * as ml from "../index.js";
import { added, expectClose, fixture, make } from "../testing/recorded.js";
import { treeRows } from "../testing/tree-rows.js";

const { exact, random, stages } = fixture("trees");
const STRANGERS = [new Array(7).fill(NaN), [0.5, 1, 0, 0.5, 9, 40, 2], [-1, 4, 2, 0.5, -1, 2.5, 1]];
const testRows = treeRows(200, 2);

/** The text without the predictions, whose last digits go by the order of the sums, and then those. */
function partsOf(text) {
  const predictions = [];
  return [text.replace(/(?<=Predict: ).*/g, (number) => (predictions.push(Number(number)), "")), predictions];
}

test.each(stages)("$name has Spark's class, parameters and defaults", ({ name, className, params, defaults }) => {
  const stage = make([name, {}]);
  expect(stage.className).toBe(className);
  expect(stage.params.map((param) => param.name)).toEqual(params);
  expect(Object.fromEntries([...stage.extractParamMap()].map(([param, value]) => [param.name, value]))).toEqual(
    defaults,
  );
});

test.each(exact)("$stage is Spark's: $name", async (recorded) => {
  const model = await make([recorded.stage, recorded.params]).fit(treeRows(recorded.count));
  const { fields, rows } = await added(model.transform(testRows), 13);
  expectClose(
    rows.map((row) => (model.numClasses ? row[1].get(0) : row[0])),
    recorded.scores,
    1e-9,
    "scores",
  );
  expectClose(rows.slice(0, 5), recorded.rows, 1e-9, "rows");
  expect(fields).toEqual(recorded.fields);
  expectClose(model.featureImportances, recorded.importances, 1e-9, "importances");
  expect(model).toMatchObject(recorded.sizes);
  expectClose(
    STRANGERS.map((values) => model.predictLeaf(ml.Vectors.dense(values))),
    recorded.strangers,
    0,
    "strangers",
  );
  if (recorded.errors) expectClose(await model.evaluateEachIteration(testRows), recorded.errors, 1e-9, "errors");

  const text = recorded.text.includes("\n") ? model.toDebugString : String(model);
  const [[shape, predictions], [sparkShape, sparkPredictions]] = [text.replace(model.uid, "UID"), recorded.text].map(
    partsOf,
  );
  expect(shape).toBe(sparkShape);
  expectClose(predictions, sparkPredictions, 1e-12, "leaves");
});

const EVALUATORS = { areaUnderROC: "BinaryClassification", accuracy: "MulticlassClassification", rmse: "Regression" };
const [training, unseen] = [treeRows(3000).cache(), treeRows(2000, 3).cache()];

test.each(random)("$stage does as well as Spark's: $name", async ({ stage, params, metric, metrics }) => {
  const evaluator = make([`${EVALUATORS[metric]}Evaluator`, { labelCol: params.labelCol, metricName: metric }]);
  const ours = [];
  for (let seed = 0; seed < 24; seed++) {
    const model = await make([stage, { ...params, seed }]).fit(training);
    ours.push(await evaluator.evaluate(model.transform(unseen)));
  }
  const mean = (numbers) => numbers.reduce((sum, number) => sum + number) / numbers.length;
  const variance = (numbers) => mean(numbers.map((number) => (number - mean(numbers)) ** 2));
  // Spark's few runs say little of the spread, so ours stands for both.
  const standardError = Math.sqrt(variance(ours) * (1 / ours.length + 1 / metrics.length));
  expect(new Set(ours).size).toBeGreaterThan(3);
  expect(Math.abs(mean(ours) - mean(metrics))).toBeLessThan(3 * standardError);
});
