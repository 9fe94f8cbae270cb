"""Trees, forests and boosting, on rows that api-spark-style/ml/testing/tree-rows.ts makes in the same way."""
from pyspark.ml.evaluation import BinaryClassificationEvaluator, MulticlassClassificationEvaluator, RegressionEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Vectors
from pyspark.sql.functions import col

from common import attributes, make

FEATURES = ["smooth", "steps", "sparse", "noise", "colour", "town", "flag"]
ARITIES = {"colour": 4, "town": 12}
EFFECTS = [0.3, -1.1, 0.9, 0.1, -0.4, 1.4, -0.8, 0.6, -0.2, 1.0, -1.3, 0.45]


def rows(count, seed):
    def draw():
        nonlocal seed
        seed = seed * 48271 % 2147483647
        return seed / 2147483647

    for _ in range(count):
        smooth, steps = draw() * 4 - 2, float(int(draw() * 9) - 3)
        sparse, noise = max(draw() - 0.6, 0.0) * 10, draw()
        colour, town, flag = float(int(draw() * 4)), float(int(draw() * draw() * 12)), float(int(draw() * 2))
        amount = smooth * (steps - 1) / 3 + sparse / 2 + EFFECTS[int(town)] + EFFECTS[int(colour)] * flag
        amount += (draw() + draw() - 1) * 2
        kind = 0.0 if amount < -0.5 else 2.0 if amount < 1.2 + colour / 4 else 1.0
        yield [smooth, steps, sparse, noise, colour, town, flag, amount, float(amount > 0.5), kind, draw() * 2 + 0.1, draw() < 0.3]


def table(spark, count, seed):
    frame = spark.createDataFrame(list(rows(count, seed)), [*FEATURES, "amount", "yes", "kind", "weight", "aside"])
    described = {name: {"type": "nominal", "num_vals": arity} for name, arity in ARITIES.items()} | {"flag": {"type": "binary"}}
    columns = [col(name).alias(name, metadata={"ml_attr": described[name]}) if name in described else name for name in frame.columns]
    return VectorAssembler(inputCols=FEATURES, outputCol="features").transform(frame.select(columns)).coalesce(1).localCheckpoint()


TREE, REGRESSION_TREE = "DecisionTreeClassifier", "DecisionTreeRegressor"
YES, KIND, AMOUNT = {"labelCol": "yes"}, {"labelCol": "kind"}, {"labelCol": "amount"}
WEIGHTED, LEAVES = {"weightCol": "weight"}, {"leafCol": "leaf"}
# Where two splits of a regression tree gain the same on paper, Spark's choice goes by rounding, and so by its
# partitions. Larger leaves keep the cases clear of that.
ROOMY = {"minInstancesPerNode": 10}
EXACT = [
    ("gini", TREE, 2000, YES | LEAVES),
    ("entropy", TREE, 2000, YES | {"impurity": "entropy", "maxDepth": 7}),
    ("deep", TREE, 1000, YES | {"maxDepth": 30}),
    ("three classes", TREE, 10000, KIND | {"maxDepth": 6}),
    ("three classes, every subset", TREE, 3000, KIND | {"maxBins": 4100, "impurity": "entropy"}),
    ("three classes, weights and thresholds", TREE, 2000, KIND | WEIGHTED | ROOMY | {"thresholds": [0.5, 0.2, 0.3]}),
    ("limits", TREE, 2000, YES | WEIGHTED | {"minWeightFractionPerNode": 0.04, "minInfoGain": 0.01, "maxDepth": 9}),
    ("few rows", TREE, 25, YES),
    ("a stump", TREE, 200, KIND | {"maxDepth": 1}),
    ("a leaf", REGRESSION_TREE, 200, AMOUNT | {"maxDepth": 0}),
    ("variance", REGRESSION_TREE, 10000, AMOUNT | ROOMY | LEAVES | {"varianceCol": "variance"}),
    ("variance, weights", REGRESSION_TREE, 3000, AMOUNT | ROOMY | WEIGHTED | {"maxDepth": 7, "maxBins": 12}),
    ("variance, many bins", REGRESSION_TREE, 3000, AMOUNT | ROOMY | {"maxBins": 700}),
    ("logistic", "GBTClassifier", 10000, YES | ROOMY),
    ("logistic, weights", "GBTClassifier", 2000, YES | ROOMY | WEIGHTED | LEAVES | {"maxIter": 6, "maxDepth": 3, "thresholds": [0.3, 0.7]}),
    ("logistic, validation", "GBTClassifier", 3000, YES | ROOMY | {"validationIndicatorCol": "aside", "maxDepth": 2, "stepSize": 0.5}),
    ("squared", "GBTRegressor", 5000, AMOUNT | ROOMY | {"maxBins": 100}),
    ("squared, validation", "GBTRegressor", 3000, AMOUNT | ROOMY | WEIGHTED | {"validationIndicatorCol": "aside", "maxDepth": 3, "maxIter": 40, "validationTol": 0.03}),
    ("absolute", "GBTRegressor", 3000, AMOUNT | ROOMY | {"lossType": "absolute", "maxIter": 10, "maxDepth": 4}),
    ("a forest without chance", "RandomForestClassifier", 1000, KIND | LEAVES | {"numTrees": 2, "bootstrap": False, "featureSubsetStrategy": "all", "maxDepth": 3}),
    ("a regression forest without chance", "RandomForestRegressor", 1000, AMOUNT | {"numTrees": 2, "bootstrap": False, "featureSubsetStrategy": "1.0", "maxDepth": 2}),
]
RANDOM = [
    ("two classes", "RandomForestClassifier", YES, "areaUnderROC"),
    ("three classes", "RandomForestClassifier", KIND | WEIGHTED | {"maxDepth": 8, "subsamplingRate": 0.5, "featureSubsetStrategy": "2"}, "accuracy"),
    ("regression", "RandomForestRegressor", AMOUNT | {"maxDepth": 7}, "rmse"),
    ("without replacement", "RandomForestRegressor", AMOUNT | {"bootstrap": False, "subsamplingRate": 0.3, "featureSubsetStrategy": "log2"}, "rmse"),
    ("stochastic boosting", "GBTRegressor", AMOUNT | {"subsamplingRate": 0.5, "featureSubsetStrategy": "0.5", "maxIter": 8, "maxDepth": 3}, "rmse"),
]
EVALUATORS = {"areaUnderROC": BinaryClassificationEvaluator, "accuracy": MulticlassClassificationEvaluator, "rmse": RegressionEvaluator}
# Values that no training row had: NaN, and categories that are out of range or not whole.
STRANGERS = [[float("nan")] * 7, [0.5, 1, 0, 0.5, 9, 40, 2], [-1, 4, 2, 0.5, -1, 2.5, 1]]


def exact(tables, test, name, stage, count, params):
    # Some constructors lack thresholds.
    model = make(stage, {})._set(**params).fit(tables(count))
    output = model.transform(test)
    first = len(test.columns)
    collected = output.collect()
    score = (lambda row: row.probability[0]) if "Classifier" in stage else (lambda row: row.prediction)
    errors = None
    if stage.startswith("GBT"):
        errors = model.evaluateEachIteration(test, *([model.getLossType()] if stage == "GBTRegressor" else []))
    text = model.toDebugString.replace(model.uid, "UID")
    return {
        "name": name, "stage": stage, "count": count, "params": params,
        "fields": [[f.name, f.dataType.simpleString(), f.nullable, f.metadata] for f in output.schema[first:]],
        "rows": [row[first:] for row in collected[:5]],
        "scores": [round(float(score(row)), 11) for row in collected],
        "strangers": [model.predictLeaf(Vectors.dense(values)) for values in STRANGERS],
        "errors": errors,
        "importances": model.featureImportances,
        "text": text if len(text) < 4000 else text.split("\n")[0],
        "sizes": attributes(model, "depth numNodes totalNumNodes treeWeights numClasses numFeatures"),
    }


def random(training, test, name, stage, params, metric):
    evaluator = EVALUATORS[metric](labelCol=params["labelCol"], metricName=metric)
    # Boosted tree m draws from seed + m, so fits with neighbouring seeds would share most of their draws.
    seeds = range(0, 14000, 1000) if stage.startswith("GBT") else range(6)
    metrics = [evaluator.evaluate(make(stage, params | {"seed": seed}).fit(training).transform(test)) for seed in seeds]
    return {"name": name, "stage": stage, "params": params, "metric": metric, "metrics": metrics}


def defaults(name):
    """Those of the JVM, whose seed does not change from process to process as Python's does."""
    stage = make(name, {})._java_obj
    return {
        "name": name,
        "className": stage.getClass().getName(),
        "params": [param.name() for param in stage.params()],
        "defaults": {param.name(): stage.getOrDefault(param) for param in stage.params() if stage.hasDefault(param)},
    }


def record(spark):
    stages = [defaults(kind + task) for kind in ("DecisionTree", "RandomForest", "GBT") for task in ("Classifier", "Regressor")]
    made = {}

    def tables(count):
        return made.get(count) or made.setdefault(count, table(spark, count, 1))

    test, large_test = table(spark, 200, 2), table(spark, 2000, 3)
    return {
        "exact": [exact(tables, test, *case) for case in EXACT],
        "random": [random(tables(3000), large_test, *case) for case in RANDOM],
        "stages": stages,
    }
