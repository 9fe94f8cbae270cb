// The RDD-based API in a remote session, against the answers recorded from Spark's own.
import { afterAll, expect, test } from "@jest/globals";
import { closure, SparkSession } from "../../api-spark-style/index.js";
import { expectClose } from "../../api-spark-style/ml/testing/recorded.js";
import { GradientBoostedTrees, LabeledPoint, MLUtils, RegressionMetrics } from "../../api-spark-style/mllib/index.js";
import { recorded, rows, testRows } from "../../api-spark-style/mllib/testing/points.js";
import { testRemote } from "../support/cluster.js";

const spark = SparkSession.builder.remote(testRemote()).create();
const sc = spark.sparkContext;
afterAll(() => spark.stop());

test("points that executors make train a model, which predicts there", async () => {
  const { options, predictions } = recorded.cases.find(({ name }) => name === "GradientBoostedTrees.trainRegressor");
  const toPoint = closure({ LabeledPoint }, (row, { LabeledPoint }) => new LabeledPoint(row.amount, row.x));
  const model = await GradientBoostedTrees.trainRegressor(sc.parallelize(rows(600, 1)).map(toPoint), options);
  expectClose(await model.predict(sc.parallelize(testRows.map(({ x }) => x))).collect(), predictions, 1e-9);
});

test("metrics read the executors' pairs", async () => {
  const metrics = new RegressionMetrics(sc.parallelize(rows(60, 3)).map(({ x, amount }) => [x[0], amount]));
  expectClose(await metrics.r2(), recorded.metrics[0].regression.r2, 1e-12);
});

test("a fold's two parts share out the items", async () => {
  const [training, validation] = MLUtils.kFold(sc.parallelize(Array(40).keys(), 3), 3, 1234)[0];
  expect([await training.collect(), await validation.collect()]).toEqual(recorded.folds[0].splits[0]);
});
