"""The steps of examples/hvac.ts, in PySpark."""

import json
import sys

from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import HashingTF, Tokenizer
from pyspark.sql import Row, SparkSession

spark = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false").getOrCreate()
sc = spark.sparkContext


def reading(line):
    _, _, target, actual, system, age, building = line.split(",")
    return Row(BuildingID=building, SystemInfo=f"{system} {age}", label=float(int(actual) > int(target)))


training = sc.textFile(sys.argv[1]).filter(lambda line: "Date" not in line).map(reading).toDF()
stages = [
    Tokenizer(inputCol="SystemInfo", outputCol="words"),
    HashingTF(inputCol="words", outputCol="features"),
    LogisticRegression(maxIter=10, regParam=0.01),
]
model = Pipeline(stages=stages).fit(training)
training.show()

systems = enumerate(["20 25", "4 15", "16 9", "9 22", "17 10", "7 22"], 1)
test = sc.parallelize(list(systems)).map(lambda pair: Row(id=pair[0], SystemInfo=pair[1])).toDF()
predictions = model.transform(test).select("SystemInfo", "prediction", "probability").collect()
print(*predictions, sep="\n")
print(json.dumps([row.probability[1] for row in predictions]))
