"""The RDD API's learners, metrics and folds. api-spark-style/mllib/testing/points.ts makes the same points."""
import base64
import tempfile
import warnings
from pathlib import Path

from pyspark.mllib import classification, evaluation, regression, tree
from pyspark.mllib.regression import LabeledPoint

LEARNERS = {**vars(classification), **vars(regression), **vars(tree)}
INFO = {"categoricalFeaturesInfo": {3: 4, 4: 2}}
LBFGS, SGD, SQUARES = "LogisticRegressionWithLBFGS.train", "LogisticRegressionWithSGD.train", "LinearRegressionWithSGD.train"
START = [0.5, -0.25, 0.1, 0, 0.3, 0.2]
# The method, the label, the options, and whether to keep the saved model.
CASES = [
    (LBFGS, "yes", {}, False),
    (LBFGS, "yes", {"intercept": True, "regParam": 0.05}, True),
    (LBFGS, "yes", {"intercept": True, "regParam": 0.02, "regType": "l1"}, False),
    (LBFGS, "yes", {"intercept": True, "initialWeights": START, "iterations": 3}, False),
    (LBFGS, "yes", {"intercept": True, "regType": None, "corrections": 3, "iterations": 12}, False),
    (LBFGS, "kind", {"numClasses": 3, "iterations": 15}, False),
    (LBFGS, "kind", {"numClasses": 3, "intercept": True, "regParam": 0.05}, True),
    (SGD, "yes", {"iterations": 20}, False),
    (SGD, "yes", {"intercept": True, "regType": "l1", "regParam": 0.05, "convergenceTol": 0.05}, False),
    (SQUARES, "amount", {"step": 0.2, "iterations": 20, "initialWeights": START}, False),
    (SQUARES, "amount", {"step": 0.2, "intercept": True, "regType": "l2", "regParam": 0.1, "convergenceTol": 0.02}, True),
    ("DecisionTree.trainClassifier", "kind", {**INFO, "numClasses": 3, "maxDepth": 3}, True),
    ("DecisionTree.trainClassifier", "yes", {**INFO, "numClasses": 2, "impurity": "entropy", "minInstancesPerNode": 15}, False),
    ("DecisionTree.trainRegressor", "amount", {**INFO, "maxBins": 16, "minInfoGain": 0.05, "minInstancesPerNode": 5}, False),
    ("RandomForest.trainRegressor", "amount", {**INFO, "numTrees": 1, "seed": 1}, False),
    ("RandomForest.trainClassifier", "kind", {**INFO, "numClasses": 3, "numTrees": 4, "maxDepth": 2, "seed": 1}, True),
    ("RandomForest.trainClassifier", "yes", {**INFO, "numClasses": 2, "numTrees": 60, "seed": 1}, False),
    ("RandomForest.trainRegressor", "amount", {**INFO, "numTrees": 60, "seed": 1}, False),
    ("GradientBoostedTrees.trainClassifier", "yes", {**INFO, "numIterations": 4, "maxDepth": 2}, True),
    ("GradientBoostedTrees.trainRegressor", "amount", {**INFO, "numIterations": 5, "learningRate": 0.3}, False),
    ("GradientBoostedTrees.trainRegressor", "amount", {**INFO, "numIterations": 3, "maxDepth": 2, "loss": "leastAbsoluteError"}, False),
]


def rows(count, seed):
    def draw():
        nonlocal seed
        seed = seed * 48271 % 2147483647
        return seed / 2147483647

    for _ in range(count):
        x = [draw() * 4 - 2, draw() * 2, max(draw() - 0.6, 0) * 5, int(draw() * 4), int(draw() * 2), 1]
        amount = x[0] * x[1] + x[2] + [0.3, -1.1, 0.9, 0.1][x[3]] - x[4] + (draw() + draw() - 1) * 2
        yield {"x": x, "amount": amount, "yes": int(amount > 0), "kind": 0 if amount < -0.7 else 2 if amount < 0.7 else 1}


def saved_files(model, sc):
    with tempfile.TemporaryDirectory() as root:
        folder = Path(root, "model")
        model.save(sc, str(folder))
        return {str(path.relative_to(folder)): base64.b64encode(path.read_bytes()).decode() for path in folder.glob("*/part-*")}


def fit(sc, method, label, options, keep):
    owner, name = method.split(".")
    points = sc.parallelize([LabeledPoint(row[label], row["x"]) for row in rows(600, 1)], 1).cache()
    model = getattr(LEARNERS[owner], name)(points, **options)
    found = {"name": method, "label": label, "options": options}
    found["predictions"] = [model.predict(row["x"]) for row in rows(200, 2)]
    if hasattr(model, "weights"):
        found.update(weights=model.weights.toArray(), intercept=model.intercept)
    elif options.get("numTrees", 0) < 10:
        found.update(text=model.toDebugString())
    return {**found, "files": saved_files(model, sc)} if keep else found


def metrics(sc, weighted):
    data = list(rows(60, 3))
    pairs = lambda first, label: sc.parallelize([(float(first(r)), float(r[label]), *([r["x"][1]] if weighted else [])) for r in data], 1)
    errors = evaluation.RegressionMetrics(pairs(lambda r: r["x"][0], "amount"))
    binary = evaluation.BinaryClassificationMetrics(pairs(lambda r: int(r["x"][0] * 3), "yes"))
    classes = evaluation.MulticlassMetrics(pairs(lambda r: r["x"][3], "kind"))
    curve = lambda rdd: [[pair._1(), pair._2()] for pair in rdd.toJavaRDD().collect()]
    get = lambda holder, names: {name: getattr(holder, name) for name in names.split()}
    return {
        "regression": get(errors, "explainedVariance meanAbsoluteError meanSquaredError rootMeanSquaredError r2"),
        "binary": {
            **get(binary, "areaUnderROC areaUnderPR"),
            **{name: curve(getattr(binary._java_model, name)()) for name in "roc pr precisionByThreshold recallByThreshold fMeasureByThreshold".split()},
        },
        "f2ByThreshold": curve(binary._java_model.fMeasureByThreshold(2.0)),
        "multiclass": get(classes, "accuracy weightedPrecision weightedRecall weightedTruePositiveRate weightedFalsePositiveRate"),
        "ofClass1": {name: getattr(classes, name)(1.0) for name in "precision recall fMeasure truePositiveRate falsePositiveRate".split()},
        "f2": [classes.fMeasure(2.0, 2.0), classes.weightedFMeasure(2.0)],
        "confusion": classes.confusionMatrix().toArray(),
    }


def folds(sc, seed):
    items = sc._jsc.parallelize(list(range(40)), 3)
    splits = sc._jvm.org.apache.spark.mllib.util.MLUtils.kFold(items.rdd(), 3, seed, items.classTag())
    return {"seed": seed, "splits": [[list(part.toJavaRDD().collect()) for part in (split._1(), split._2())] for split in splits]}


def record(spark):
    warnings.simplefilter("ignore")
    sc = spark.sparkContext
    scored = [(float(r["x"][4]), float(r["yes"]), r["x"][1], [1 - r["x"][1] / 2, r["x"][1] / 2]) for r in rows(60, 3)]
    return {
        "metrics": [metrics(sc, weighted) for weighted in (False, True)],
        "folds": [folds(sc, seed) for seed in (1234, -7)],
        "logLoss": evaluation.MulticlassMetrics(sc.parallelize(scored, 1)).logLoss(),
        "cases": [fit(sc, *case) for case in CASES],
    }
