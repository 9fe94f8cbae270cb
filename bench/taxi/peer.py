"""The steps of examples/taxi.ts in PySpark, with the same caches."""

import json
import random
import sys
import tempfile

from pyspark.ml import classification, feature, regression, tuning
from pyspark.ml.evaluation import BinaryClassificationEvaluator, MulticlassClassificationEvaluator, RegressionEvaluator
from pyspark.ml.linalg import Vectors
from pyspark.mllib.evaluation import BinaryClassificationMetrics, MulticlassMetrics, RegressionMetrics
from pyspark.mllib.regression import LabeledPoint
from pyspark.mllib.tree import GradientBoostedTrees, RandomForest, RandomForestModel
from pyspark.sql import SparkSession
from pyspark.sql.functions import col, udf

TEXT = "medallion hack_license vendor_id store_and_fwd_flag pickup_datetime dropoff_datetime direct_distance payment_type"
CATEGORICAL = ["payment_type", "vendor_id", "rate_code", "TrafficTimeBins"]
NUMERIC = ["pickup_hour", "weekday", "passenger_count", "trip_time_in_secs", "trip_distance", "fare_amount"]
INDEXED = [f"{name}Index" for name in CATEGORICAL] + NUMERIC
ELASTIC_NET = {"maxIter": 10, "regParam": 0.3, "elasticNetParam": 0.8}

builder = SparkSession.builder.master("local[2]").config("spark.driver.memory", "4g")
spark = builder.config("spark.ui.enabled", "false").config("spark.sql.shuffle.partitions", "2").getOrCreate()
sc = spark.sparkContext
models = tempfile.TemporaryDirectory()
figures = {}


def load(path):
    with open(path) as file:
        names = file.readline().split()
    schema = ", ".join(f"{name} {'string' if name in TEXT.split() else 'double'}" for name in names)
    trips = spark.read.csv(path, sep="\t", header=True, schema=schema)
    cleaned = trips.select(*CATEGORICAL[:3], *NUMERIC, "pickup_week", "tip_amount", "tipped").filter(
        """passenger_count > 0 AND passenger_count < 8 AND payment_type IN ('CSH', 'CRD')
        AND tip_amount >= 0 AND tip_amount < 30 AND fare_amount >= 1 AND fare_amount < 150
        AND trip_distance > 0 AND trip_distance < 100 AND trip_time_in_secs > 30 AND trip_time_in_secs < 7200"""
    )
    cleaned.cache().count()
    cleaned.createOrReplaceTempView("taxi_train")
    spark.sql(
        """SELECT fare_amount, passenger_count, tip_amount, tipped FROM taxi_train
        WHERE passenger_count > 0 AND passenger_count < 7 AND fare_amount > 0 AND fare_amount < 200
        AND payment_type IN ('CSH', 'CRD') AND tip_amount > 0 AND tip_amount < 25"""
    ).show(3)
    binned = spark.sql(
        """SELECT *, CASE WHEN pickup_hour <= 6 OR pickup_hour >= 20 THEN "Night"
        WHEN pickup_hour >= 7 AND pickup_hour <= 10 THEN "AMRush"
        WHEN pickup_hour >= 11 AND pickup_hour <= 15 THEN "Afternoon"
        WHEN pickup_hour >= 16 AND pickup_hour <= 19 THEN "PMRush" END AS TrafficTimeBins FROM taxi_train"""
    )
    binned.cache().count()
    return binned


def encode(trips):
    arities = {}
    for at, name in enumerate(CATEGORICAL):
        indexer = feature.StringIndexer(inputCol=name, outputCol=f"{name}Index").fit(trips)
        trips = indexer.transform(trips)
        trips = feature.OneHotEncoder(inputCol=f"{name}Index", outputCol=f"{name}Vec").fit(trips).transform(trips)
        arities[at] = len(indexer.labels)
    sampled = trips.sample(fraction=0.25, seed=1234).withColumn("rand", udf(lambda: random.random(), "double")())
    sampled.cache().count()
    assembler = feature.VectorAssembler(inputCols=[f"{name}Vec" for name in CATEGORICAL] + NUMERIC, outputCol="features")
    return arities, [assembler.transform(part).cache() for part in sampled.randomSplit([0.75, 0.25], 1234)]


def points(trips, label):
    return trips.select(label, *INDEXED).rdd.map(lambda row: LabeledPoint(row[0], row[1:]))


def categorized(label):
    rows = [part.select(label, *INDEXED).rdd.map(lambda row: (row[0], Vectors.dense(row[1:]))) for part in (train, test)]
    frames = [part.toDF(["label", "features"]).cache() for part in rows]
    indexer = feature.VectorIndexer(inputCol="features", outputCol="featuresCat", maxCategories=32, handleInvalid="skip")
    model = indexer.fit(frames[0])
    return [model.transform(frame) for frame in frames]


def scored(model, data):
    """PySpark's tree models cannot be called inside map."""
    return model.predict(data.map(lambda point: point.features)).zip(data.map(lambda point: point.label))


def reloaded(model):
    model.save(f"{models.name}/{model.uid}")
    return type(model).load(f"{models.name}/{model.uid}")


def classifiers():
    model = classification.LogisticRegression(labelCol="tipped", **ELASTIC_NET).fit(train)
    area = BinaryClassificationEvaluator(labelCol="tipped", rawPredictionCol="probability")
    figures["Logistic regression, AUC"] = area.evaluate(model.transform(test))
    figures["Loaded logistic regression, AUC"] = area.evaluate(reloaded(model).transform(test))

    forest = classification.RandomForestClassifier(labelCol="labelBin", featuresCol="featuresCat", numTrees=10, seed=1234)
    predictions = forest.fit(tipped[0]).transform(tipped[1])
    figures["Random forest, F1"] = MulticlassClassificationEvaluator().evaluate(predictions)
    figures["Random forest, AUC"] = BinaryClassificationEvaluator(rawPredictionCol="probability").evaluate(predictions)

    model = GradientBoostedTrees.trainClassifier(points(train, "tipped"), arities, numIterations=20, maxDepth=5)
    model.save(sc, f"{models.name}/boosted")
    pairs = scored(model, points(test, "tipped")).cache()
    figures["Boosted classifier, error"] = pairs.filter(lambda pair: pair[0] != pair[1]).count() / pairs.count()
    classes, curves = MulticlassMetrics(pairs), BinaryClassificationMetrics(pairs)
    figures["Boosted classifier, precision"] = classes.precision(1.0)
    figures["Boosted classifier, recall"] = classes.recall(1.0)
    figures["Boosted classifier, F1"] = classes.fMeasure(1.0)
    figures["Boosted classifier, area under PR"] = curves.areaUnderPR
    figures["Boosted classifier, AUC"] = curves.areaUnderROC


def regressors():
    model = regression.LinearRegression(labelCol="tip_amount", **ELASTIC_NET).fit(train)
    model.summary.residuals.show(5)
    figures["Elastic net, training R2"] = model.summary.r2
    r2 = RegressionEvaluator(labelCol="tip_amount", metricName="r2")
    figures["Elastic net, R2"] = r2.evaluate(model.transform(test))
    figures["Loaded elastic net, R2"] = r2.evaluate(reloaded(model).transform(test))
    model = regression.GBTRegressor(featuresCol="featuresCat", maxIter=10).fit(tip[0])
    figures["Boosted regressor, R2"] = RegressionEvaluator(metricName="r2").evaluate(model.transform(tip[1]))


def tuners():
    parts = [part.select("tip_amount", "features").toDF("label", "features").cache() for part in (train, test)]
    linear = regression.LinearRegression(maxIter=10)
    grid = tuning.ParamGridBuilder().addGrid(linear.regParam, [0.1, 0.01, 0.001]).addGrid(linear.fitIntercept, [True, False])
    grid = grid.addGrid(linear.elasticNetParam, [0.1, 0.5, 0.9]).build()
    model = tuning.TrainValidationSplit(estimator=linear, evaluator=RegressionEvaluator(), estimatorParamMaps=grid).fit(parts[0])
    figures["Tuned linear regression, R2"] = RegressionEvaluator(metricName="r2").evaluate(model.transform(parts[1]))

    parts = [part.select("labelBin", "featuresCat").toDF("label", "features").cache() for part in tipped]
    forest = classification.RandomForestClassifier(seed=1234)
    grid = tuning.ParamGridBuilder().addGrid(forest.maxDepth, [4, 8]).addGrid(forest.numTrees, [5, 10])
    grid = grid.addGrid(forest.minInstancesPerNode, [100, 300]).build()
    model = tuning.CrossValidator(estimator=forest, evaluator=BinaryClassificationEvaluator(), estimatorParamMaps=grid).fit(parts[0])
    figures["Cross-validated forest, F1"] = MulticlassClassificationEvaluator().evaluate(model.transform(parts[1]))


def custom_tuning():
    grid = [{"maxDepth": depth, "numTrees": trees} for depth in (5, 10) for trees in (10, 25, 50)]
    errors = [0] * len(grid)
    for fold in range(3):
        inside = (col("rand") >= fold / 3) & (col("rand") < (fold + 1) / 3)
        validation, training = (points(train.filter(rows), "tip_amount").cache() for rows in (inside, ~inside))
        for at, candidate in enumerate(grid):
            model = RandomForest.trainRegressor(training, arities, **candidate)
            errors[at] += RegressionMetrics(scored(model, validation)).rootMeanSquaredError
        validation.unpersist()
        training.unpersist()
    model = RandomForest.trainRegressor(points(train, "tip_amount"), arities, **grid[errors.index(min(errors))])
    model.save(sc, f"{models.name}/best")
    figures["Best forest, R2"] = RegressionMetrics(scored(model, points(test, "tip_amount"))).r2
    saved = RandomForestModel.load(sc, f"{models.name}/best")
    figures["Loaded best forest, R2"] = RegressionMetrics(scored(saved, points(test, "tip_amount"))).r2


arities, (train, test) = encode(load(sys.argv[1]))
binarizer = feature.Binarizer(inputCol="label", outputCol="labelBin", threshold=0.5)
tipped = [binarizer.transform(part) for part in categorized("tipped")]
tip = categorized("tip_amount")
classifiers()
regressors()
tuners()
custom_tuning()
spark.stop()
print(json.dumps(list(figures.items())))
