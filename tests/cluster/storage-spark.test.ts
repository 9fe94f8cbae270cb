// Spark reaches HDFS by its own protocol, and blockfit by WebHDFS. Each must see what the other wrote.
import { afterAll, expect, test } from "@jest/globals";
import { rxDataStep } from "../../api-r-style/index.js";
import { SparkSession } from "../../api-spark-style/index.js";
import { freshPath, hdfs } from "./testing/stores.js";

const spark = SparkSession.builder.remote(process.env.SPARK_REMOTE).getOrCreate();
afterAll(() => spark.stop());

test("Spark reads our XDF from HDFS, and we read its partitioned Parquet", async () => {
  const url = hdfs.url + freshPath();
  const rows = [
    { x: 0.5, tag: "a b" },
    { x: 1.5, tag: "c:d%" },
  ];
  await rxDataStep(rows, { outFile: `${url}/ours.xdf` });
  await spark.read.parquet(`${url}/ours.xdf`).write.partitionBy("tag").parquet(`${url}/theirs`);
  expect((await rxDataStep(`${url}/theirs`)).toRows()).toEqual(rows);
});
