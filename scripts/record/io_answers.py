"""Answers cases.json with answers.json, both in the working directory. io.ts runs it."""

import base64
import json
import re
from pathlib import Path

from pyspark.ml.feature import StringIndexer, VectorAssembler
from pyspark.sql import SparkSession

EXACT_TIME = {"timestampFormat": "yyyy-MM-dd HH:mm:ss.SSSSSS"}


def attempt(case, work):
    try:
        return {**case, **work()}
    except Exception as error:
        return {**case, "error": re.sub(r"\S*blockfit-record-\S*", "PATH", str(error)).split("\n")[0][:120]}


def contents(frame):
    """Rows go by their JSON, which keeps every digit of a long, a decimal or a timestamp."""
    frame = frame.cache()
    rows = frame.selectExpr(f"to_json(struct(*), map{tuple(*EXACT_TIME.items())})").collect()
    frame.unpersist()
    return {"fields": frame.schema.jsonValue()["fields"], "rows": [row[0] for row in rows]}


def read(spark, case, root):
    for name, text in case["files"].items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(text.encode())
    options = {key: str(root / value) if key == "basePath" else value for key, value in case.get("options", {}).items()}
    paths = [str(root / path) for path in case.get("paths", [""])]
    return contents(spark.read.load(paths, case["format"], case.get("schema"), **options))


def files_in(root, encode):
    files = sorted(path for path in root.rglob("[!.]*") if path.is_file())
    return {re.sub(r"part-\d+-[-0-9a-f]{36}[-.]", "part-", str(path.relative_to(root))): encode(path) for path in files}


def write(spark, case, root):
    frame = spark.sql(case["sql"]).coalesce(1)
    frame.write.save(str(root), case["format"], partitionBy=case.get("partitionBy"), **case.get("options", {}))
    is_text = case["format"] != "parquet" and "compression" not in case.get("options", {})
    return {"files": files_in(root, lambda path: path.read_bytes().decode() if is_text else None)}


def parquet_sample(spark, root, timestamp_type):
    spark.conf.set("spark.sql.parquet.outputTimestampType", timestamp_type)
    frame = spark.sql(
        """SELECT id, CAST(id % 2 AS INT) AS half, IF(id = 1, NULL, 'é' || id) AS s, CAST(id AS TINYINT) AS tiny,
        CAST(id / 3 AS DECIMAL(20, 4)) AS d, DATE'2020-02-29' AS day, TIMESTAMP'1969-12-31 23:59:59.000001' AS at,
        X'00ff' AS bytes, map('k', array(id, NULL)) AS m, named_struct('at', TIMESTAMP'2001-01-01', 'f', 1.5F) AS st,
        0.0D AS zero FROM range(3)"""
    )
    frame = StringIndexer(inputCol="s", outputCol="code", handleInvalid="keep").fit(frame).transform(frame)
    frame = VectorAssembler(inputCols=["id", "zero", "code"], outputCol="features").transform(frame)
    frame.coalesce(1).write.parquet(str(root), partitionBy="half")
    files = files_in(root, lambda path: base64.b64encode(path.read_bytes()).decode())
    return {"name": timestamp_type, "files": files, **contents(spark.read.parquet(str(root)))}


def main():
    settings = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.ui.showConsoleProgress": "false"}
    spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    cases = json.loads(Path("cases.json").read_text(encoding="utf-8"))
    here = Path.cwd()
    answers = {
        "reads": [attempt(c, lambda: read(spark, c, here / f"r{n}")) for n, c in enumerate(cases["reads"])],
        "writes": [attempt(c, lambda: write(spark, c, here / f"w{n}")) for n, c in enumerate(cases["writes"])],
        "parquet": [parquet_sample(spark, here / kind, kind) for kind in ["INT96", "TIMESTAMP_MICROS"]],
    }
    spark.stop()
    Path("answers.json").write_text(json.dumps(answers), encoding="utf-8")


main()
