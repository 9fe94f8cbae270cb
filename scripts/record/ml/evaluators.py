"""Every metric of the three evaluators, on one partition."""
import numpy as np
from pyspark.ml.linalg import Vectors

from common import frames, make, table

random = np.random.default_rng(21)


def scored(count, digits):
    scores = np.round(random.normal(size=count), digits)
    labels = scores + random.normal(size=count) > 0.3
    return zip(scores.tolist(), labels.astype(float).tolist(), random.integers(0, 4, count).tolist())


def classified():
    probabilities = np.round(random.dirichlet([1, 1, 1, 1], 60), 3)
    probabilities[0], probabilities[1] = [1, 0, 0, 0], [0, 0, 0, 1]
    for row in probabilities:
        label = float(row[:3].argmax() if random.random() < 0.6 else random.integers(3))
        yield [float(row.argmax()), label, Vectors.dense(row), round(random.uniform(0, 2), 1)]


SCORES = "rawPrediction double; label double; w int"
TABLES = {
    "ties": table("rawPrediction vector; label double; w int", [[Vectors.dense(-s, s), y, w] for s, y, w in scored(80, 1)]),
    "many": table(SCORES, [list(row) for row in scored(3300, 5)]),
    "positives": table(SCORES, [[0.1, 1.0, 1], [0.7, 1.0, 2]]),
    "negatives": table(SCORES, [[0.1, 0.0, 1], [0.7, 0.0, 2]]),
    "extremes": table(SCORES, [[float("inf"), 1.0, 1], [float("-inf"), 0.0, 1], [0.0, 2.0, 1], [-1.0, -1.0, 3], [5.0, 0.0, 1]]),
    "classes": table("prediction double; label double; probability vector; w double", list(classified())),
    "numbers": table(
        "prediction double; label int; w double",
        [[round(y + random.normal(0.5, 2), 2), y, round(random.uniform(0, 2), 1)] for y in random.integers(990, 1010, 50).tolist()],
    ),
}
MULTICLASS = """f1 accuracy weightedPrecision weightedRecall weightedTruePositiveRate weightedFalsePositiveRate
weightedFMeasure truePositiveRateByLabel falsePositiveRateByLabel precisionByLabel recallByLabel fMeasureByLabel logLoss
hammingLoss""".split()


def cases():
    for weights in [{}, {"weightCol": "w"}]:
        for metric in ["areaUnderROC", "areaUnderPR"]:
            params = {"metricName": metric, **weights}
            for data in ["ties", "many", "positives", "negatives", "extremes"]:
                yield "BinaryClassificationEvaluator", data, params
            for bins in [0, 7]:
                yield "BinaryClassificationEvaluator", "many", {**params, "numBins": bins}
        for metric in MULTICLASS:
            more = {"metricLabel": 2.0, "beta": 0.5, "eps": 0.01} if weights else {}
            yield "MulticlassClassificationEvaluator", "classes", {"metricName": metric, **weights, **more}
        for metric in ["rmse", "mse", "r2", "mae", "var"]:
            yield "RegressionEvaluator", "numbers", {"metricName": metric, **weights}
        yield "RegressionEvaluator", "numbers", {"metricName": "r2", "throughOrigin": True, **weights}


def record(spark):
    data = frames(spark, TABLES)
    recorded = []
    for stage, test, params in cases():
        evaluator = make(stage, params)
        name = ", ".join([test, *(f"{key} {value}" for key, value in params.items())])
        answer = {"value": evaluator.evaluate(data[test]), "largerIsBetter": evaluator.isLargerBetter()}
        recorded.append({"name": name, "test": test, "stage": [stage, params], **answer})
    return {"tables": TABLES, "cases": recorded}
