// Three ways to choose a model's parameters.
import {
  BinaryClassificationEvaluator,
  CrossValidator,
  functions,
  LinearRegression,
  MulticlassClassificationEvaluator,
  ParamGridBuilder,
  RandomForestClassifier,
  type RDD,
  RegressionEvaluator,
  TrainValidationSplit,
} from "../../api-spark-style/index.js";
import {
  type LabeledPoint,
  RandomForest,
  RandomForestModel,
  RegressionMetrics,
} from "../../api-spark-style/mllib/index.js";
import { both } from "./features.js";
import { predictionsAndLabels, type Walkthrough } from "./models.js";

const FOLDS = 3;

export async function trainValidationSplit({ oneHot, report }: Walkthrough): Promise<void> {
  const { train, test } = both(oneHot, (part) =>
    part.select("tip_amount", "features").withColumnRenamed("tip_amount", "label").cache(),
  );
  const estimator = new LinearRegression({ maxIter: 10 });
  const estimatorParamMaps = new ParamGridBuilder()
    .addGrid(estimator.regParam, [0.1, 0.01, 0.001])
    .addGrid(estimator.fitIntercept)
    .addGrid(estimator.elasticNetParam, [0.1, 0.5, 0.9])
    .build();
  const evaluator = new RegressionEvaluator();
  const model = await new TrainValidationSplit({ estimator, evaluator, estimatorParamMaps, trainRatio: 0.75 }).fit(
    train,
  );
  report(
    "Tuned linear regression, R2",
    await new RegressionEvaluator({ metricName: "r2" }).evaluate(model.transform(test)),
  );
}

export async function crossValidation({ indexed, report }: Walkthrough): Promise<void> {
  const { train, test } = both(indexed.tipped, (part) =>
    part.select("labelBin", "featuresCat").toDF("label", "features").cache(),
  );
  const estimator = new RandomForestClassifier({ seed: 1234 });
  const estimatorParamMaps = new ParamGridBuilder()
    .addGrid(estimator.maxDepth, [4, 8])
    .addGrid(estimator.numTrees, [5, 10])
    .addGrid(estimator.minInstancesPerNode, [100, 300])
    .build();
  const evaluator = new BinaryClassificationEvaluator();
  const model = await new CrossValidator({ estimator, evaluator, estimatorParamMaps, numFolds: FOLDS }).fit(train);
  report("Cross-validated forest, F1", await new MulticlassClassificationEvaluator().evaluate(model.transform(test)));
}

function metricsOf(model: RandomForestModel, points: RDD<LabeledPoint>): RegressionMetrics {
  return new RegressionMetrics(predictionsAndLabels(model, points));
}

/** Folds come from the column `rand`. For data without one, `MLUtils.kFold` makes them. */
export async function customCrossValidation(walkthrough: Walkthrough): Promise<void> {
  const { sc, oneHot, pointsOf, categoricalFeaturesInfo, modelPath, report } = walkthrough;
  const grid = [5, 10].flatMap((maxDepth) => [10, 25, 50].map((numTrees) => ({ maxDepth, numTrees })));
  const errors = grid.map(() => 0);
  const rand = functions.col("rand");
  for (let fold = 0; fold < FOLDS; fold++) {
    const [low, high] = [fold / FOLDS, (fold + 1) / FOLDS];
    const validation = pointsOf(oneHot.train.filter(rand.geq(low).and(rand.lt(high))), "tip_amount").cache();
    const training = pointsOf(oneHot.train.filter(rand.lt(low).or(rand.geq(high))), "tip_amount").cache();
    for (const [at, candidate] of grid.entries()) {
      const model = await RandomForest.trainRegressor(training, { categoricalFeaturesInfo, ...candidate });
      errors[at]! += await metricsOf(model, validation).rootMeanSquaredError();
    }
    validation.unpersist();
    training.unpersist();
  }

  const best = grid[errors.indexOf(Math.min(...errors))]!;
  console.log(`The best forest has ${best.numTrees} trees of depth ${best.maxDepth}.`);
  const { train, test } = both(oneHot, (part) => pointsOf(part, "tip_amount"));
  const model = await RandomForest.trainRegressor(train, { categoricalFeaturesInfo, ...best });
  await model.save(sc, modelPath("BestCV_RF_Regression"));
  const metrics = metricsOf(model, test);
  report("Best forest, RMSE", await metrics.rootMeanSquaredError());
  report("Best forest, R2", await metrics.r2());
  const saved = await RandomForestModel.load(sc, modelPath("BestCV_RF_Regression"));
  report("Loaded best forest, R2", await metricsOf(saved, test).r2());
}
