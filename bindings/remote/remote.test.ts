// What needs no cluster. The rest is in tests/cluster.
import { describe, expect, test } from "@jest/globals";
import { functions as F, SparkSession, udf, Vectors, Window } from "../../api-spark-style/index.js";
import { schemaFields } from "../../api-spark-style/sql/types.js";
import { buildColumn } from "../frame/build-column.js";
import { fromSparkField, toSparkType } from "./data-types.js";
import { HostCalls } from "./host-calls.js";
import { parseColumns, rowText } from "./json-rows.js";

const fields = schemaFields(
  "big BIGINT, price DECIMAL(30,10), at TIMESTAMP, day DATE, text STRING, bytes BINARY, x DOUBLE, " +
    "nested ARRAY<STRUCT<m: MAP<INT, FLOAT>>>, v VECTOR",
  "schema",
);

test("types are the same after a trip through Spark's", () => {
  for (const { name, type } of fields)
    expect(fromSparkField({ name, dataType: toSparkType(type) }).type).toMatchObject(type);
  expect(() => fromSparkField({ name: "gap", dataType: {} })).toThrow("Column gap: an interval, a time, a variant");
});

test("a row in JSON is one line without tabs, and loses nothing", () => {
  const nested = [{ m: new Map([[1, 0.1]]) }, null];
  const row = [
    2n ** 63n - 1n,
    "-12345678901234567890.0123456789",
    1n,
    new Date(-864e5),
    "a\tb\n\u0001é",
    Uint8Array.of(0, 255),
    -0,
    nested,
    Vectors.sparse(3, [1], [NaN]),
  ];
  const columns = fields.map((field, at) => buildColumn(field, [row[at], null]));
  const lines = [0, 1].map(rowText(fields, columns));
  expect(lines.join()).toMatch(/^\P{Cc}+$/u);
  expect(parseColumns(lines, fields)).toEqual(columns);
});

describe("taking udfs out of a relation changes neither its names nor its rows", () => {
  const spark = SparkSession.builder.create();
  const twice = spark.udf.register("twice", new Function("n", "return 2 * n"), "double");
  const [a, b] = [spark.range(4).withColumn("odd", F.expr("id % 2")), spark.range(1, 5)];
  const joined = a.alias("a").join(b.alias("b"), F.expr("a.id + 1 = b.id"));
  const fieldsOf = async (relation) => (await spark.fromRelation(relation).resolve(spark.call())).fields;
  const contents = async (df) => [await df.columns(), (await df.collectArrays()).sort()];

  test.each([
    ["nested calls", () => a.select("*", twice(twice("id")).plus(1))],
    ["SQL text", () => a.filter("twice(id) > 2")],
    ["a replaced column", () => a.withColumn("id", twice("id"))],
    ["a window", () => a.select(twice(F.rank().over(Window.orderBy("id"))).alias("r"))],
    [
      "a struct of all columns",
      () => a.select(udf(new Function("row", "return Object.keys(row).join()"))(F.struct("*")).alias("k")),
    ],
    ["a key", () => a.groupBy(twice("odd")).agg(F.sum(twice("id")))],
    ["an aggregate", () => a.groupBy("odd").agg(twice(F.sum("id")), F.max("id"))],
    ["qualifiers", () => joined.select("b.id", twice("a.id").alias("t"), "a.odd")],
    ["origins", () => a.crossJoin(b).select(b.col("id"), twice(a.col("id")).alias("t"))],
  ])("%s", async (_, make) => {
    const hosts = new HostCalls(spark.environment(), fieldsOf);
    const df = make();
    expect(hosts.areIn(df.relation)).toBe(true);
    expect(await contents(spark.fromRelation(await hosts.takenOut(df.relation)))).toEqual(await contents(df));
  });
});

test("a cluster elsewhere is not given a path on this machine", () => {
  const spark = SparkSession.builder.remote("sc://cluster.invalid").create();
  expect(() => spark.read.csv("trips.csv")).toThrow(
    `spark.read.csv: path: wanted a URL, since the cluster cannot see this machine's files, found "trips.csv".`,
  );
});
