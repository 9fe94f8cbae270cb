import { describe, expect, test } from "@jest/globals";
import { localCall } from "../../bindings/contexts/local.js";
import type { Field } from "../../bindings/frame/data-type.js";
import { DenseVector, SparseVector } from "../../bindings/frame/vector.js";
import type { Plan } from "../../bindings/plan/plan.js";
import { columnsTable } from "../../bindings/sources/memory-table.js";
import { hostStage } from "../../bindings/sql/host-stage.js";
import type { Stage } from "../../bindings/sql/relation.js";
import { type DataFrame, functions as F, Row, SparkSession, StructType, udf, Window } from "../index.js";
import { rxImport, rxLinMod } from "../../api-r-style/index.js";
import { capturing } from "./testing/printed.js";

const spark = SparkSession.builder.master("local[4]").create();
const column = async (df: DataFrame) => (await df.collectArrays()).map(([value]) => value);
const printed = async (work: () => Promise<void>) => (await capturing(work)).printed;
const upTo = (count: number) => Array.from({ length: count }, (_, at) => at);

/** A source that notes which columns are asked of it, once it is open. */
function watched(columns: Record<string, unknown>) {
  const table = columnsTable("data", columns);
  const asked: string[] = [];
  const plan: typeof table.plan = (names, call) => (asked.push(names.join()), table.plan(names, call));
  const df = spark.fromRelation({ kind: "source", open: () => ({ ...table, plan }) });
  return { df, asked };
}

describe("createDataFrame", () => {
  test("infers types from objects, whose keys may be missing or be named like anything", async () => {
    const first = JSON.parse('{"__proto__": 1.5, "constructor": "é"}');
    const df = spark.createDataFrame([first, { n: 2n, when: new Date("2020-01-02T03:04:05Z"), tags: ["a"] }]);
    expect(await df.dtypes()).toEqual([
      ["__proto__", "double"],
      ["constructor", "string"],
      ["n", "bigint"],
      ["when", "timestamp"],
      ["tags", "array<string>"],
    ]);
    expect(Object.entries((await df.filter("`__proto__` > 1").select("__proto__", "n").first())!)).toEqual([
      ["__proto__", 1.5],
      ["n", null],
    ]);
  });

  test("matches objects to a schema by name, and keeps its nullability and metadata", async () => {
    const schema = new StructType().add("id", "int", false, { note: "key" }).add("text", "string");
    const df = spark.createDataFrame([{ text: "a", id: 1 }, Row("id")(2)], schema);
    expect((await df.schema()).equals(schema)).toBe(true);
    expect(await df.collect()).toEqual([
      { id: 1, text: "a" },
      { id: 2, text: null },
    ]);
  });

  test("takes columns, Arrow and rx frames, and casts them to a schema", async () => {
    const df = spark.createDataFrame({ x: Float64Array.of(1.5, -2), g: ["b", "a"] });
    expect(await spark.createDataFrame(await df.toArrow(), ["p", "q"]).collect()).toEqual([
      { p: 1.5, q: "b" },
      { p: -2, q: "a" },
    ]);
    const frame = await rxImport(df, { stringsAsFactors: true });
    expect(await column(spark.createDataFrame(frame).select("g"))).toEqual(["b", "a"]);
    expect(await spark.createDataFrame(frame, "x INT, g STRING").filter("g = 'b'").collect()).toEqual([
      { x: 1, g: "b" },
    ]);
  });

  test.each([
    [[[1], [2, 3]], "a INT", "createDataFrame: data[1]: wanted an array of 1, found an array of 2."],
    [[{ a: 1 }, 5], undefined, "createDataFrame: data[1]: wanted an object, as the first row is, found 5."],
    [[[1]], ["a", "b"], "the schema has 2 column(s), and the data has 1."],
    [[["x"]], "a INT", "Column a, row 1: wanted"],
    [[[null]], "a INT NOT NULL", "the column is not nullable"],
  ])("refuses %j under %j", async (rows, schema, message) => {
    await expect(spark.createDataFrame(rows, schema).collect()).rejects.toThrow(message);
  });
});

describe("actions", () => {
  test("two columns of one name are read by position only", async () => {
    const df = spark.sql("SELECT 1 AS a, 2 AS a");
    await expect(df.collect()).rejects.toThrow("collectArrays()");
    expect(await df.collectArrays()).toEqual([[1, 2]]);
  });

  test("a long beyond 2^53 needs the option bigint", async () => {
    const df = spark.range(2n ** 60n + 1n, 2n ** 60n + 2n);
    await expect(df.first()).rejects.toThrow("bigint: true");
    expect(await df.first({ bigint: true })).toEqual({ id: 2n ** 60n + 1n });
    expect(await column(df.select(udf((id) => String(id), "string", { bigint: true })("id")))).toEqual([
      String(2n ** 60n + 1n),
    ]);
  });

  test("iterating and taking read only as far as they must", async () => {
    const endless = spark.range(1e14).withColumn("next", udf((id) => id + 1, "long")("id"));
    for await (const row of endless.toLocalIterator()) if (row.id === 20_000) break;
    expect(await endless.filter("id % 2 = 1").take(2)).toEqual([
      { id: 1, next: 2 },
      { id: 3, next: 4 },
    ]);
    expect(await spark.range(300_000).tail(2)).toEqual([{ id: 299_998 }, { id: 299_999 }]);
  });

  test("a signal cancels a query", async () => {
    const counting = spark
      .range(1e14)
      .filter("id % 7 = 8")
      .count({ signal: AbortSignal.timeout(30) });
    await expect(counting).rejects.toMatchObject({ code: "ABORTED" });
  });

  test("show prints vectors, and timestamps in the session's zone", async () => {
    const vectors = spark.createDataFrame([{ v: new DenseVector([1, -0.5]) }, { v: new SparseVector(3, [2], [1e-9]) }]);
    expect(await printed(() => vectors.show(2, false))).toContain("|[1.0,-0.5]      |\n|(3,[2],[1.0E-9])|");
    const tokyo = SparkSession.builder.config("spark.sql.session.timeZone", "Asia/Tokyo").create();
    const nine = tokyo.sql("SELECT TIMESTAMP '2020-01-01 09:00:00' AS t");
    expect(await nine.first()).toEqual({ t: new Date("2020-01-01T00:00:00Z") });
    expect(await printed(() => nine.show())).toContain("|2020-01-01 09:00:00|");
  });

  test("an rx function takes a DataFrame", async () => {
    const fit = await rxLinMod("y ~ id", { data: spark.range(10).selectExpr("id", "3 * id - 2 AS y") });
    expect(fit.coefficients.id).toBeCloseTo(3, 10);
  });

  test.each<[string, (df: DataFrame) => unknown]>([
    ['There is no column "idd". Did you mean "id"?', (df) => df.select("idd").count()],
    ['show: there is no option "truncat". Did you mean "truncate"?', (df) => df.show({ truncat: 1 } as never)],
    ['join: how: wanted one of "inner"', (df) => df.join(df, "id", "lefty")],
    [
      "withColumn: value: wanted a Column, found 1. Wrap a constant in functions.lit.",
      (df) => df.withColumn("a", 1 as never),
    ],
    ["limit: wanted a whole number from 0 to 2147483647, found -1.", (df) => df.limit(-1)],
    ["does not work with JavaScript's operators", (df) => (df.col("id") as never) > 1],
    ["is on both sides of a join", (df) => df.join(df, df.col("id").equalTo(df.col("id"))).count()],
    ["sample: fraction: wanted a number from 0 to 1, found 2.", (df) => df.sample(2)],
    ["randomSplit: the sum of the weights: wanted more than 0", (df) => df.randomSplit([0, 0])],
    [
      "An expression is nested too deeply.",
      (df) =>
        df
          .filter(
            upTo(50_000)
              .map((n) => `id = ${n}`)
              .join(" OR "),
          )
          .count(),
    ],
    ["A udf cannot be async.", (df) => df.select(udf(async () => "a")()).collect()],
    ["Column <lambda>(...), row 1: wanted", (df) => df.select(udf(() => "a", "int")()).collect()],
  ])("says: %s", async (message, work) => {
    await expect((async () => work(spark.range(3)))()).rejects.toThrow(message);
  });
});

describe("plans", () => {
  const doubled = (log: string[], dropsRows = false): Stage => ({
    name: "doubled",
    bind(fields) {
      const stage = hostStage("doubled", { returns: { kind: "float64" }, call: (x: number) => 2 * x }, [
        { kind: "float64" },
      ]);
      const adds: Field[] = [{ name: "twice", type: { kind: "float64" }, metadata: { unit: "m" } }];
      const apply: typeof stage.apply = (input, ...rest) => (
        log.push(`${input.fields.length} in`),
        stage.apply(input, ...rest)
      );
      return { needs: [fields.findIndex(({ name }) => name === "x")], adds, dropsRows, apply };
    },
  });
  const append = (df: DataFrame, stage: Stage) => spark.fromRelation({ kind: "append", input: df.relation, stage });
  const kinds = (plan: Plan): string[] => [plan.kind, ...("input" in plan ? kinds(plan.input) : [])];

  test("only the columns in use are read", async () => {
    const { df, asked } = watched({ a: [1, 2], b: [3, 4], c: [5, 6], d: [7, 8] });
    await df.columns();
    await df
      .withColumn("e", F.col("d").plus(1))
      .filter("b > 3")
      .groupBy("c")
      .agg(F.sum("a"), F.sum("e"))
      .select("c")
      .collect();
    await df.orderBy("a").count();
    expect(asked).toEqual(["a,b,c,d", "c,b", ""]);
  });

  test("a stage runs only if it is needed, and sees only the columns in use", async () => {
    const log: string[] = [];
    const { df } = watched({ a: [1, 2], x: [3, 4], b: [5, 6] });
    expect(await column(append(df, doubled(log)).select("a"))).toEqual([1, 2]);
    expect(log).toEqual([]);
    expect(await append(df.filter("a > 1"), doubled(log)).selectExpr("twice + b", "x").collectArrays()).toEqual([
      [14, 4],
    ]);
    await append(df, doubled(log, true)).count();
    expect(log).toEqual(["2 in", "1 in"]);
  });

  test("selecting, renaming, limiting and appending need no query", async () => {
    const df = append(spark.createDataFrame([[1, 3]], "a INT, x DOUBLE").limit(5), doubled([]));
    const result = df.withColumnRenamed("a", "b").drop("x").select("twice", F.col("b").alias("c"), "b").limit(1);
    expect(kinds(await (await result.resolve(localCall())).plan())).not.toContain("query");
    expect(await result.collect()).toEqual([{ twice: 6, c: 1, b: 1 }]);
    expect(await printed(() => df.filter("a > 0").explain())).toMatch(
      /^== Physical Plan ==\n\[a, x, twice\] DuckDB SELECT .*\n\+- /,
    );
  });

  test("metadata follows a column, but not into an expression", async () => {
    const df = append(spark.createDataFrame([{ x: 1 }]), doubled([]));
    df.withColumnRenamed("twice", "t").createOrReplaceTempView("measured");
    const { fields } = await spark
      .sql("SELECT t AS u, t + 1 FROM measured JOIN range(1) WHERE t > 0 GROUP BY t ORDER BY 1")
      .schema();
    expect(fields.map(({ metadata }) => metadata)).toEqual([{ unit: "m" }, {}]);
  });

  test("a cached DataFrame is computed once, for all that derive from it, until it is freed", async () => {
    let calls = 0;
    const df = spark
      .range(4)
      .withColumn("call", udf(() => ++calls, "int")())
      .cache();
    df.createOrReplaceTempView("kept");
    await Promise.all([df.count(), df.filter("id > 1").collect()]);
    expect(await column(spark.sql("SELECT a.call FROM kept a JOIN kept b USING (id) ORDER BY 1"))).toEqual([
      1, 2, 3, 4,
    ]);
    expect([calls, df.is_cached, spark.catalog.isCached("kept")]).toEqual([4, true, true]);
    expect(await column(df.unpersist().select("call"))).toEqual([5, 6, 7, 8]);
  });

  test("a udf's own error reaches the caller, and is not cached", async () => {
    let broken = true;
    const failure = new RangeError("mine");
    const df = spark
      .range(2)
      .select(
        udf((id) => {
          if (broken) throw failure;
          return id;
        }, "long")("id").alias("id"),
      )
      .filter("id >= 0")
      .cache();
    await expect(df.count()).rejects.toBe(failure);
    broken = false;
    expect(await df.count()).toBe(2);
  });

  test("udfs mix with aggregates, windows and joins", async () => {
    const parity = spark.udf.register("Parity", (id) => (id % 2 === 0 ? "even" : "odd"));
    expect(
      await spark
        .sql(
          "SELECT parity(id), PARITY(sum(id)), rank() OVER (ORDER BY parity(count(*))) FROM range(5) GROUP BY 1 ORDER BY 1",
        )
        .collectArrays(),
    ).toEqual([
      ["even", "even", 2],
      ["odd", "even", 1],
    ]);
    const [a, b] = [spark.range(3), spark.range(4)];
    const matching = (condition: string) =>
      spark.sql(`SELECT * FROM range(3) a WHERE EXISTS (SELECT 1 FROM range(2) b WHERE ${condition})`);
    expect(await column(matching("a.id = length(parity(b.id)) - 2"))).toEqual(expect.arrayContaining([1, 2]));
    await expect(matching("parity(a.id + b.id) = 'odd'").count()).rejects.toThrow(
      "within a correlated subquery is not supported",
    );
    expect(await a.join(b, parity(a.col("id").plus(b.col("id"))).equalTo("odd")).count()).toBe(6);
  });

  test("long chains, wide tables and long lists work", async () => {
    const one = spark.range(1);
    expect(await column(upTo(300).reduce((df) => df.withColumn("id", F.col("id").plus(1)), one))).toEqual([300]);
    expect(await column(upTo(299).reduce((df, at) => df.union(spark.range(at + 1, at + 2)), one))).toEqual(upTo(300));
    const wide = upTo(500).reduce((df, at) => df.withColumn(`c${at}`, F.lit(at)), one);
    expect(await wide.na.drop().collectArrays()).toEqual([[0, ...upTo(500)]]);
    expect(
      await spark
        .range(20_000)
        .filter(F.col("id").isin(upTo(5000)))
        .count(),
    ).toBe(5000);
  });
});

describe("the order of many rows", () => {
  const count = 300_000;
  const many = spark.createDataFrame({ id: Int32Array.from(upTo(count)) });
  const ascends = (values: number[]) => values.every((value, at) => at === 0 || values[at - 1]! < value);

  test("survives filters, generators and unions", async () => {
    const odd = many.filter("id % 2 = 1").selectExpr("explode(array(id, id + 0.5D)) AS v");
    const values = await column(odd.union(many.selectExpr(`id + ${2 * count}D`)));
    expect([values.length, ascends(values)]).toEqual([2 * count, true]);
  });

  test("settles ties, firsts and duplicates", async () => {
    const keyed = many.withColumn("k", F.col("id").mod(3));
    expect(ascends(await column(keyed.orderBy("k").selectExpr(`k * ${count} + id`)))).toBe(true);
    expect(await column(keyed.dropDuplicates("k"))).toEqual([0, 1, 2]);
    expect(await column(keyed.groupBy("k").agg(F.last("id").alias("id")).select("id"))).toEqual([
      count - 3,
      count - 2,
      count - 1,
    ]);
    const numbered = keyed.withColumn("n", F.row_number().over(Window.orderBy("k")));
    expect(await numbered.filter("k = 0 AND id <> 3 * (n - 1)").count()).toBe(0);
  });
});

describe("sampling", () => {
  const rows = 40_000;
  const df = spark.range(rows);
  /** Within five standard deviations. */
  const expectAbout = (found: number, mean: number) => expect(Math.abs(found - mean)).toBeLessThan(5 * Math.sqrt(mean));

  test("keeps the right share, and the same rows for the same seed on any number of threads", async () => {
    const kept = await column(df.sample({ fraction: 0.1, seed: 7 }));
    expectAbout(kept.length, rows / 10);
    expect(await column(SparkSession.builder.master("local").create().range(rows).sample(false, 0.1, 7))).toEqual(kept);
    expect(await column(df.sample(0.1, 8))).not.toEqual(kept);
    expect([await df.sample(0).count(), await df.sample(1).count()]).toEqual([0, rows]);
  });

  test("without a seed, a sample and a random column still stay the same", async () => {
    const sampled = df.sample(0.01).selectExpr("id + rand()");
    expect(await column(sampled)).toEqual(await column(sampled));
  });

  test("with replacement, counts are Poisson", async () => {
    const sampled = df.sample({ withReplacement: true, fraction: 1.5, seed: 1 });
    expectAbout(await sampled.count(), rows * 1.5);
    expectAbout(rows - (await sampled.distinct().count()), rows * Math.exp(-1.5));
    expect(await df.sample(true, 0).count()).toBe(0);
  });

  test.each([
    ["a plain table", df],
    ["a join, whose order is not fixed", df.join(df.selectExpr("id", "-id AS other"), "id")],
  ])("randomSplit puts each row of %s in one part", async (_, table) => {
    const parts = await Promise.all(table.randomSplit([3, 0, 1], 1234).map((part) => column(part.select("id"))));
    expectAbout(parts[2]!.length, rows / 4);
    expect(parts[1]).toEqual([]);
    expect(parts.flat().sort((a, b) => a - b)).toEqual(upTo(rows));
  });

  test("sampleBy has a rate for each value", async () => {
    const sampled = df.sampleBy(
      F.col("id").mod(4),
      new Map([
        [0, 1],
        [1, 0.5],
      ]),
      3,
    );
    const counts = await column(sampled.groupBy(F.col("id").mod(4)).count().select("count"));
    expect([counts.length, counts[0]]).toEqual([2, rows / 4]);
    expectAbout(counts[1], rows / 8);
  });
});
