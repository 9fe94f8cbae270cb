import { expect, test } from "@jest/globals";
import {
  Binarizer,
  HashingTF,
  IndexToString,
  OneHotEncoder,
  StringIndexer,
  StringIndexerModel,
  Tokenizer,
  VectorAssembler,
  VectorIndexer,
  Vectors,
} from "../index.js";
import { spark } from "../testing/recorded.js";

const trips = spark.createDataFrame([
  { vendor: "b", fare: 1, v: Vectors.dense(1) },
  { vendor: "a", fare: null, v: Vectors.dense(1, 2) },
  { vendor: "b", fare: 2.5, v: null },
]);

test("indexOf gives the indices of Spark 3, and of Spark 2 on request", () => {
  const hashingTF = new HashingTF();
  expect([..."abc"].map((term) => hashingTF.indexOf(term))).toEqual([107107, 148981, 74920]);
  hashingTF.legacyHash = true;
  expect([..."abc"].map((term) => hashingTF.indexOf(term))).toEqual([227410, 30913, 28698]);
});

test("an encoder transforms an indexed column without a fit", async () => {
  const indexed = (await new StringIndexer({ inputCol: "VENDOR", outputCol: "index" }).fit(trips)).transform(trips);
  const encoded = new OneHotEncoder()
    .setInputCol("index")
    .setOutputCol("hot")
    .transform(indexed.filter("vendor <> ''"));
  expect((await encoded.collect()).map(({ hot }) => hot.toArray())).toEqual([[1], [0], [1]]);
});

test("an indexer passes over a column that is absent", async () => {
  const model = StringIndexerModel.fromArraysOfLabels(
    [
      ["no", "yes"],
      ["a", "b"],
    ],
    {
      inputCols: ["tipped", "vendor"],
      outputCols: ["label", "__proto__"],
    },
  );
  const indexed = model.transform(trips.select("vendor"));
  expect(await indexed.columns()).toEqual(["vendor", "__proto__"]);
  expect(await indexed.collectArrays()).toEqual([
    ["b", 1],
    ["a", 0],
    ["b", 1],
  ]);
});

test("empty input gives empty output", async () => {
  const none = trips.limit(0);
  expect((await new StringIndexer({ inputCol: "vendor" }).fit(none)).labels).toEqual([]);
  expect(await new VectorAssembler({ inputCols: ["fare", "v"] }).transform(none).collect()).toEqual([]);
});

const ab = { inputCol: "vendor", outputCol: "index" };
test.each([
  [new Tokenizer({ inputCol: "vender" }), 'Tokenizer: there is no column "vender". Did you mean "vendor"?'],
  [new Tokenizer({ inputCol: "fare" }), "Tokenizer: column fare: wanted strings, found double. Cast it first."],
  [new Tokenizer({ inputCol: "vendor", outputCol: "Fare" }), 'the output column "Fare" already exists.'],
  [new HashingTF({ inputCol: "vendor" }), "found string. Split text with Tokenizer first."],
  [
    StringIndexerModel.fromLabels(["b"], ab),
    'StringIndexerModel: column vendor: wanted a label that fit saw, found "a". Set handleInvalid to "keep" or "skip".',
  ],
  [new IndexToString({ inputCol: "fare" }), "column fare has no labels in its metadata."],
  [new OneHotEncoder({ inputCol: "fare" }), "column fare does not say how many categories it has. Call fit first"],
  [new VectorAssembler({ inputCols: ["fare"] }), "VectorAssembler: column fare: wanted a number, found null."],
  [new VectorAssembler({ inputCols: ["vendor"] }), "wanted numbers, booleans or vectors, found string."],
  [new Binarizer({ inputCol: "fare", inputCols: ["fare"] }), "found inputCol with inputCols."],
  [
    new Binarizer({ inputCols: ["fare"], outputCols: [] }),
    "outputCols: wanted one for each of 1 input columns, found 0.",
  ],
  [
    new Binarizer({ inputCol: "fare", thresholds: [1, 2] }),
    "thresholds: wanted one for each of 1 input columns, found 2.",
  ],
])("a transform's error %#", (stage, message) => expect(stage.transform(trips).collect()).rejects.toThrow(message));

test.each([
  [new OneHotEncoder({ inputCol: "fare" }), trips, "wanted a category's index, a whole number from 0, found null."],
  [
    new VectorIndexer({ inputCol: "v" }),
    trips,
    "VectorIndexer: column v: wanted vectors of one size, found sizes 1 and 2.",
  ],
  [new VectorIndexer({ inputCol: "v" }), trips.limit(0), "VectorIndexer: wanted at least one row, found none."],
])("a fit's error %#", (stage, data, message) => expect(stage.fit(data)).rejects.toThrow(message));
