import { expect, jest, test } from "@jest/globals";
import * as ml from "../index.js";
import { build, expectAdds } from "../testing/recipes.js";
import { expectClose, fixture, frameOf, spark } from "../testing/recorded.js";
import { TreeEstimator } from "../tree/estimator.js";

const recorded = fixture("tuning");
const trips = frameOf(recorded.trips);
const assembler = new ml.VectorAssembler({ inputCols: ["x", "y"], outputCol: "features" });
const features = assembler.transform(trips).cache();
const evaluator = new ml.RegressionEvaluator({ labelCol: "tip" });
const lr = new ml.LinearRegression({ labelCol: "tip" });
const estimatorParamMaps = new ml.ParamGridBuilder().addGrid(lr.regParam, [5, 0.01, 1]).build();
const setup = { estimator: lr, evaluator, estimatorParamMaps };

test.each(recorded.cases)("$name: cross-validation over given folds has Spark's metrics and model", async (spark) => {
  const model = await build(spark.recipe).fit(trips);
  expectClose(model.avgMetrics, spark.avgMetrics, 1e-9);
  expectClose(model.stdMetrics, spark.stdMetrics, 1e-9);
  await expectAdds(model, trips.limit(5), spark.added, 1e-9);
});

test("a grid has every combination, the last parameter changing fastest", () => {
  const builder = new ml.ParamGridBuilder().baseOn([lr.maxIter, 3], new Map([[lr.tol, 0.1]]));
  const grid = builder
    .addGrid(lr.regParam, new Set([1, 2]))
    .addGrid(lr.fitIntercept)
    .build();
  expect(grid.map((map) => [...map].map(([{ name }, value]) => `${name}=${value}`).join(" "))).toEqual([
    "maxIter=3 tol=0.1 regParam=1 fitIntercept=true",
    "maxIter=3 tol=0.1 regParam=1 fitIntercept=false",
    "maxIter=3 tol=0.1 regParam=2 fitIntercept=true",
    "maxIter=3 tol=0.1 regParam=2 fitIntercept=false",
  ]);
  expect(new ml.ParamGridBuilder().build()).toEqual([new Map()]);
  expect(() => builder.addGrid(lr.regParam)).toThrow(
    "regParam: wanted an array of one or more values, found undefined.",
  );
  expect(() => builder.addGrid(lr.regParam, [-1])).toThrow("addGrid: regParam: wanted a finite number of at least 0");
  expect(() => builder.addGrid("regParam", [1])).toThrow('wanted a Param, such as lr.regParam, found "regParam".');
});

/** An estimator that notes the rows it is fitted on, and an evaluator that notes those it is shown. */
function spies() {
  const seen = { fitted: [], scored: [] };
  class Same extends ml.Model {
    _transform(dataset) {
      return dataset;
    }
  }
  class Fits extends ml.Estimator {
    async _fit(dataset) {
      seen.fitted.push(await dataset.collect());
      return new Same();
    }
  }
  class Scores extends ml.Evaluator {
    async _evaluate(dataset) {
      return seen.scored.push(await dataset.collect());
    }
  }
  return { seen, setup: { estimator: new Fits(), evaluator: new Scores(), estimatorParamMaps: [new Map()] } };
}

const rare = spark.createDataFrame(
  Array.from({ length: 200 }, (_, id) => ({ id, "a.label": id % 17 === 0 ? "y" : "n" })),
);
const ids = (rows) => rows.map(({ id }) => id).sort((a, b) => a - b);
const positives = (rows) => rows.filter((row) => row["a.label"] === "y").length;

test("random folds part the rows, follow the seed, and add no column", async () => {
  const foldsFor = async (seed) => {
    const { seen, setup } = spies();
    await new ml.CrossValidator({ ...setup, seed }).fit(rare);
    expect(ids(seen.scored.flat())).toEqual([...Array(200).keys()]);
    seen.scored.forEach((rows, fold) => expect(ids([...rows, ...seen.fitted[fold]])).toEqual(ids(seen.fitted[3])));
    expect(Object.keys(seen.fitted[0][0])).toEqual(["id", "a.label"]);
    return seen.scored.map(ids);
  };
  const first = await foldsFor(2n ** 62n);
  expect(await foldsFor(2n ** 62n)).toEqual(first);
  expect(await foldsFor(2n ** 62n + 1n)).not.toEqual(first);
});

test("stratified splits get their share of a rare label", async () => {
  const [folds, split] = [spies(), spies()];
  await new ml.CrossValidator({ ...folds.setup, numFolds: 4, stratifyCol: "a.label" }).fit(rare);
  expect(folds.seen.scored.map((rows) => [rows.length, positives(rows)])).toEqual(Array(4).fill([50, 3]));
  await new ml.TrainValidationSplit({ ...split.setup, stratifyCol: "a.label" }).fit(rare);
  expect([split.seen.fitted[0], split.seen.scored[0]].map((rows) => [rows.length, positives(rows)])).toEqual([
    [150, 9],
    [50, 3],
  ]);
});

test("a split keeps the best candidate, fitted on all rows, at any parallelism", async () => {
  const tuner = new ml.TrainValidationSplit({ ...setup, collectSubModels: true });
  const [model, parallel] = [await tuner.fit(features), await tuner.fit(features, new Map([[tuner.parallelism, 3]]))];
  expect(parallel.validationMetrics).toEqual(model.validationMetrics);
  expect(model.validationMetrics[1]).toBe(Math.min(...model.validationMetrics));
  expect(model.subModels.map((sub) => sub.getRegParam())).toEqual([5, 0.01, 1]);
  expect(model.bestModel.coefficients).toEqual((await lr.fit(features, estimatorParamMaps[1])).coefficients);
  expect(await model.transform(features, new Map([[lr.predictionCol, "guess"]])).columns()).toContain("guess");
  expect([features.is_cached, model.uid, model.getTrainRatio()]).toEqual([true, tuner.uid, 0.75]);
});

test("what candidates share is prepared once for each fold", async () => {
  const indexer = new ml.StringIndexer({ inputCol: "zone", outputCol: "index" });
  const rf = new ml.RandomForestRegressor({ labelCol: "tip", numTrees: 3 });
  const estimator = new ml.Pipeline({ stages: [indexer, assembler, rf] });
  const grid = new ml.ParamGridBuilder().addGrid(rf.maxDepth, [1, 2, 3]).addGrid(rf.bootstrap).build();
  const [indexing, binning] = [
    jest.spyOn(ml.StringIndexer.prototype, "_fit"),
    jest.spyOn(TreeEstimator.prototype, "withBinned"),
  ];
  const options = { estimator, evaluator, estimatorParamMaps: grid, foldCol: "fold", collectSubModels: true };
  const { subModels } = await new ml.CrossValidator({ ...options, parallelism: 2 }).fit(trips);
  // The fourth is for the best model.
  expect([indexing.mock.calls.length, binning.mock.calls.length]).toEqual([4, 4]);
  jest.restoreAllMocks();
  const alone = await estimator.fit(trips.filter("fold != 2"), grid[4]);
  expect(subModels[2][4].stages[2].toDebugString).toBe(alone.stages[2].toDebugString);
});

test("a grid may choose among a pipeline's stages", async () => {
  const [pipeline, tree] = [new ml.Pipeline(), new ml.DecisionTreeRegressor({ labelCol: "tip" })];
  const grid = [
    new Map().set(pipeline.stages, [assembler, tree]).set(tree.maxDepth, 0),
    new Map().set(pipeline.stages, [assembler, lr]),
  ];
  const model = await new ml.TrainValidationSplit({ estimator: pipeline, evaluator, estimatorParamMaps: grid }).fit(
    trips,
  );
  expect(model.bestModel.stages[1]).toBeInstanceOf(ml.LinearRegressionModel);
});

test("a candidate that scores NaN does not win", async () => {
  const metrics = [NaN, 2, 1];
  class Listed extends ml.Evaluator {
    _evaluate() {
      return metrics.shift() ?? NaN;
    }
  }
  const tuner = new ml.TrainValidationSplit({ ...setup, evaluator: new Listed() });
  expect((await tuner.fit(features)).bestModel.getRegParam()).toBe(0.01);
  await expect(tuner.fit(features)).rejects.toThrow("wanted a metric to compare, found NaN for every candidate.");
});

test.each([
  [
    { foldCol: "fold", numFolds: 2 },
    "column fold: wanted the number of a fold, found 2. Each row needs a fold from 0 to 1",
  ],
  [{ foldCol: "fold", numFolds: 4 }, "column fold: wanted rows in fold 3, found none."],
  [{ foldCol: "zone" }, 'wanted the number of a fold, found "'],
  [{ foldCol: "fould" }, "fould"],
  [{ foldCol: "fold", stratifyCol: "label" }, "CrossValidator: wanted foldCol or stratifyCol, found both."],
  [{ estimatorParamMaps: [] }, "estimatorParamMaps: wanted one or more ParamMaps, found an array of 0."],
  [{ estimatorParamMaps: [new Map([[new ml.LinearRegression().tol, 1]])] }, "does not belong to LinearRegression_"],
  [{ evaluator: undefined }, "CrossValidator: evaluator is not set."],
  [{ evaluator: new ml.RegressionEvaluator({ labelCol: "tips" }) }, 'Did you mean "tip"?'],
])("bad settings %#", async (options, message) => {
  await expect(new ml.CrossValidator({ ...setup, ...options }).fit(features)).rejects.toThrow(message);
});

test("a split needs rows on both sides, and can be cancelled", async () => {
  const tuner = new ml.TrainValidationSplit(setup);
  await expect(tuner.fit(features, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "ABORTED" });
  await expect(tuner.setTrainRatio(1).fit(features)).rejects.toThrow("wanted rows for validation, found none.");
});
