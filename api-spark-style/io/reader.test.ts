import { describe, expect, jest, test } from "@jest/globals";
import fc from "fast-check";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../tests/support/scratch.js";
import { SparkSession, SQLContext } from "../index.js";

const scratch = scratchFolder();
const spark = SparkSession.builder.create();

async function parquetOf(...queries) {
  const out = scratch.fresh();
  for (const sql of queries) await spark.sql(sql).write.mode("append").parquet(out);
  return out;
}

test("nothing is read until it is wanted", async () => {
  const path = scratch.fresh(".csv");
  const frames = [0, 1].map(() => new SQLContext(spark).read.option("header", "true").csv(path));
  await expect(frames[0].count()).rejects.toMatchObject({ code: "NOT_FOUND" });
  writeFileSync(path, "a\n1\n");
  expect(await frames[1].collect()).toEqual([{ a: "1" }]);
});

test.each([
  [(r) => r.csv("x", { inferShema: true }), 'there is no option "inferShema". Did you mean "inferSchema"?'],
  [(r) => r.option("header", "yes").csv("x"), 'spark.read.csv: header: wanted true or false, found "yes".'],
  [(r) => r.json("x", { samplingRatio: 0.1 }), "the option samplingRatio is not supported."],
  [(r) => r.parquet("x", { header: true }), 'spark.read.parquet: there is no option "header".'],
  [(r) => r.format("parqet"), 'format: there is no format "parqet". Did you mean "parquet"?'],
  [(r) => r.option("sep", [";"]), "wanted a string, a number or a boolean, found an array of 1."],
  [(r) => r.text(7), "spark.read.text: path[0]: wanted a string that is not empty, found 7."],
  [(r) => r.load(), "wanted paths, either as an argument or as the option path"],
])("a bad request fails at once (%#)", (read, message) => {
  expect(() => read(spark.read)).toThrow(message);
});

describe("Parquet files that differ", () => {
  test("give the first's columns, or all with mergeSchema", async () => {
    const path = await parquetOf("SELECT 1 AS a, 'x' AS b", "SELECT 2.5D AS c, 3000000000 AS A");
    expect(await spark.read.parquet(path).collect()).toEqual([
      { a: 1, b: "x" },
      { a: 3e9, b: null },
    ]);
    expect(await spark.read.parquet(path, { mergeSchema: true }).collectArrays()).toEqual([
      [1, "x", null],
      [3e9, null, 2.5],
    ]);
  });

  test("are refused where one type cannot hold another", async () => {
    const path = await parquetOf("SELECT 1 AS a", "SELECT 'x' AS a");
    await expect(spark.read.parquet(path).collect()).rejects.toThrow(`${path}, column a: wanted int, found string.`);
  });

  test("may be read with wider types, but not narrower", async () => {
    const path = await parquetOf("SELECT 1 AS a, X'41' AS b, named_struct('x', 1, 'y', 2) AS s, 0.5D AS d");
    const wide = spark.read.schema("S STRUCT<y: LONG, z: INT>, a DOUBLE, b STRING, absent DATE").parquet(path, path);
    expect(await wide.collectArrays()).toEqual(Array(2).fill([{ y: 2, z: null }, 1, "A", null]));
    await expect(spark.read.schema("d INT").parquet(path).collect()).rejects.toThrow("wanted int, found double.");
  });
});

test("a filter on a partition column leaves other folders unread", async () => {
  const out = scratch.fresh();
  await spark.sql("SELECT id AS file_index, id AS p FROM range(2)").write.partitionBy("p").json(out);
  writeFileSync(join(out, "p=0", readdirSync(join(out, "p=0"))[0]), "broken");
  const frame = spark.read.json(out, { schema: "file_index INT", mode: "FAILFAST" });
  await expect(frame.collect()).rejects.toThrow('wanted a JSON object that fits the schema, found "broken".');
  expect(await frame.filter("p = 1").collect()).toEqual([{ file_index: 1, p: 1 }]);
  await frame.filter("p = 1").write.partitionBy("p").mode("overwrite").parquet(out);
  expect(await spark.read.parquet(out).collect()).toEqual([{ file_index: 1, p: 1 }]);
});

describe("JSON", () => {
  test("any strings and numbers read as JSON.parse reads them", async () => {
    const record = fc.record({
      s: fc.string({ unit: "binary" }),
      l: fc.array(fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }))),
    });
    const lines = fc.sample(record, { seed: 1, numRuns: 500 }).map((value) => JSON.stringify(value));
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const text = lines.map((line, at) => (at % 2 ? line : line.replace(/[^ -~]/g, escape))).join("\n");
    const frame = spark.read.json(scratch.write("any.json", text), { schema: "s STRING, l ARRAY<DOUBLE>" });
    expect(await frame.collect()).toEqual(lines.map((line) => JSON.parse(line)));
  });

  test("every cut of a record is corrupt, as is nesting without end", async () => {
    const whole = String.raw`{"a":[1.5e+3,-2,{"b":"\u00e9\n"}],/*c*/'d':null}`;
    const lines = [...Array.from(whole.slice(1), (_, at) => whole.slice(0, at + 1)), "[".repeat(100_000)];
    const frame = spark.read.json(scratch.write("cuts.json", [...lines, whole].join("\n")), { allowComments: true });
    expect((await frame.select("_corrupt_record").collectArrays()).flat()).toEqual([...lines, null]);
  });

  test("a document that is read by lines brings a warning", async () => {
    const path = scratch.write("document.json", Buffer.from('\ufeff{\n"a": "é"\n}', "utf16le"));
    const warn = jest.spyOn(process, "emitWarning").mockImplementation(() => {});
    expect(await spark.read.json(path).columns()).toEqual(["_corrupt_record"]);
    expect(warn.mock.calls[0][0]).toContain("set multiLine to true");
    warn.mockRestore();
    expect(await spark.read.json(path, { multiLine: true }).collect()).toEqual([{ a: "é" }]);
  });

  test("what cannot be read rightly is refused", async () => {
    const read = (options) => spark.read.json(scratch.write("empty.json", "{}"), options).collect();
    await expect(read({ schema: "m MAP<INT, INT>" })).rejects.toThrow("JSON cannot hold the keys of MAP<INT, INT>.");
    await expect(read({ schema: "t TIMESTAMP", timeZone: "Asia/Tokyo" })).rejects.toThrow("in the zone Asia/Tokyo");
  });
});
