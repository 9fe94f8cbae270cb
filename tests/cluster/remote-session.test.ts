import { afterAll, expect, test } from "@jest/globals";
import { rxImport, rxLinMod, RxTextData } from "../../api-r-style/index.js";
import { functions as F, SparkSession, Vectors } from "../../api-spark-style/index.js";
import { capturing } from "../../api-spark-style/sql/testing/printed.js";
import { closedPort, sessions } from "../support/cluster.js";
import { scratchFolder } from "../support/scratch.js";

const { spark, bothAgree } = sessions(SparkSession);
const scratch = scratchFolder();
afterAll(() => spark.stop());

test("local rows go up and come back with every digit, their vectors and their metadata", async () => {
  const rows = [
    [
      2n ** 63n - 1n,
      "1234567890123456789.0123456789",
      1n,
      Vectors.sparse(3, [1], [2]),
      new Map([[1, ["é"]]]),
      true,
      null,
    ],
    [null, null, null, null, null, null, null],
    [0n, "-1", -1n, Vectors.dense(1, 2), new Map(), false, null],
  ];
  await bothAgree((session) =>
    session
      .createDataFrame(
        rows,
        "big BIGINT, price DECIMAL(30,10), at TIMESTAMP, v VECTOR, m MAP<INT, ARRAY<STRING>>, b BOOLEAN, n VOID",
      )
      .selectExpr("*", "string(price)", "unix_micros(at)")
      .withMetadata("big", { unit: "m" }),
  );
});

test("data too large for one request is uploaded in pieces, and an rx function reads a remote DataFrame", async () => {
  const x = Float64Array.from({ length: 150_000 }, (_, row) => row % 1000);
  const frame = await rxImport({ x, y: x.map((value, row) => 3 * value + (row % 7)) });
  const fit = await rxLinMod("y ~ x", { data: spark.createDataFrame(frame).filter("x >= 0") });
  expect(fit.nValidObs).toBe(150_000);
  expect(fit.coefficients.x).toBeCloseTo((await rxLinMod("y ~ x", { data: frame })).coefficients.x, 10);
});

test("text stays text in names, constants and parameters", async () => {
  const odd = "a`b'; -- ${env:HOME} \\";
  const df = spark.sql("SELECT :text AS text, '${env:HOME}' AS plain", { text: odd }).withColumn(odd, F.lit(odd));
  expect(await df.collect()).toEqual([{ text: odd, plain: "${env:HOME}", [odd]: odd }]);
});

test("a query keeps the views that it was written over, and a bad view fails only its readers", async () => {
  spark.sql("SELECT 1 AS n").createOrReplaceTempView("t");
  const next = spark.sql("SELECT n + 1 AS n FROM t");
  next.createOrReplaceTempView("t");
  spark.sql("SELECT nope").createOrReplaceTempView("bad");
  expect([await next.first(), await spark.sql("SELECT n FROM T").first()]).toEqual([{ n: 2 }, { n: 2 }]);
  await expect(spark.sql("SELECT * FROM bad").count()).rejects.toThrow("`nope` cannot be resolved");
  await spark.execute("CREATE OR REPLACE TEMP VIEW t AS SELECT 5 AS n");
  expect([await spark.table("t").first(), await next.first()]).toEqual([{ n: 5 }, { n: 2 }]);
  expect(spark.catalog.dropTempView("t")).toBe(true);
  expect(await spark.catalog.tableExists("t")).toBe(false);
});

test("Spark reads and writes files and tables", async () => {
  const [folder, table] = [scratch.fresh(), `trips_${process.pid}`];
  await spark.sql("SELECT 1 AS n, 'a,b' AS s").write.csv(folder, { header: true });
  expect((await rxImport(RxTextData(`${folder}/*.csv`))).toRows()).toEqual([{ n: 1, s: "a,b" }]);
  await spark.read.csv(folder, { header: true, inferSchema: true }).write.format("orc").saveAsTable(table);
  const listed = await spark.catalog.listTables();
  expect(listed).toContainEqual({ name: table, tableType: "MANAGED", isTemporary: false });
  expect(await spark.table(table).tail(1)).toEqual([{ n: 1, s: "a,b" }]);
  await spark.execute(`DROP TABLE ${table}`);
  expect(() => spark.read.csv(folder, { heder: true })).toThrow('Did you mean "header"?');
});

test("cache, explain and settings are Spark's", async () => {
  const plan = async (df) => (await capturing(() => df.explain())).printed;
  const df = spark.range(4321).repartition(2).cache();
  expect(await plan(df)).toContain("InMemoryRelation");
  expect(await plan(df.unpersist())).not.toContain("InMemoryRelation");
  await spark.execute("SET spark.sql.ansi.enabled = false");
  expect(await spark.sql("SELECT 1 / 0 AS n").first()).toEqual({ n: null });
  spark.conf.unset("spark.sql.ansi.enabled");
  await expect(spark.sql("SELECT 1 / 0").first()).rejects.toThrow("[DIVIDE_BY_ZERO]");
});

test("a long job reports progress, and abort ends it", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  const endless = spark.sql("SELECT max(hash(id)) FROM range(0, 1000000000000000, 1, 1)");
  await expect(endless.collect(options)).rejects.toMatchObject({ code: "ABORTED" });
});

test("a cluster that does not answer is an error, and so is a session that has stopped", async () => {
  const lost = SparkSession.builder.remote(`sc://127.0.0.1:${await closedPort()}/;token=secret`).create();
  await expect(lost.range(1).count()).rejects.toMatchObject({ code: "UNREACHABLE" });
  expect(lost.conf.get("spark.remote")).not.toContain("secret");
  await lost.stop();
  await expect(lost.range(1).count()).rejects.toThrow("The session has been stopped.");
});
