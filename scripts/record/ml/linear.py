"""Linear and logistic fits, converged and cut short: coefficients, predictions and summaries."""
import numpy as np
from pyspark.ml.linalg import Vectors

from common import attributes, frames, make, table

random = np.random.default_rng(20)


def labelled(x, vectors):
    """y is continuous, two and three are classes, and one is constant."""
    z = (x - x.mean(0)) / np.where(x.std(0) > 0, x.std(0), 1)
    effects = random.normal(size=(x.shape[1], 3)) * 1.5 / np.sqrt(x.shape[1])
    scores = z @ effects + random.gumbel(size=(len(x), 3))
    y = np.round(5 + 3 * scores[:, 0], 2)
    weights = np.round(random.uniform(0.2, 3, len(x)), 1)
    weights[::17] = 0
    rows = zip(vectors, y.tolist(), (scores[:, 0] > scores[:, 1]).tolist(), scores.argmax(1).tolist(), weights.tolist())
    return table(
        "features vector; y double; two double; three int; one double; w double",
        [[vector, y, float(two), three, 1.0, w] for vector, y, two, three, w in rows],
    )


def dense(x):
    return labelled(x, [Vectors.dense(row) for row in x])


def sparse(x, size, places):
    return labelled(x, [Vectors.sparse(size, places[row != 0], row[row != 0]) for row in x])


plain = np.round(random.normal(size=(120, 5)) * [1, 10, 0.1, 2, 1] + [0, 50, 0.2, -3, 0], 3)
plain[:, 4] = np.round(plain[:, 4] + plain[:, 0], 3)
rare = random.integers(1, 4, (200, 14)) * (random.random((200, 14)) < np.linspace(0.05, 0.3, 14)).astype(float)
TABLES = {
    "dense": dense(plain),
    "sparse": sparse(rare, 14, np.arange(14)),
    "wide": sparse(rare[:100], 5000, np.arange(14) * 350 + 3),
    "constant": dense(np.column_stack([plain[:60, :2], np.full(60, 2.0), np.zeros(60)])),
}
TIGHT = {"tol": 1e-14, "maxIter": 1000}
PENALTIES = {
    "no penalty": {},
    "ridge": {"regParam": 0.1},
    "lasso": {"regParam": 0.03, "elasticNetParam": 1.0},
    "weighted net": {"regParam": 0.05, "elasticNetParam": 0.4, "weightCol": "w"},
    "net in own units": {"regParam": 0.05, "elasticNetParam": 0.3, "standardization": False},
    "weighted ridge through zero": {"regParam": 0.02, "fitIntercept": False, "weightCol": "w"},
}
MODELS = {
    "binomial": ("LogisticRegression", {"labelCol": "two"}),
    "multinomial": ("LogisticRegression", {"labelCol": "three"}),
    "normal": ("LinearRegression", {"labelCol": "y"}),
    "l-bfgs": ("LinearRegression", {"labelCol": "y", "solver": "l-bfgs"}),
}
REGRESSION = """explainedVariance meanAbsoluteError meanSquaredError rootMeanSquaredError r2 r2adj numInstances
degreesOfFreedom devianceResiduals coefficientStandardErrors tValues pValues"""
CLASSIFICATION = """labels accuracy truePositiveRateByLabel falsePositiveRateByLabel precisionByLabel recallByLabel
fMeasureByLabel weightedTruePositiveRate weightedFalsePositiveRate weightedPrecision weightedRecall weightedFMeasure
areaUnderROC"""
CURVES = "roc pr fMeasureByThreshold precisionByThreshold recallByThreshold"


def cases():
    """Each is a name, a table, the model, and its other parameters."""
    for model in MODELS:
        for penalty, params in PENALTIES.items():
            for data in ["dense", "sparse"]:
                if (model, penalty, data) != ("multinomial", "no penalty", "sparse"):  # Nearly separable.
                    yield f"{model}, {data}, {penalty}", data, model, {**params, **TIGHT}
        yield f"{model}, constant features", "constant", model, {"regParam": 0.01, **TIGHT}
        yield f"{model}, wide", "wide", model, {"regParam": 0.05, "elasticNetParam": 0.5, **TIGHT}
        yield f"{model}, default stopping", "dense", model, {"regParam": 0.01}
        yield f"{model}, 4 iterations", "sparse", model, {"regParam": 0.01, "maxIter": 4}
        yield f"{model}, 6 iterations with L1", "dense", model, {"regParam": 0.05, "elasticNetParam": 0.8, "maxIter": 6}
        yield f"{model}, constant label", "constant", model, {"labelCol": "one"}
    yield "no iterations", "dense", "binomial", {"maxIter": 0}
    yield "weighted least squares", "dense", "normal", {"weightCol": "w"}
    yield "least squares through zero", "sparse", "normal", {"fitIntercept": False}
    yield "ridge in own units", "dense", "normal", {"regParam": 0.3, "standardization": False}
    yield "constant label through zero", "dense", "normal", {"labelCol": "one", "fitIntercept": False}
    yield "constant label through zero by l-bfgs", "dense", "l-bfgs", {"labelCol": "one", "fitIntercept": False, **TIGHT}
    yield "two classes as multinomial", "dense", "binomial", {"family": "multinomial", "regParam": 0.01, **TIGHT}
    yield "constant label as multinomial", "constant", "binomial", {"family": "multinomial", "labelCol": "one"}
    yield "threshold", "dense", "binomial", {"threshold": 0.8, **TIGHT}
    yield "two thresholds", "dense", "binomial", {"thresholds": [0.9, 0.3], **TIGHT}
    yield "three thresholds", "dense", "multinomial", {"thresholds": [0.7, 0.1, 0.2], **TIGHT}
    yield "curves", "constant", "binomial", {"weightCol": "w", **TIGHT}


def run(name, stage, params, frame):
    model = make(stage, params).fit(frame)
    output = model.transform(frame)
    added = output.schema[len(frame.columns):]
    held = "numFeatures numClasses coefficients intercept interceptVector"
    names = REGRESSION if stage == "LinearRegression" else CLASSIFICATION
    return {
        "model": attributes(model, held if "wide" in name else f"{held} coefficientMatrix"),
        "fields": [[f.name, f.dataType.simpleString(), f.nullable, f.metadata] for f in added],
        "rows": [row[len(frame.columns):] for row in output.take(3)],
        "history": model.summary.objectiveHistory if "tol" not in params else None,
        "summary": attributes(model.summary, f"{names} {CURVES}" if name == "curves" else names),
    }


def record(spark):
    data = frames(spark, TABLES)
    recorded = []
    for name, train, model, more in cases():
        stage, params = MODELS[model][0], {**MODELS[model][1], **more}
        recorded.append({"name": name, "train": train, "stage": [stage, params], **run(name, stage, params, data[train])})
    return {"tables": TABLES, "cases": recorded}
