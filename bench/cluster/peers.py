"""The airline fit with Spark's own CSV reader and LinearRegression, through Spark Connect."""

import functools
import pathlib

from pyspark.ml.functions import array_to_vector
from pyspark.ml.regression import LinearRegression
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import DoubleType, IntegerType, StringType, StructField, StructType
from worker import serve

TYPES = {"DAY_OF_WEEK": IntegerType(), "ARR_DELAY": DoubleType()}


@functools.cache
def session(remote):
    return SparkSession.builder.remote(remote).getOrCreate()


def fit_csv(folder, remote):
    """Spark is given the schema and the days, so that it reads the files only once."""
    with open(min(pathlib.Path(folder).glob("*.csv"))) as first:
        names = [name.strip('"') or "blank" for name in first.readline().strip().split(",")]
    schema = StructType([StructField(name, TYPES.get(name, StringType())) for name in names])
    flights = session(remote).read.csv(f"file://{folder}", schema=schema, header=True)
    days = F.array(*[(F.col("DAY_OF_WEEK") == day).cast("double") for day in range(1, 8)])
    rows = flights.where("ARR_DELAY IS NOT NULL").select(
        F.col("ARR_DELAY").alias("label"), array_to_vector(days).alias("features")
    )
    model = LinearRegression(fitIntercept=False, solver="normal").fit(rows)
    return lambda: list(zip(model.coefficients.toArray().tolist(), model.summary.coefficientStandardErrors))


serve({"fit-csv": fit_csv})
