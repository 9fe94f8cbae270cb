import { afterAll, expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import * as ml from "../../api-spark-style/index.js";
import { sessions } from "../support/cluster.js";
import { scratchFolder } from "../support/scratch.js";

const { spark, here } = sessions(ml.SparkSession);
const scratch = scratchFolder();
afterAll(() => spark.stop());

const { trips } = JSON.parse(
  readFileSync(new URL("../../api-spark-style/ml/fixtures/tuning.json", import.meta.url), "utf8"),
);
const assembler = new ml.VectorAssembler({ inputCols: ["x", "y"], outputCol: "features" });
const schema = trips.columns.map((column) => column.join(" ")).join(", ");
const tripsIn = (session) => assembler.transform(session.createDataFrame(trips.rows, schema));
const evaluator = new ml.RegressionEvaluator({ labelCol: "tip" });
const closeTo = (numbers) => numbers.map((value) => expect.closeTo(value, 9));

test("cross-validation on a cluster has the embedded metrics, and its result is saved and then loaded embedded", async () => {
  const estimator = new ml.DecisionTreeRegressor({ labelCol: "tip", minInstancesPerNode: 10 });
  const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(estimator.maxDepth, [0, 2]).build();
  const tuner = new ml.CrossValidator({
    estimator,
    estimatorParamMaps,
    evaluator,
    numFolds: 2,
    foldCol: "half",
    parallelism: 2,
  });
  const [there, local] = [spark, here].map((session) =>
    tripsIn(session).withColumn("half", ml.functions.expr("fold % 2")),
  );
  const model = await tuner.fit(there);
  expect(model.avgMetrics).toEqual(closeTo((await tuner.fit(local)).avgMetrics));

  await model.save(scratch.path("model"));
  const loaded = await ml.CrossValidatorModel.load(scratch.path("model"));
  const predictions = async (own, data) =>
    (await own.transform(data).orderBy("x", "y").select("prediction").collectArrays()).flat();
  expect(await predictions(loaded, local)).toEqual(await predictions(model, there));
}, 600_000);

test("a stratified split on a cluster takes its share of each value", async () => {
  let counts;
  class Counts extends ml.Evaluator {
    async _evaluate(dataset) {
      return (counts = await dataset.groupBy("fold").count().orderBy("fold").collectArrays()).length;
    }
  }
  const estimator = new ml.Pipeline({ stages: [] });
  const options = { estimator, estimatorParamMaps: [new Map()], evaluator: new Counts(), stratifyCol: "fold" };
  await new ml.TrainValidationSplit({ ...options, seed: 2n ** 62n }).fit(tripsIn(spark));
  expect(counts).toEqual([0, 1, 2].map((fold) => [fold, 20]));
}, 600_000);
