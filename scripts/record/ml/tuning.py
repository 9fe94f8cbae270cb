"""Cross-validation over given folds, and a small pipeline as Spark saves it."""
import base64
import random
import tempfile
from pathlib import Path

from common import frames, table
from recipes import added, build


def trips():
    draw = random.Random(5)
    rows = []
    for at in range(240):
        zone, x, y = draw.choice("aaabbcd"), round(draw.gauss(0, 1), 3), round(draw.uniform(0, 4), 2)
        tip = round(2 * x + (y > 2) + "cadb".index(zone) + draw.gauss(0, 1), 3)
        rows.append([zone, x, y, tip, float(tip > 2), at % 3])
    return table("zone string; x double; y double; tip double; label double; fold int", rows)


INDEX = ["StringIndexer", {"inputCol": "zone", "outputCol": "index"}]
ENCODE = ["OneHotEncoder", {"inputCol": "index", "outputCol": "hot"}]
RMSE = ["RegressionEvaluator", {"labelCol": "tip"}]
AUC = ["BinaryClassificationEvaluator", {}]


def assemble(zone):
    return ["VectorAssembler", {"inputCols": [zone, "x", "y"], "outputCol": "features"}]


def validator(stages, evaluator, grid):
    estimator = ["Pipeline", {"stages": stages}]
    return ["CrossValidator", {"estimator": estimator, "evaluator": evaluator, "grid": grid, "foldCol": "fold"}]


CASES = {
    "linear": validator(
        [INDEX, ENCODE, assemble("hot"), ["LinearRegression", {"labelCol": "tip"}]],
        RMSE,
        [["LinearRegression", "regParam", [0.5, 0.01]], ["OneHotEncoder", "dropLast", [True, False]]],
    ),
    "logistic": validator(
        [INDEX, assemble("index"), ["LogisticRegression", {"maxIter": 8}]],
        AUC,
        [["LogisticRegression", "regParam", [2.0, 0.02]], ["LogisticRegression", "fitIntercept", [True, False]]],
    ),
    "tree": validator(
        [INDEX, assemble("index"), ["DecisionTreeRegressor", {"labelCol": "tip", "minInstancesPerNode": 8}]],
        RMSE,
        [["DecisionTreeRegressor", "maxDepth", [1, 3]], ["DecisionTreeRegressor", "maxBins", [8, 32]]],
    ),
    "boosting": validator(
        [INDEX, assemble("index"), ["GBTClassifier", {"maxDepth": 2, "minInstancesPerNode": 10}]],
        ["MulticlassClassificationEvaluator", {"metricName": "logLoss"}],
        [["GBTClassifier", "maxIter", [2, 4]]],
    ),
}

SAMPLE = [
    "Pipeline",
    {
        "stages": [
            ["Pipeline", {"stages": [INDEX, ENCODE, assemble("hot")]}],
            ["LogisticRegression", {"regParam": 0.1}],
            ["GBTRegressor", {"labelCol": "tip", "predictionCol": "guess", "maxIter": 2, "maxDepth": 2, "seed": 2**63 - 9}],
        ]
    },
]


def saved_files(model):
    with tempfile.TemporaryDirectory() as folder:
        top = Path(folder, "model")
        model.save(str(top))
        files = sorted(file for file in top.rglob("*") if file.is_file())
        return {str(file.relative_to(top)): base64.b64encode(file.read_bytes()).decode() for file in files}


def record(spark):
    data = trips()
    frame = frames(spark, {"trips": data})["trips"]
    cases = []
    for name, recipe in CASES.items():
        model = build(recipe, {}).fit(frame)
        metrics = {"avgMetrics": model.avgMetrics, "stdMetrics": model.stdMetrics}
        cases.append({"name": name, "recipe": recipe, **metrics, "added": added(model, frame.limit(5))})
    sample = build(SAMPLE, {}).fit(frame)
    return {"trips": data, "cases": cases, "sample": {"files": saved_files(sample), "added": added(sample, frame.limit(8))}}
