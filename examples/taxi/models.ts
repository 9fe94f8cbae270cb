// Three models of whether a trip is tipped, and two of how much.
import {
  BinaryClassificationEvaluator,
  closure,
  GBTRegressor,
  LinearRegression,
  LinearRegressionModel,
  LogisticRegression,
  LogisticRegressionModel,
  MulticlassClassificationEvaluator,
  RandomForestClassifier,
  RegressionEvaluator,
  type RDD,
  type SparkContext,
} from "../../api-spark-style/index.js";
import {
  BinaryClassificationMetrics,
  BoostingStrategy,
  GradientBoostedTrees,
  type LabeledPoint,
  MulticlassMetrics,
  type TreeEnsembleModel,
} from "../../api-spark-style/mllib/index.js";
import { both, type Prepared } from "./features.js";

export interface Walkthrough extends Prepared {
  readonly sc: SparkContext;
  readonly modelPath: (name: string) => string;
  readonly report: (name: string, value: number) => void;
}

const ELASTIC_NET = { maxIter: 10, regParam: 0.3, elasticNetParam: 0.8 };

export function predictionsAndLabels(model: TreeEnsembleModel, points: RDD<LabeledPoint>): RDD<number[]> {
  return points.map(
    closure({ model }, (point: LabeledPoint, { model }) => [model.predict(point.features), point.label]),
  );
}

export async function logisticRegression({ oneHot, modelPath, report }: Walkthrough): Promise<void> {
  const model = await new LogisticRegression({ labelCol: "tipped", ...ELASTIC_NET }).fit(oneHot.train);
  const evaluator = new BinaryClassificationEvaluator({ labelCol: "tipped", rawPredictionCol: "probability" });
  report("Logistic regression, AUC", await evaluator.evaluate(model.transform(oneHot.test)));

  await model.save(modelPath("LogisticRegression"));
  const saved = await LogisticRegressionModel.load(modelPath("LogisticRegression"));
  console.log(`Coefficients: ${saved.coefficients.toString()} Intercept: ${saved.intercept}`);
  const predictions = saved.transform(oneHot.test).select("tipped", "probability", "rawPrediction");
  predictions.createOrReplaceTempView("testResults");
  report("Loaded logistic regression, AUC", await evaluator.evaluate(predictions));
}

export async function randomForestClassifier({ indexed: { tipped }, report }: Walkthrough): Promise<void> {
  const forest = new RandomForestClassifier({
    labelCol: "labelBin",
    featuresCol: "featuresCat",
    numTrees: 10,
    seed: 1234,
  });
  const predictions = (await forest.fit(tipped.train)).transform(tipped.test);
  report("Random forest, F1", await new MulticlassClassificationEvaluator().evaluate(predictions));
  report(
    "Random forest, AUC",
    await new BinaryClassificationEvaluator({ rawPredictionCol: "probability" }).evaluate(predictions),
  );
}

/** This one uses the RDD API. */
export async function boostedClassifier(walkthrough: Walkthrough): Promise<void> {
  const { sc, oneHot, pointsOf, categoricalFeaturesInfo, modelPath, report } = walkthrough;
  const { train, test } = both(oneHot, (part) => pointsOf(part, "tipped"));
  const strategy = BoostingStrategy.defaultParams("Classification");
  strategy.numIterations = 20;
  strategy.treeStrategy.maxDepth = 5;
  strategy.treeStrategy.categoricalFeaturesInfo = categoricalFeaturesInfo;
  const model = await GradientBoostedTrees.train(train, strategy);
  await model.save(sc, modelPath("GBT_Classification"));

  const pairs = predictionsAndLabels(model, test).cache();
  const wrong = await pairs.filter(([prediction, label]) => prediction !== label).count();
  report("Boosted classifier, error", wrong / (await pairs.count()));
  const classes = new MulticlassMetrics(pairs);
  report("Boosted classifier, precision", await classes.precision(1));
  report("Boosted classifier, recall", await classes.recall(1));
  report("Boosted classifier, F1", await classes.fMeasure(1));
  const curves = new BinaryClassificationMetrics(pairs);
  report("Boosted classifier, area under PR", await curves.areaUnderPR());
  report("Boosted classifier, AUC", await curves.areaUnderROC());
}

export async function linearRegression({ oneHot, modelPath, report }: Walkthrough): Promise<void> {
  const model = await new LinearRegression({ labelCol: "tip_amount", ...ELASTIC_NET }).fit(oneHot.train);
  const summary = await model.summary();
  console.log(
    `Iterations: ${summary.totalIterations}. Objective: ${summary.objectiveHistory.map((value) => value.toFixed(4)).join(" ")}`,
  );
  await summary.residuals.show(5);
  report("Elastic net, training RMSE", summary.rootMeanSquaredError);
  report("Elastic net, training R2", summary.r2);
  const evaluator = new RegressionEvaluator({ labelCol: "tip_amount", metricName: "r2" });
  report("Elastic net, R2", await evaluator.evaluate(model.transform(oneHot.test)));

  await model.save(modelPath("LinearRegression"));
  const saved = await LinearRegressionModel.load(modelPath("LinearRegression"));
  console.log(`Coefficients: ${saved.coefficients.toString()} Intercept: ${saved.intercept}`);
  const predictions = saved.transform(oneHot.test).select("tip_amount", "prediction");
  predictions.createOrReplaceTempView("testResults");
  report("Loaded elastic net, R2", await evaluator.evaluate(predictions));
}

export async function boostedRegressor({ indexed: { tip }, report }: Walkthrough): Promise<void> {
  const model = await new GBTRegressor({ featuresCol: "featuresCat", maxIter: 10 }).fit(tip.train);
  report(
    "Boosted regressor, R2",
    await new RegressionEvaluator({ metricName: "r2" }).evaluate(model.transform(tip.test)),
  );
}
