import { anInteger, arrayOf, invalidArgument } from "../../../../bindings/support/check.js";
import { HashingTF } from "../../feature/hashing-tf.js";
import { OneHotEncoder, OneHotEncoderModel, StatelessOneHotEncoder } from "../../feature/one-hot-encoder.js";
import { StringIndexerModel } from "../../feature/string-indexer.js";
import { VectorIndexerModel } from "../../feature/vector-indexer.js";
import { format, oneRow, SPARK_2, type StageFormat } from "../format.js";

const LABELS = "labelsArray array<array<string>>";

/** A feature's values, in the order of their indices. */
function categoriesOf(feature: number, indices: ReadonlyMap<number, number>): number[] {
  const sorted = [...indices].sort(([, a], [, b]) => a - b);
  const stray = sorted.find(([, index], at) => index !== at);
  if (stray) throw invalidArgument(`categoryMaps: feature ${feature}`, "each index from 0 once", stray[1]);
  return sorted.map(([value]) => value);
}

export const featureFormats: readonly StageFormat[] = [
  // Spark, too, chooses the hash by the version that is saved.
  format(HashingTF, {
    save: ({ legacyHash }) => ({ sparkVersion: legacyHash ? SPARK_2 : undefined }),
    load: ({ major }) => Object.assign(new HashingTF(), { legacyHash: major < 3 }),
  }),

  format(StringIndexerModel, {
    tables: ["data"],
    save: ({ labelsArray }) => ({ tables: { data: { schema: LABELS, rows: [{ labelsArray }] } } }),
    load(saved) {
      const data = saved.table("data");
      return data.has("labels")
        ? new StringIndexerModel([data.row<{ labels: string[] }>("labels array<string>").labels])
        : new StringIndexerModel(data.row<{ labelsArray: string[][] }>(LABELS).labelsArray);
    },
  }),

  // It shares its name with the estimator, which is what loads. A PipelineModel converts that.
  format(StatelessOneHotEncoder, { save: () => ({ sparkVersion: SPARK_2 }), load: () => new StatelessOneHotEncoder() }),

  format(OneHotEncoder, {
    aliases: ["org.apache.spark.ml.feature.OneHotEncoderEstimator"],
    save: () => ({}),
    load: () => new OneHotEncoder(),
  }),

  oneRow(OneHotEncoderModel, {
    schema: "categorySizes array<int>",
    save: ({ categorySizes }) => ({ categorySizes }),
    load({ categorySizes }) {
      arrayOf(anInteger(0))(categorySizes, "categorySizes");
      return new OneHotEncoderModel(categorySizes);
    },
  }),

  oneRow(VectorIndexerModel, {
    schema: "numFeatures int, categoryMaps map<int, map<double, int>>",
    save: ({ numFeatures, categoryMaps }) => ({ numFeatures, categoryMaps }),
    load({ numFeatures, categoryMaps }) {
      anInteger(0)(numFeatures, "numFeatures");
      const features = [...categoryMaps.keys()].sort((a, b) => a - b);
      arrayOf(anInteger(0, numFeatures - 1))(features, "categoryMaps: features");
      const categories = new Map(features.map((at) => [at, categoriesOf(at, categoryMaps.get(at)!)]));
      return new VectorIndexerModel({ numFeatures, categories });
    },
  }),
];
