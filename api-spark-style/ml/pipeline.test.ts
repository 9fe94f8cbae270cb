import { expect, test } from "@jest/globals";
import { inspect } from "node:util";
import { functions } from "../index.js";
import {
  Estimator,
  Evaluator,
  HashingTF,
  LinearRegression,
  LogisticRegression,
  Model,
  param,
  Pipeline,
  PipelineModel,
  StringIndexer,
  Tokenizer,
  Transformer,
  VectorAssembler,
  withParams,
} from "./index.js";
import { spark } from "./testing/recorded.js";

const documents = spark.createDataFrame([
  { text: "spark is fast", label: 1 },
  { text: "b d", label: 0 },
  { text: "Spark f g", label: 1 },
  { text: "slow b", label: 0 },
]);

function textStages() {
  const tokenizer = new Tokenizer({ inputCol: "text" });
  const hashingTF = new HashingTF({ inputCol: tokenizer.getOutputCol(), outputCol: "features" });
  return [tokenizer, hashingTF, new LogisticRegression({ regParam: 0.01 })];
}

test("a pipeline fits, nests, and mixes with SQL", async () => {
  const [tokenizer, hashingTF, lr] = textStages();
  const model = await new Pipeline({ stages: [new Pipeline({ stages: [tokenizer, hashingTF] }), lr] }).fit(documents);
  expect(model.stages[0]).toBeInstanceOf(PipelineModel);
  expect(inspect(model.stages[1])).toBe(`LogisticRegressionModel: uid=${lr.uid}, numClasses=2, numFeatures=262144`);
  expect([model.stages[1].getRegParam(), model.stages[1].parent.uid]).toEqual([0.01, lr.uid]);
  model
    .transform(spark.sql("SELECT explode(array('spark', 'b', 'fast spark')) AS text"))
    .createOrReplaceTempView("scored");
  expect(await spark.sql("SELECT text FROM scored WHERE prediction = 1").collectArrays()).toEqual([
    ["spark"],
    ["fast spark"],
  ]);
});

test("ParamMaps reach the stages, and leave them as they were", async () => {
  const [tokenizer, hashingTF, lr] = textStages();
  const pipeline = new Pipeline({ stages: [tokenizer, hashingTF, lr] });
  const models = await pipeline.fit(
    documents,
    [8, 64].map((size) => new Map([[hashingTF.numFeatures, size]])),
  );
  expect(models.map(({ stages }) => stages[2].numFeatures)).toEqual([8, 64]);
  expect(hashingTF.getNumFeatures()).toBe(262144);
  const strict = models[1].transform(documents, new Map([[lr.threshold, 1]]));
  expect((await strict.select("prediction").collectArrays()).flat()).toEqual([0, 0, 0, 0]);
  await expect(pipeline.fit(documents, { params: new Map([[new HashingTF().binary, true]]) })).rejects.toThrow(
    "does not belong to Pipeline_",
  );
});

test("a setter does not affect a transform or a fit that was called before it", async () => {
  const [tokenizer, hashingTF, lr] = textStages();
  const hashed = hashingTF.setNumFeatures(16).transform(tokenizer.transform(documents));
  const fitting = lr.fit(hashed);
  hashingTF.setNumFeatures(4);
  lr.setRegParam(9);
  expect([(await fitting).numFeatures, (await fitting).getRegParam()]).toEqual([16, 0.01]);
});

const columns = { inputCol: param.string("the column to read"), scale: param.double("a factor", 1) };

class CentreModel extends withParams(Model, columns) {
  mean = 0;
  _transform(dataset) {
    return dataset.withColumn("centred", functions.col(this.getInputCol()).minus(this.mean).multiply(this.getScale()));
  }
}

class Centre extends withParams(Estimator, columns) {
  async _fit(dataset, options) {
    const [[mean]] = await dataset.select(functions.avg(this.getInputCol())).collectArrays(options);
    return Object.assign(new CentreModel(), { mean });
  }
}

class Positive extends Transformer {
  #condition = "x > 0";
  _transform(dataset) {
    return dataset.filter(this.#condition);
  }
}

test("users' stages run among the built-in ones", async () => {
  const points = spark.createDataFrame([-9, 1, 2, 3].map((x) => ({ x, label: 10 * x })));
  const centre = new Centre({ inputCol: "x" });
  const stages = [
    new Positive(),
    centre,
    new VectorAssembler({ inputCols: ["centred"], outputCol: "features" }),
    new LinearRegression(),
  ];
  const model = await new Pipeline({ stages }).fit(points, new Map([[centre.scale, 2]]));
  expect([model.stages[3].intercept, model.stages[3].coefficients.get(0)]).toEqual([
    expect.closeTo(20, 9),
    expect.closeTo(5, 9),
  ]);

  class Rows extends Evaluator {
    _evaluate(dataset) {
      return dataset.count();
    }
  }
  expect(await new Rows().evaluate(model.transform(points))).toBe(3);
});

test("skipped rows are dropped after a limit, and even when only counting", async () => {
  const letters = spark.createDataFrame([..."xaxab"].map((letter) => ({ letter })));
  const model = await new StringIndexer({ inputCol: "letter", handleInvalid: "skip" }).fit(
    letters.filter("letter <> 'x'"),
  );
  expect(await model.transform(letters).count()).toBe(3);
  expect(await model.transform(letters.limit(3)).count()).toBe(1);
  expect(await model.transform(letters).limit(2).collectArrays()).toEqual([
    ["a", 0],
    ["a", 0],
  ]);
});

test("an aborted fit stops", async () => {
  const abort = new AbortController();
  const fitting = new Pipeline({ stages: textStages() }).fit(documents, {
    signal: abort.signal,
    onProgress: () => abort.abort(),
  });
  await expect(fitting).rejects.toMatchObject({ code: "ABORTED" });
});

test("misuse is named", async () => {
  expect(() => new Pipeline({ stages: [Tokenizer] })).toThrow(
    "stages[0]: wanted an Estimator or a Transformer, found a function.",
  );
  expect(() => new Tokenizer().transform([])).toThrow("Tokenizer.transform: wanted a DataFrame, found an array of 0.");
  await expect(new Pipeline().fit(documents)).rejects.toThrow("Pipeline: stages is not set.");
  await expect(new LogisticRegression().fit(documents, { regParam: 1 })).rejects.toThrow(
    'there is no option "regParam"',
  );
  await expect(new LogisticRegression().fit(documents, new Map([["regParam", 1]]))).rejects.toThrow(
    "wanted a Param as each key",
  );
  class Forgetful extends Estimator {
    _fit() {}
  }
  await expect(new Forgetful().fit(documents)).rejects.toThrow(
    "the result of _fit: wanted a Transformer, found undefined.",
  );
});
