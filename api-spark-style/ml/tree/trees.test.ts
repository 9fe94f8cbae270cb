import { expect, test } from "@jest/globals";
import { functions } from "../../index.js";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  GBTClassifier,
  GBTRegressor,
  HashingTF,
  Pipeline,
  RandomForestClassifier,
  RandomForestRegressor,
  StringIndexer,
  Tokenizer,
  VectorAssembler,
  Vectors,
} from "../index.js";
import { spark } from "../testing/recorded.js";
import { treeRows } from "../testing/tree-rows.js";

const rows = treeRows(500);
const point = Vectors.dense(0.5, 2, 0, 0.5, 1, 3, 1);

function table(...pairs) {
  return spark.createDataFrame(
    pairs.map(([label, values]) => [label, values && Vectors.dense(values)]),
    "label double, features vector",
  );
}

test("one vector gets what transform gives, and an ensemble is made of its trees", async () => {
  const forest = await new RandomForestClassifier({ labelCol: "kind", numTrees: 4, leafCol: "leaf" }).fit(rows);
  const [row] = await forest.transform(table([0, point.toArray()])).collect();
  expect([
    forest.predict(point),
    forest.predictRaw(point),
    forest.predictProbability(point),
    forest.predictLeaf(point),
  ]).toEqual([row.prediction, row.rawPrediction, row.probability, row.leaf]);
  expect(forest.trees.map((tree) => tree.predictLeaf(point))).toEqual(row.leaf.toArray());
  expect(forest.trees.reduce((sum, tree) => sum + tree.predictProbability(point).get(2), 0)).toBeCloseTo(
    row.rawPrediction.get(2),
    12,
  );
  expect(forest.predict(point.toSparse())).toBe(row.prediction);

  const boosted = await new GBTRegressor({ labelCol: "amount", maxIter: 3, maxDepth: 2 }).fit(rows);
  const steps = boosted.trees.map((tree, at) => tree.predict(point) * boosted.treeWeights[at]);
  expect(steps[0] + steps[1] + steps[2]).toBe(boosted.predict(point));
  expect(boosted.trees.map((tree) => [tree.depth, tree.getMaxDepth()])).toEqual(new Array(3).fill([2, 2]));
});

test("importances go by the assembled columns' names, the largest first", async () => {
  const model = await new DecisionTreeRegressor({ labelCol: "amount", maxDepth: 3 }).fit(rows);
  const named = Object.entries(model.featureImportancesByName);
  expect(named.map(([, share]) => share)).toEqual(model.featureImportances.toArray().sort((a, b) => b - a));
  expect(model.featureImportancesByName).toMatchObject({ smooth: model.featureImportances.get(0), noise: 0 });
  const plain = await new DecisionTreeRegressor().fit(table([0, [5, 0]], [1, [5, 1]]));
  expect(plain.featureImportancesByName).toEqual({ features_1: 1 });
});

test("a forest classifier has a summary", async () => {
  const model = await new RandomForestClassifier({ labelCol: "yes", probabilityCol: "" }).fit(rows);
  const summary = await model.summary();
  const right = await model.transform(rows).filter("prediction = yes").count();
  expect([model.hasSummary, summary.accuracy, summary.totalIterations]).toEqual([true, right / 500, 0]);
  expect(summary.areaUnderROC).toBeGreaterThan(0.9);
});

test("a pipeline with indexed strings and hashed words", async () => {
  const documents = spark.createDataFrame(
    Array.from({ length: 60 }, (_, at) => ({
      text: `w${at} ${at % 2 ? "good" : "bad"}`,
      city: "abc"[at % 3],
      label: Number(at % 2 === 1 || at % 3 === 1),
    })),
  );
  const stages = [
    new Tokenizer({ inputCol: "text", outputCol: "words" }),
    new HashingTF({ inputCol: "words", outputCol: "counts", numFeatures: 4096 }),
    new StringIndexer({ inputCol: "city", outputCol: "place" }),
    new VectorAssembler({ inputCols: ["place", "counts"], outputCol: "features" }),
    new DecisionTreeClassifier(),
  ];
  const model = await new Pipeline({ stages }).fit(documents);
  expect(await model.transform(documents).filter("prediction = label").count()).toBe(60);
  expect(model.stages[4].toDebugString).toContain("If (feature 0 in {0.0,2.0})");
});

test("fits share binned data, and each may hold a fold out", async () => {
  const folded = rows.withColumn("fold", functions.col("flag").cast("int"));
  const forest = new RandomForestRegressor({ labelCol: "amount", numTrees: 2, bootstrap: false });
  const deeper = forest.copy(new Map([[forest.maxDepth, 7]]));
  expect([deeper.binningKey, forest.copy().setMaxBins(64).binningKey].map((key) => key === forest.binningKey)).toEqual([
    true,
    false,
  ]);
  const [whole, part] = await forest.withBinned(folded, { foldCol: "fold" }, (data) =>
    Promise.all([deeper.fitBinned(data), forest.fitBinned(data, 1)]),
  );
  expect(whole.toDebugString).toBe((await deeper.fit(rows)).toDebugString);
  expect(part.forest.rows[0]).toBe(await rows.filter("flag = 0").count());
});

test("constant features, one class and one row give a leaf", async () => {
  const leaf = await new RandomForestClassifier({ bootstrap: false, numTrees: 2 }).fit(table([0, [1, 0]], [0, [1, 0]]));
  expect([leaf.numClasses, leaf.totalNumNodes, leaf.featureImportances.numNonzeros()]).toEqual([1, 2, 0]);
  expect((await new GBTRegressor().fit(table([2.5, [1]]))).predict(Vectors.dense(7))).toBe(2.5);
});

const two = table([0, [0]], [1, [1]]);

test.each([
  [() => new DecisionTreeClassifier({ maxDepth: 31 }), "maxDepth: wanted a whole number from 0 to 30, found 31."],
  [() => new RandomForestRegressor({ featureSubsetStrategy: "1.5" }), 'a fraction ("0.5"), found "1.5".'],
  [() => new GBTRegressor({ seed: 0.5 }), "seed: wanted a whole number of 64 bits, found 0.5."],
  [() => new GBTRegressor({ cacheNodeIds: true }).fit(two), "GBTRegressor: cacheNodeIds of true is not supported."],
  [
    () => new DecisionTreeClassifier().fit(two.limit(0)),
    "DecisionTreeClassifier: wanted at least one row, found none.",
  ],
  [
    () => new DecisionTreeClassifier().fit(table([0.5, [1]])),
    "column label: wanted a class index (0, 1, 2 and so on), found 0.5.",
  ],
  [
    () => new DecisionTreeClassifier().fit(table([100, [1]])),
    "wanted labels below 100, found the label 100. Index the labels",
  ],
  [
    () => new DecisionTreeRegressor().fit(table([null, [1]])),
    "column label: wanted a finite label within 1e100, found null.",
  ],
  [
    () => new DecisionTreeRegressor().fit(table([1, [1, NaN]])),
    "column features: wanted finite features, found NaN at index 1.",
  ],
  [() => new DecisionTreeRegressor().fit(table([1, null])), "column features: wanted a vector, found null."],
  [
    () => new DecisionTreeRegressor().fit(table([1, [1]], [1, [1, 2]])),
    "wanted vectors of one size, found sizes 1 and 2.",
  ],
  [
    () => new DecisionTreeRegressor({ weightCol: "smooth", labelCol: "yes" }).fit(rows),
    "column smooth: wanted a weight from 0 to 1e100, found -1.9",
  ],
  [
    () => new DecisionTreeRegressor({ weightCol: "label" }).fit(table([0, [1]])),
    "wanted at least one row with a positive weight, found none.",
  ],
  [
    () => new GBTClassifier({ labelCol: "kind" }).fit(rows),
    "GBTClassifier: wanted labels 0 and 1, found the label 2. For more classes",
  ],
  [
    () => new GBTClassifier({ labelCol: "yes", validationIndicatorCol: "flag" }).fit(rows),
    "column flag: wanted booleans, found double.",
  ],
  [
    () => new GBTClassifier({ labelCol: "yes", validationIndicatorCol: "aside" }).fit(rows.filter("not aside")),
    "wanted at least one row for validation",
  ],
  [
    () => new GBTClassifier({ thresholds: [1, 1, 1] }).fit(two),
    "thresholds: wanted one for each of 2 classes, found 3.",
  ],
  [
    () => new DecisionTreeRegressor({ labelCol: "yes", maxBins: 8 }).fit(rows),
    "wanted no more categories than maxBins (8), found 12 for feature 5. Raise maxBins to 12, or drop that feature.",
  ],
  [
    () => {
      const metadata = { ml_attr: { num_attrs: 1, attrs: { binary: [{ idx: 0 }] } } };
      return new DecisionTreeRegressor().fit(
        table([0, [0]], [1, [2]]).select("label", functions.col("features").alias("features", { metadata })),
      );
    },
    "column features: wanted a category from 0 to 1 at index 0, found 2.0.",
  ],
  [async () => (await new DecisionTreeRegressor().fit(two)).predict(point), "wanted a vector of size 1, found size 7."],
])("refuses with a clear message: %#", async (attempt, message) => {
  await expect(async () => attempt()).rejects.toThrow(message);
});
