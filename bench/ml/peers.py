"""The tasks of ours.ts, in Spark."""

from functools import cache

from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import HashingTF, Tokenizer
from pyspark.sql import SparkSession
from worker import serve


@cache
def documents(folder):
    builder = SparkSession.builder.master("local[2]").config("spark.driver.memory", "6g")
    spark = builder.config("spark.ui.enabled", "false").getOrCreate()
    text = spark.read.csv(folder, schema="label double, text string")
    words = Tokenizer(inputCol="text", outputCol="words").transform(text)
    hashed = HashingTF(inputCol="words", outputCol="features").transform(words).select("label", "features").cache()
    hashed.count()
    return hashed


def logistic(folder):
    training = documents(folder)
    model = LogisticRegression(regParam=0.01).fit(training)
    weights = model.coefficients
    return lambda: [model.summary.objectiveHistory, model.intercept, float(weights.norm(1)), float(weights.norm(2))]


serve({"logistic": logistic})
