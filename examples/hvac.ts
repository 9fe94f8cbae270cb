// Azure HDInsight's first Spark ML tutorial: from an HVAC system's id and age, predict whether its building runs hot.
// Usage: node dist/examples/hvac.js [HVAC.csv]
// With SPARK_REMOTE set it runs on that cluster. Give it a URL such as hdfs:///HVAC.csv, unless the cluster is local.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import {
  closure,
  HashingTF,
  LogisticRegression,
  Pipeline,
  Row,
  SparkSession,
  Tokenizer,
  type Vector,
} from "../api-spark-style/index.js";
import { writeReadings } from "./data/hvac-readings.js";

function generatedFile(): string {
  console.log("No file was given, so these readings are generated. They only look like the tutorial's HVAC.csv.\n");
  const folder = mkdtempSync(join(tmpdir(), "blockfit-hvac-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return writeReadings(folder);
}

const spark = SparkSession.builder.getOrCreate();
const sc = spark.sparkContext;

// 1. Load the readings. A building is hot when its actual temperature is above its target.
// On a cluster these functions run on the executors, so `closure` hands them what they need from here.
const LabeledDocument = Row("BuildingID", "SystemInfo", "label");
const training = sc
  .textFile(process.argv[2] ?? generatedFile())
  .filter((line) => !line.includes("Date"))
  .map(
    closure({ LabeledDocument }, (line: string, { LabeledDocument }) => {
      const [, , target, actual, system, age, building] = line.split(",");
      return LabeledDocument(building, `${system} ${age}`, Number(actual) > Number(target) ? 1 : 0);
    }),
  )
  .toDF();

// 2. Configure the pipeline: words, their hashed counts, and a logistic regression.
const tokenizer = new Tokenizer({ inputCol: "SystemInfo", outputCol: "words" });
const hashingTF = new HashingTF({ inputCol: tokenizer.getOutputCol(), outputCol: "features" });
const lr = new LogisticRegression({ maxIter: 10, regParam: 0.01 });
const pipeline = new Pipeline({ stages: [tokenizer, hashingTF, lr] });

// 3. Fit it, and look at the training data.
const model = await pipeline.fit(training);
await training.show();

// 4. Predict for six systems, each given as its id and its age.
const Document = Row("id", "SystemInfo");
const test = sc
  .parallelize(["20 25", "4 15", "16 9", "9 22", "17 10", "7 22"].map((info, at) => [BigInt(at + 1), info]))
  .map(closure({ Document }, (values: unknown[], { Document }) => Document(...values)))
  .toDF();
const selected = model.transform(test).select("SystemInfo", "prediction", "probability");
export const predictions = await selected.collect<{ SystemInfo: string; prediction: number; probability: Vector }>();
for (const row of predictions) console.log(inspect(row, { breakLength: Infinity }));
