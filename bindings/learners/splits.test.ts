// The learners on data in many splits. Spark's answers for one split are checked through the facade.
import { expect, test } from "@jest/globals";
import { localCall } from "../contexts/local.js";
import { buildColumn } from "../frame/build-column.js";
import { SparseVector } from "../frame/vector.js";
import { selectColumns } from "../plan/plan.js";
import { findCategorySizes, findLabels, findVectorCategories } from "./features/categories.js";
import { fitLeastSquares } from "./linear/least-squares.js";
import { fitLogistic } from "./linear/logistic.js";
import { confusionOf } from "./metrics/classes.js";
import { regressionMetrics } from "./metrics/regression.js";
import { traceCurves } from "./metrics/score-curve.js";

let state = 7;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const [TWO, THREE, SCORE, FEATURES, WEIGHT] = [0, 1, 2, 3, 4];
const fields = ["two", "three", "score", "features", "weight"].map((name) => ({
  name,
  type: { kind: name === "features" ? "vector" : "float64" },
}));
const rows = Array.from({ length: 3000 }, () => {
  const values = [5 + random(), Math.ceil(random() * 3), random()];
  const score = values[0] - 5 + values[1] * values[2] + random();
  const features = new SparseVector(400, [0, 1 + Math.floor(random() * 9), 10 + Math.floor(random() * 390)], values);
  return [Number(score + random() > 2.5), Math.floor(score + random()) % 3, score, features, random()];
});

function columnsOf(positions, rowsInSplit, changes) {
  const blocks = [];
  for (let first = 0; first < rows.length; first += rowsInSplit) {
    const some = rows.slice(first, first + rowsInSplit);
    blocks.push({
      rows: some.length,
      columns: fields.map((field, at) =>
        buildColumn(
          field,
          some.map((row) => row[at]),
        ),
      ),
    });
  }
  return {
    plan: selectColumns({ kind: "memory", fields, blocks }, positions),
    where: "test",
    call: localCall(changes),
  };
}

function numbersIn(value) {
  if (typeof value !== "object") return typeof value === "function" ? [] : [Number(value)];
  return (value instanceof Map ? [...value] : Object.values(value)).flatMap(numbersIn);
}

const net = { regParam: 0.01, elasticNetParam: 0, fitIntercept: true, standardization: true, maxIter: 6, tol: 0 };

test.each([
  ["binomial", [TWO, FEATURES, WEIGHT], (columns) => fitLogistic(columns, { ...net, family: "auto" })],
  [
    "multinomial",
    [THREE, FEATURES],
    (columns) => fitLogistic(columns, { ...net, elasticNetParam: 0.5, family: "auto" }),
  ],
  ["normal equations", [SCORE, FEATURES, WEIGHT], (columns) => fitLeastSquares(columns, { ...net, solver: "normal" })],
  ["l-bfgs", [SCORE, FEATURES], (columns) => fitLeastSquares(columns, { ...net, solver: "l-bfgs" })],
  ["labels", [THREE, TWO], (columns) => findLabels(columns, "frequencyDesc")],
  ["category sizes", [THREE, TWO], findCategorySizes],
  ["vector categories", [FEATURES], (columns) => findVectorCategories(columns, 4)],
  ["curves", [SCORE, TWO, WEIGHT], (columns) => traceCurves(columns, 100)],
  ["confusion", [TWO, THREE, WEIGHT], confusionOf],
  ["regression errors", [SCORE, THREE, WEIGHT], (columns) => regressionMetrics(columns, false)],
])("%s: the same bits at any thread count, and the answer of one split", async (_, positions, learn) => {
  const serial = await learn(columnsOf(positions, 23, { threads: 1 }));
  expect(numbersIn(await learn(columnsOf(positions, 23, { threads: 5 })))).toEqual(numbersIn(serial));
  const whole = await learn(columnsOf(positions, rows.length));
  expect(numbersIn(serial)).toEqual(numbersIn(whole).map((number) => expect.closeTo(number, 9)));
});

test("curves that do not fit in memory come in pages, with the same areas", async () => {
  for (const numBins of [0, 100]) {
    const paged = await traceCurves(columnsOf([SCORE, TWO], 500, { memoryLimit: 1 }), numBins);
    expect(paged).toEqual(await traceCurves(columnsOf([SCORE, TWO], 500), numBins));
  }
});

test("instances that do not fit in memory give the same model", async () => {
  const fit = (changes) => fitLogistic(columnsOf([TWO, FEATURES], 500, changes), { ...net, family: "auto" });
  expect(await fit({ memoryLimit: 1 })).toEqual(await fit());
});

test("a malformed vector is an error", async () => {
  const columns = columnsOf([TWO, FEATURES], rows.length);
  columns.plan.input.blocks[0].columns[FEATURES].children[2].children[0].values[2] = 400;
  await expect(fitLogistic(columns, { ...net, family: "auto" })).rejects.toThrow("A sparse vector is malformed");
});

test.each([[[TWO, FEATURES]], [[THREE, FEATURES, WEIGHT]]])(
  "wide data gives the same model with its slots kept as without",
  async (positions) => {
    const columns = columnsOf(positions, rows.length);
    const wide = rows.map((_, row) => {
      const indices = [
        row % 7,
        ...Array.from({ length: 8 }, (_, part) => 10 + part * 9000 + Math.floor(random() * 9000)),
      ];
      return new SparseVector(
        1 << 18,
        indices,
        indices.map((index) => (row < 1500 ? 1 + (index % 255) : 300 * random())),
      );
    });
    columns.plan.input.blocks[0].columns[FEATURES] = buildColumn(fields[FEATURES], wide);
    const fit = (memoryLimit) =>
      fitLogistic({ ...columns, call: localCall({ memoryLimit }) }, { ...net, family: "auto" });
    const [kept, found] = [await fit(1e9), await fit(1e6)];
    expect(kept.form.features.length).toBeGreaterThan(16_384);
    expect(kept.form.features.join()).toBe(found.form.features.join());
    expect(kept.form.coefficients.every((value, at) => Math.abs(value - found.form.coefficients[at]) < 1e-9)).toBe(
      true,
    );
  },
);
