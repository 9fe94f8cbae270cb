// Indexes, encodes, samples and splits the trips, and gives them the forms that the models take.
import {
  Binarizer,
  closure,
  type DataFrame,
  OneHotEncoder,
  type RDD,
  StringIndexer,
  udf,
  VectorAssembler,
  VectorIndexer,
} from "../../api-spark-style/index.js";
import { type CategoricalFeaturesInfo, LabeledPoint } from "../../api-spark-style/mllib/index.js";
import { CATEGORICAL_FEATURES, NUMERIC_FEATURES } from "./columns.js";

const SEED = 1234;

export interface Split<Data = DataFrame> {
  readonly train: Data;
  readonly test: Data;
}

export interface Prepared {
  /** With a column `rand` for choosing folds, and `features` with categories one-hot encoded. */
  readonly oneHot: Split;
  /** Has `label`, and `featuresCat` with categories indexed and marked as such. `tipped` also has `labelBin`. */
  readonly indexed: { readonly tipped: Split; readonly tip: Split };
  /** Some rows of `oneHot` as points, with categories indexed. */
  readonly pointsOf: (trips: DataFrame, label: "tipped" | "tip_amount") => RDD<LabeledPoint>;
  readonly categoricalFeaturesInfo: CategoricalFeaturesInfo;
}

export function both<From, To>({ train, test }: Split<From>, change: (data: From) => To): Split<To> {
  return { train: change(train), test: change(test) };
}

export async function prepare(trips: DataFrame): Promise<Prepared> {
  const columns = await trips.columns();
  const categorical = CATEGORICAL_FEATURES.filter((name) => columns.includes(name));
  const numeric = NUMERIC_FEATURES.filter((name) => columns.includes(name));
  console.log(`Features: ${[...categorical, ...numeric].join(", ")}`);

  let encoded = trips;
  const categoricalFeaturesInfo = new Map<number, number>();
  for (const [feature, name] of categorical.entries()) {
    const indexer = await new StringIndexer({ inputCol: name, outputCol: `${name}Index` }).fit(encoded);
    const indexed = indexer.transform(encoded);
    const encoder = await new OneHotEncoder({ inputCol: `${name}Index`, outputCol: `${name}Vec` }).fit(indexed);
    encoded = encoder.transform(indexed);
    categoricalFeaturesInfo.set(feature, indexer.labels.length);
  }

  // Cached, or each action would draw other numbers and the folds would overlap.
  const random = udf(() => Math.random(), "double");
  const sampled = encoded.sample({ fraction: 0.25, seed: SEED }).withColumn("rand", random()).cache();
  console.log(`Trips in the sample: ${await sampled.count()}`);
  const [train, test] = sampled.randomSplit([0.75, 0.25], SEED);

  const assembler = new VectorAssembler({
    inputCols: [...categorical.map((name) => `${name}Vec`), ...numeric],
    outputCol: "features",
  });
  const oneHot = both({ train, test }, (part) => assembler.transform(part).cache());

  const names = [...categorical.map((name) => `${name}Index`), ...numeric];
  // A function that may run on a cluster names what it captures.
  const pointsOf: Prepared["pointsOf"] = (part, label) =>
    part.select(label, ...names).rdd.map(
      closure({ LabeledPoint, label, names }, (row: Record<string, number>, { LabeledPoint, label, names }) => {
        const features = names.map((name) => row[name]!);
        return new LabeledPoint(row[label]!, features);
      }),
    );

  // A feature with few values is categorical. The test data takes the training data's categories.
  const indexer = new VectorIndexer({
    inputCol: "features",
    outputCol: "featuresCat",
    maxCategories: 32,
    handleInvalid: "skip",
  });
  const categorized = async (label: "tipped" | "tip_amount"): Promise<Split> => {
    const frames = both(oneHot, (part) => pointsOf(part, label).toDF().cache());
    const model = await indexer.fit(frames.train);
    return both(frames, (frame) => model.transform(frame));
  };
  const binarizer = new Binarizer({ inputCol: "label", outputCol: "labelBin", threshold: 0.5 });
  const tipped = both(await categorized("tipped"), (frame) => binarizer.transform(frame));
  return { oneHot, indexed: { tipped, tip: await categorized("tip_amount") }, pointsOf, categoricalFeaturesInfo };
}
