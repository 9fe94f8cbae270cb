import { expect, test } from "@jest/globals";
import { LinearRegression, LogisticRegression, StringIndexerModel, Vectors } from "./index.js";
import { added, expectClose, fixture, frameOf, make, spark } from "./testing/recorded.js";

const { tables, cases } = fixture("linear");

async function plain(holder, name) {
  const value = typeof holder[name] === "function" ? holder[name]() : holder[name];
  if (value?.collectArrays) return value.collectArrays();
  return name === "coefficientMatrix" ? value.toArray() : value;
}

test.each(cases)("as in Spark: $name", async (recorded) => {
  const table = tables[recorded.train];
  const data = frameOf(table);
  const model = await make(recorded.stage).fit(data);
  for (const [name, value] of Object.entries(recorded.model)) expectClose(await plain(model, name), value, 1e-5, name);

  const { fields, rows } = await added(model.transform(data), table.columns.length);
  expect(fields).toEqual(recorded.fields);
  expectClose(rows.slice(0, 3), recorded.rows, 1e-5, "rows");
  expect(model.predict(table.rows[0][0])).toBe(rows[0].at(-1));

  const summary = await model.summary();
  for (const [name, value] of Object.entries(recorded.summary))
    expectClose(await plain(summary, name), value, 1e-5, name);
  // Every step of a fit that stops early is Spark's.
  if (recorded.history) expectClose(summary.objectiveHistory, recorded.history, 1e-9, "objectiveHistory");
});

const dense = frameOf(tables.dense);
const points = (...rows) => spark.createDataFrame(rows, "label double, features vector, w double");

test("a model scores one vector as transform does, and follows its setters", async () => {
  const model = await new LogisticRegression({ labelCol: "two" }).fit(dense);
  const [row] = await model.transform(dense).take(1);
  expect([model.predictRaw(row.features), model.predictProbability(row.features)]).toEqual([
    row.rawPrediction,
    row.probability,
  ]);
  expect([0, 1].map((threshold) => model.setThreshold(threshold).predict(row.features))).toEqual([1, 0]);
  model.setParams({ rawPredictionCol: "", probabilityCol: "", predictionCol: "class" });
  expect((await model.transform(dense).columns()).slice(-2)).toEqual(["w", "class"]);
  expect(model.predictProbability(row.features)).toEqual(row.probability);
  expect(() => model.predict(Vectors.dense(1))).toThrow("wanted a vector of size 5, found size 1.");
  expect(() => model.predict([1])).toThrow("wanted a vector, found an array of 1. Make one with Vectors.dense.");
});

test("evaluate describes other data", async () => {
  const model = await new LinearRegression().fit(points([1, Vectors.dense(0), 1], [3, Vectors.dense(1), 1]));
  const summary = await model.evaluate(points([8, Vectors.dense(2), 1], [3, Vectors.dense(3), 1]));
  expectClose(
    (await summary.residuals.collect()).map(({ residuals }) => residuals),
    [3, -4],
    1e-12,
  );
  expectClose([summary.meanSquaredError, summary.meanAbsoluteError], [12.5, 3.5], 1e-12);
  expect(summary.pValues).toBeUndefined();
});

test("collinear features share their effect, and have no standard errors", async () => {
  const model = await new LinearRegression().fit(points(...[1, 2, 4].map((x) => [1 + 4 * x, Vectors.dense(x, x), 1])));
  expectClose([...model.coefficients, model.intercept], [2, 2, 1], 1e-6);
  expect((await model.summary()).coefficientStandardErrors).toBeUndefined();
});

test("a feature far from zero keeps its digits", async () => {
  const far = points(...[0, 1, 2, 5].map((x) => [3 * x, Vectors.dense(1e9 + x), 1]));
  expectClose((await new LinearRegression().fit(far)).coefficients.get(0), 3, 1e-12);
});

test("the label's metadata says how many classes there are", async () => {
  const named = spark.createDataFrame(["a", "b"].map((name, x) => ({ name, features: Vectors.dense(x) })));
  const indexed = StringIndexerModel.fromLabels(["a", "b", "c"], { inputCol: "name", outputCol: "label" }).transform(
    named,
  );
  const model = await new LogisticRegression({ regParam: 0.1 }).fit(indexed);
  expect(model.numClasses).toBe(3);
  expect(() => model.coefficients).toThrow("a multinomial model has these for each class. Use coefficientMatrix.");
});

const x = Vectors.dense(1);
const sound = [
  [0, x, 1],
  [1, Vectors.dense(2), 1],
  [2, x, 1],
];
test.each([
  [{}, [], "LogisticRegression: wanted at least one row, found none."],
  [{}, [[null, x, 1]], "LogisticRegression: column label: wanted a finite number, found null."],
  [{}, [[-1, x, 1]], "column label: wanted a class, a whole number from 0 to 1048575, found -1.0."],
  [{}, [[0, null, 1]], "column features: wanted a vector, found null."],
  [{}, [[0, Vectors.sparse(9, [7], [NaN]), 1]], "column features: wanted finite numbers, found NaN at index 7."],
  [{ weightCol: "w" }, [[0, x, -1]], "column w: wanted a finite weight of at least 0, found -1.0."],
  [{ weightCol: "w" }, [[0, x, 0]], "wanted at least one row with a positive weight, found none."],
  [{ featuresCol: "w" }, sound, "column w: wanted vectors, found double. Make one with VectorAssembler."],
  [{ family: "binomial" }, sound, "wanted at most 2 classes for the binomial family, found 3."],
  [{ thresholds: [1, 1] }, sound, "thresholds: wanted one for each of 3 classes, found 2."],
  [{ lowerBoundsOnIntercepts: x }, sound, "LogisticRegression: lowerBoundsOnIntercepts is not supported."],
  [{ aggregationDepth: 3 }, sound, "aggregationDepth of 3 is not supported. It only tunes Spark's own engine"],
])("a logistic fit's error %#", (options, rows, message) => {
  return expect(new LogisticRegression(options).fit(points(...rows))).rejects.toThrow(message);
});

test.each([
  [{ loss: "huber" }, sound, 'LinearRegression: loss of "huber" is not supported.'],
  [
    { solver: "normal" },
    [0, 1].map((y) => [y, Vectors.sparse(5000, [y], [1]), 1]),
    "at most 4096 features for the normal",
  ],
  [
    { fitIntercept: false, regParam: 1 },
    [[2, x, 1]],
    "wanted labels that vary, to scale the penalty by, found only 2.",
  ],
])("a linear fit's error %#", (options, rows, message) => {
  return expect(new LinearRegression(options).fit(points(...rows))).rejects.toThrow(message);
});

test("without a feature that varies, a model is its intercept", async () => {
  const flat = points([0, x, 1], [1, x, 1], [1, x, 1], [1, x, 1]);
  const estimators = [new LinearRegression(), new LinearRegression({ solver: "l-bfgs" }), new LogisticRegression()];
  const models = await Promise.all(estimators.map((estimator) => estimator.fit(flat)));
  expectClose(
    models.map(({ intercept }) => intercept),
    [0.75, 0.75, Math.log(3)],
    1e-12,
  );
  expect(models.map(({ coefficients }) => coefficients.toArray())).toEqual([[0], [0], [0]]);
});
