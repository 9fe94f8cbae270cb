"""The tasks of ours.ts, in LightGBM and XGBoost. Each fit starts from a matrix in memory, so it includes binning."""

import math
import os
from functools import cache

import numpy as np
from worker import serve

TRAINING_ROWS, ALL_ROWS = 1_000_000, 1_100_000
THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


@cache
def data(file, library):
    columns = np.fromfile(file).reshape(-1, ALL_ROWS)
    # XGBoost works in single precision, and is spared the conversion.
    features = np.ascontiguousarray(columns[:-1].T, np.float32 if library == "xgboost" else np.float64)
    return features[:TRAINING_ROWS], columns[-1, :TRAINING_ROWS], features[TRAINING_ROWS:], columns[-1, TRAINING_ROWS:]


def area(scores, labels):
    ranks = np.argsort(np.argsort(scores)) + 1
    ones = labels.sum()
    return float((ranks[labels == 1].sum() - ones * (ones + 1) / 2) / (ones * (len(labels) - ones)))


def lightgbm(features, labels, bins, depth, trees, **more):
    import lightgbm as lgb

    params = {"objective": "binary", "max_depth": depth, "num_leaves": 2**depth, "max_bin": bins, "num_threads": THREADS}
    return lgb.train(params | {"verbose": -1} | more, lgb.Dataset(features, labels), trees).predict


def xgboost(features, labels, bins, depth, trees):
    import xgboost as xgb

    params = {"objective": "binary:logistic", "max_depth": depth, "max_bin": bins, "eta": 0.1, "nthread": THREADS}
    return xgb.train(params, xgb.QuantileDMatrix(features, labels, max_bin=bins), trees).inplace_predict


def fit(library, file, bins):
    return {"lightgbm": lightgbm, "xgboost": xgboost}[library](*data(file, library)[:2], bins, 5, 100)


def test_area(predict, file, library):
    return lambda: area(predict(data(file, library)[2]), data(file, library)[3])


def boost(library, file, bins):
    return test_area(fit(library, file, int(bins)), file, library)


def forest(library, file):
    features, labels = data(file, library)[:2]
    share = math.ceil(math.sqrt(features.shape[1])) / features.shape[1]
    bagging = {"boosting": "rf", "bagging_fraction": 0.632, "bagging_freq": 1, "feature_fraction_bynode": share}
    return test_area(lightgbm(features, labels, 32, 10, 20, **bagging), file, library)


fitted = cache(fit)


def predict(library, file):
    features, labels = data(file, library)[:2]
    scores = fitted(library, file, 32)(features)
    return lambda: area(scores, labels)


serve({"boost": boost, "forest": forest, "predict": predict})
