// JavaScript functions on the executors. The expected values are those of an embedded session.
import { afterAll, describe, expect, test } from "@jest/globals";
import { closure, functions as F, Row, SparkSession, udf, Vectors } from "../../api-spark-style/index.js";
import { sessions } from "../support/cluster.js";
import { scratchFolder } from "../support/scratch.js";

const { spark, bothAgree } = sessions(SparkSession);
const scratch = scratchFolder();
const sc = spark.sparkContext;
afterAll(() => spark.stop());

describe("udf", () => {
  test("every type reaches the function, comes back, and passes by it, unchanged", async () => {
    const schema =
      "big BIGINT, price DECIMAL(30,10), at TIMESTAMP, day DATE, text STRING, bytes BINARY, x DOUBLE, f FLOAT, " +
      "nested ARRAY<STRUCT<m: MAP<INT, ARRAY<BIGINT>>, `a b`: BOOLEAN>>, v VECTOR";
    const nested = [{ m: new Map([[1, [2n ** 62n, null]]]), "a b": true }, null];
    const rows = [
      [
        2n ** 63n - 1n,
        "-12345678901234567890.0123456789",
        1n,
        new Date(-864e5),
        "a\tb\n\u0001\\N'é😀",
        Uint8Array.of(0, 10, 255),
        -0,
        0.1,
        nested,
        Vectors.sparse(3, [1], [NaN]),
      ],
      [-1n, "0.5", -1n, new Date(0), "", new Uint8Array(), -Infinity, NaN, [], Vectors.dense(1e300, 0)],
      Array(10).fill(null),
    ];
    await bothAgree((session) => {
      const df = session.createDataFrame(rows, schema);
      const echo = udf((row) => row, `STRUCT<${schema.replace(/(^|, )(\w+) /g, "$1$2: ")}>`, { bigint: true });
      const all = F.struct(
        ..."big price at day text bytes x f nested v"
          .split(" ")
          .map((name) => (name === "price" ? F.lit(1.5).cast("decimal(30,10)").alias(name) : F.col(name))),
      );
      return df.withColumn("echo", echo(all)).selectExpr("*", "string(price)", "unix_micros(at)");
    });
  });

  test("in SQL, in a filter, on either side of an aggregate, and over a join", async () => {
    await bothAgree((session) => {
      session.udf.register(
        "scaled",
        closure({ by: 10 }, (n, { by }) => n * by),
        "double",
      );
      session.range(9).createOrReplaceTempView("numbers");
      return session.sql(
        "SELECT a.id % 2 AS odd, scaled(sum(scaled(b.id))) + 1, count(*) FROM numbers a JOIN numbers b ON a.id = b.id + 1 GROUP BY 1 ORDER BY odd",
      );
    });
    await bothAgree((session) => session.range(5).filter(udf((n) => n > 2, "boolean")("id")));
  });

  test("a function's error is reported in its own words", async () => {
    const failing = udf((n) => n.missing.deep);
    await expect(spark.range(1).select(failing("id")).collect()).rejects.toThrow(
      "A function failed on an executor: TypeError: Cannot read properties of undefined (reading 'deep')",
    );
  });
});

describe("RDD", () => {
  test("executors read a text file and run the steps, in other processes", async () => {
    const file = scratch.write("words.txt", "to be\n\nor not to bé\r\nto");
    const Word = Row("word", "count", "pid");
    const rows = await sc
      .textFile(file, 2)
      .flatMap((line) => line.split(" "))
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b)
      .map(closure({ Word }, ([word, count], { Word }) => Word(word, count, process.pid)))
      .toDF("word STRING, count INT, pid INT")
      .orderBy("word")
      .collect();
    expect(rows.map(({ word, count }) => `${word}:${count}`)).toEqual([":1", "be:1", "bé:1", "not:1", "or:1", "to:3"]);
    expect(rows.map(({ pid }) => pid)).not.toContain(process.pid);
  });

  test("partitions, positions, unions, caches and tallies", async () => {
    const pairs = sc
      .parallelize([1, 2, 3], 2)
      .mapPartitionsWithIndex((index, items) => [...items].map((n) => n + 10 * index))
      .union(spark.createDataFrame([{ n: 7 }, { n: 8 }]).rdd.map(({ n }) => n))
      .cache();
    expect(await pairs.zipWithIndex().collect()).toEqual([1, 12, 13, 7, 8].map((n, at) => [n, at]));
    expect(await pairs.mean()).toBe(41 / 5);
    pairs.unpersist();
  });

  test("a function that uses an outer variable is refused before anything runs", () => {
    const limit = 3;
    expect(() => sc.parallelize([1]).filter((n) => n > limit)).toThrow(
      "filter: the function runs elsewhere, so it cannot see the outer variable limit. Pass it as closure({ limit }, (item, { limit }) => ...).",
    );
    expect(() => spark.udf.register("over", (n) => n > limit)).toThrow(/^udf over: .* variable limit\./);
    return expect(
      spark
        .range(1)
        .select(udf((n) => n > limit)("id"))
        .count(),
    ).rejects.toThrow("variable limit.");
  });
});
