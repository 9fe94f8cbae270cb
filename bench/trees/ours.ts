import { readFileSync } from "node:fs";
import {
  BinaryClassificationEvaluator,
  type DataFrame,
  type GBTClassificationModel,
  GBTClassifier,
  RandomForestClassifier,
  SparkSession,
  type Transformer,
  VectorAssembler,
} from "../../api-spark-style/index.js";
import { serve } from "../harness/worker.js";
import { ALL_ROWS, TRAINING_ROWS } from "./data.js";

async function load(file: string, first: number, end: number): Promise<DataFrame> {
  const numbers = new Float64Array(readFileSync(file).buffer);
  const inputCols = Array.from({ length: numbers.length / ALL_ROWS - 1 }, (_, at) => `x${at}`);
  const columns = [...inputCols, "label"].map(
    (name, at) => [name, numbers.subarray(at * ALL_ROWS + first, at * ALL_ROWS + end)] as const,
  );
  const frame = SparkSession.builder.getOrCreate().createDataFrame(Object.fromEntries(columns));
  const rows = new VectorAssembler({ inputCols, outputCol: "features" })
    .transform(frame)
    .select("label", "features")
    .cache();
  await rows.count();
  return rows;
}

// The first round, which is not timed, fills these.
let training: Promise<DataFrame> | undefined;
let booster: Promise<GBTClassificationModel> | undefined;

function trainingRows(file: string): Promise<DataFrame> {
  return (training ??= load(file, 0, TRAINING_ROWS));
}

async function boost(file: string, maxBins: number): Promise<GBTClassificationModel> {
  return new GBTClassifier({ maxIter: 100, maxDepth: 5, maxBins }).fit(await trainingRows(file));
}

function testArea(model: Transformer, file: string): () => Promise<number> {
  return async () =>
    new BinaryClassificationEvaluator().evaluate(model.transform(await load(file, TRAINING_ROWS, ALL_ROWS)));
}

await serve({
  boost: async (file, bins) => testArea(await boost(file, Number(bins)), file),
  async forest(file) {
    return testArea(
      await new RandomForestClassifier({ numTrees: 20, maxDepth: 10 }).fit(await trainingRows(file)),
      file,
    );
  },
  async predict(file) {
    const model = (await (booster ??= boost(file, 32))).setRawPredictionCol("").setPredictionCol("");
    const scored = model
      .transform(await trainingRows(file))
      .select("label", "probability")
      .cache();
    await scored.count();
    scored.unpersist();
    return () => new BinaryClassificationEvaluator({ rawPredictionCol: "probability" }).evaluate(scored);
  },
});
