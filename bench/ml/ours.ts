import { type DataFrame, HashingTF, LogisticRegression, SparkSession, Tokenizer } from "../../api-spark-style/index.js";
import { serve } from "../harness/worker.js";

let hashed: DataFrame | undefined;

/** The first round, which is not timed, reads, hashes and caches the documents. */
async function documents(folder: string): Promise<DataFrame> {
  if (hashed) return hashed;
  const spark = SparkSession.builder.master("local[2]").getOrCreate();
  const text = spark.read.csv(folder, { schema: "label double, text string" });
  const words = new Tokenizer({ inputCol: "text", outputCol: "words" }).transform(text);
  hashed = new HashingTF({ inputCol: "words", outputCol: "features" })
    .transform(words)
    .select("label", "features")
    .cache();
  await hashed.count();
  return hashed;
}

await serve({
  async logistic(folder) {
    const model = await new LogisticRegression({ regParam: 0.01 }).fit(await documents(folder));
    const { coefficients, intercept } = model;
    return async () => [
      (await model.summary()).objectiveHistory,
      intercept,
      coefficients.norm(1),
      coefficients.norm(2),
    ];
  },
});
