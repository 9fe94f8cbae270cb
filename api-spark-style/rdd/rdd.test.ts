import { describe, expect, test } from "@jest/globals";
import { gzipSync } from "node:zlib";
import { scratchFolder } from "../../tests/support/scratch.js";
import { warningsOf } from "../../tests/support/warnings.js";
import { functions, Row, SparkContext, SparkSession, SQLContext } from "../index.js";

const scratch = scratchFolder();
const spark = SparkSession.builder.getOrCreate();
const sc = spark.sparkContext;
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

describe("sources", () => {
  test("textFile keeps empty lines, quotes and spaces, and takes every line end", async () => {
    const path = scratch.write("lines.txt", '\ufeffa "b\n\n c \r\n\r\né\rlast');
    expect(await sc.textFile(path).collect()).toEqual(['a "b', "", " c ", "", "é", "last"]);
  });

  test("textFile reads folders, globs, lists and gzip", async () => {
    const one = scratch.write("many/1.txt", "a\nb\n");
    const two = scratch.write("many/2.txt.gz", gzipSync("c\n"));
    scratch.write("many/_SUCCESS", "");
    for (const path of [scratch.path("many"), scratch.path("many/{1,2}.*"), `${one},${two}`]) {
      expect(await sc.textFile(path).collect()).toEqual(["a", "b", "c"]);
    }
    await expect(sc.textFile(scratch.path("mani")).count()).rejects.toThrow(
      'no such file or folder. Did you mean "many"?',
    );
  });

  test("partitions are as Spark cuts them", async () => {
    const partitionsOf = (rdd) => rdd.mapPartitions((items) => [[...items]]).collect();
    // The example of glom() in PySpark's reference.
    expect(await partitionsOf(sc.parallelize([0, 2, 3, 4, 6], 5))).toEqual([[0], [2], [3], [4], [6]]);
    expect(await partitionsOf(sc.parallelize([1, 2, 3, 4], 2))).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(await partitionsOf(sc.textFile(scratch.write("four.txt", "a\nb\nc\nd\n"), 2))).toEqual([
      ["a", "b"],
      ["c", "d"],
    ]);
    expect(
      await sc
        .parallelize([1, 2, 3, 4], 4)
        .mapPartitionsWithIndex((index) => [index])
        .sum(),
    ).toBe(6);
  });

  test("a context belongs to the running session", async () => {
    expect(SparkContext.getOrCreate()).toBe(sc);
    expect(new SQLContext(new SparkContext()).sparkSession).toBe(spark);
    expect(() => new SparkContext("local")).toThrow("Give settings to SparkSession.builder.");
  });
});

describe("steps and actions", () => {
  test("counts words", async () => {
    const lines = sc.textFile(scratch.write("words.txt", "b a b\nc b a\n"));
    const counts = lines
      .flatMap((line) => line.split(" "))
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b);
    expect(await counts.collect()).toEqual([
      ["b", 3],
      ["a", 2],
      ["c", 1],
    ]);
    expect(
      await counts
        .mapValues((count) => count * 2)
        .values()
        .mean(),
    ).toBe(4);
    expect(await counts.keys().reduce((a, b) => a + b)).toBe("bac");
  });

  test("keys are equal by their contents", async () => {
    const keys = [
      [1, "a"],
      [1, "a"],
      ["1", "a"],
      { x: 1, y: 2 },
      { y: 2, x: 1 },
      new Date(5),
      new Date(5),
      1,
      "1",
      null,
      NaN,
      NaN,
    ];
    const counts = await sc
      .parallelize(keys.map((key) => [key, 1]))
      .reduceByKey((a, b) => a + b)
      .values()
      .collect();
    expect(counts).toEqual([2, 1, 2, 2, 1, 1, 1, 2]);
  });

  test("zipWithIndex and union keep order across partitions", async () => {
    const both = sc.parallelize("ab", 2).union(sc.parallelize("cd"));
    expect(
      await both
        .zipWithIndex()
        .filter(([, index]) => index > 0)
        .collect(),
    ).toEqual([
      ["b", 1],
      ["c", 2],
      ["d", 3],
    ]);
  });

  test("take computes no more than it gives", async () => {
    const seen = [];
    const rdd = sc.parallelize(upTo(10_000), 3).map((n) => (seen.push(n), n));
    expect([await rdd.take(0), await rdd.take(2), await rdd.first()]).toEqual([[], [0, 1], 0]);
    expect(seen).toEqual([0, 1, 0]);
    expect(await rdd.take(5000)).toEqual(upTo(5000));
  });

  test("an endless step streams", async () => {
    const endless = sc.parallelize([0]).flatMap(function* (n) {
      for (;;) yield n++;
    });
    for await (const n of endless.toLocalIterator()) if (n === 10_000) break;
    expect(await endless.toDF().limit(2).collect()).toEqual([{ value: 0 }, { value: 1 }]);
    await expect(endless.count({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ code: "ABORTED" });
  });

  test("bad use is refused clearly, and a function's own error comes through", async () => {
    const rdd = sc.parallelize([1]);
    expect(() => rdd.filter(async () => false)).toThrow("filter: wanted a function that gives its result at once");
    await expect(rdd.flatMap((n) => n).count()).rejects.toThrow(
      "flatMap: wanted the function to give an array or another iterable, found 1.",
    );
    await expect(rdd.reduceByKey(Math.max).count()).rejects.toThrow(
      "wanted each item to be a [key, value] pair, found 1.",
    );
    await expect(sc.parallelize([]).first()).rejects.toThrow("first: the RDD is empty.");
    await expect(sc.parallelize([]).reduce(Math.max)).rejects.toThrow("reduce: the RDD is empty");
    const own = new RangeError("mine");
    const failing = sc.parallelize(upTo(200)).map((n) => {
      if (n === 150) throw own;
      return { n };
    });
    await expect(failing.toDF().groupBy().sum("n").collect()).rejects.toBe(own);
  });
});

describe("cache", () => {
  test("computes once until it is freed, also for RDDs made from it earlier", async () => {
    let calls = 0;
    const rdd = sc.parallelize(upTo(10), 2).map((n) => (calls++, n));
    const child = rdd.filter((n) => n > 4);
    expect([await rdd.cache().count(), await child.count(), await rdd.sum(), calls]).toEqual([10, 5, 45, 10]);
    await rdd.unpersist().count();
    expect(calls).toBe(20);
  });

  test("what does not fit is computed again, and cannot be collected", async () => {
    const small = SparkSession.builder.config("spark.driver.memory", "16m").create().sparkContext;
    const rdd = small
      .parallelize(upTo(2000), 4)
      .map(() => "x".repeat(10_000))
      .cache();
    expect(await warningsOf(async () => expect(await rdd.count()).toBe(2000))).toEqual([
      expect.stringContaining("is not cached"),
    ]);
    expect(await rdd.count()).toBe(2000);
    await expect(rdd.collect()).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });
});

describe("to and from DataFrames", () => {
  test("objects, arrays and single values become rows", async () => {
    const Person = Row("name", "age");
    const people = [Person("Ada", null), Person("Bo", 3)];
    expect(await sc.parallelize(people).toDF().collect()).toEqual(people);
    expect(
      await sc
        .parallelize([["a", 1n]])
        .toDF()
        .dtypes(),
    ).toEqual([
      ["_1", "string"],
      ["_2", "bigint"],
    ]);
    expect(
      await sc
        .parallelize([["a", 1]])
        .toDF(["k", "v"])
        .collect(),
    ).toEqual([{ k: "a", v: 1 }]);
    expect(await spark.createDataFrame(sc.parallelize([["a", 1]]), "k STRING, v INT").dtypes()).toEqual([
      ["k", "string"],
      ["v", "int"],
    ]);
    expect(await sc.parallelize([]).toDF("a INT").count()).toBe(0);
    await expect(sc.parallelize([]).toDF().count()).rejects.toThrow("CANNOT_INFER_EMPTY_SCHEMA");
  });

  test("a late item loses nothing", async () => {
    const withLast = (item, last) =>
      sc
        .parallelize([...upTo(5000).map(() => item), last])
        .toDF()
        .collect();
    expect((await withLast({ t: new Date(0) }, { t: new Date(5) })).at(-1)).toEqual({ t: new Date(5) });
    await expect(withLast({ a: 1 }, { a: 1, b: 2 })).rejects.toThrow(
      "toDF: item 5001: wanted a row of a, found an object.",
    );
    await expect(withLast({ a: 1 }, { a: "x" })).rejects.toThrow('Column a, row 5001: wanted a number, found "x".');
  });

  test("SQL and functions mix in one lazy chain", async () => {
    const doubled = spark
      .range(20_000)
      .filter("id % 2 = 0")
      .rdd.map(({ id }) => ({ twice: 2 * id }))
      .toDF();
    expect(await doubled.agg(functions.sum("twice").alias("total")).rdd.first()).toEqual({ total: 199_980_000 });
  });
});
