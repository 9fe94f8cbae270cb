import { describe, expect, test } from "@jest/globals";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { scratchFolder } from "../../tests/support/scratch.js";
import { functions, SparkSession, udf } from "../index.js";
import { filesIn, partsIn } from "./testing/files.js";

const scratch = scratchFolder();
const spark = SparkSession.builder.create();
const rows = (from, to) => spark.range(from, to).selectExpr("id", "CAST(id % 2 AS INT) AS half");
const idsIn = async (path) => (await spark.read.parquet(path).select("id").collectArrays()).flat();

describe("save modes", () => {
  test("error is the default, and ignore leaves the data", async () => {
    const out = scratch.fresh();
    await rows(0, 2).write.mode("ignore").parquet(out);
    await expect(rows(2, 4).write.parquet(out)).rejects.toMatchObject({
      code: "ALREADY_EXISTS",
      message: `[PATH_ALREADY_EXISTS] ${out}: it already exists. Set the mode to "overwrite" or "append", or choose another path.`,
    });
    await rows(2, 4).write.mode("IGNORE").save(out);
    expect(await idsIn(out)).toEqual([0, 1]);
  });

  test("appends read back in order, and none of many at once is lost", async () => {
    const out = scratch.fresh();
    for (const id of [0, 1, 2]) await rows(id, id + 1).write.parquet(out, { mode: "append" });
    expect(await idsIn(out)).toEqual([0, 1, 2]);
    const parted = scratch.fresh();
    await Promise.all(
      [0, 2, 4].map((id) =>
        rows(id, id + 2)
          .write.mode("append")
          .partitionBy("half")
          .parquet(parted),
      ),
    );
    expect((await idsIn(parted)).sort()).toEqual([0, 1, 2, 3, 4, 5]);
    await expect(rows(0, 1).write.mode("append").parquet(parted)).rejects.toThrow(
      `${parted}: wanted its own partition columns (half), found none.`,
    );
  });

  test("overwriting replaces all, or only the partitions that get rows", async () => {
    const out = scratch.fresh();
    const write = (frame, partitionOverwriteMode) =>
      frame.write.parquet(out, { mode: "overwrite", partitionBy: "half", partitionOverwriteMode });
    await write(rows(0, 4));
    await write(rows(5, 6), "dynamic");
    expect(await idsIn(out)).toEqual([0, 2, 5]);
    await write(spark.read.parquet(out).filter("half = 0"));
    expect([await idsIn(out), readdirSync(out)]).toEqual([
      [0, 2],
      ["_SUCCESS", "half=0"],
    ]);
  });

  test.each(["notes.txt", ".git/config", "half=0/photo.jpg", "data/part-00000"])(
    "a folder that holds %s is not overwritten",
    async (name) => {
      const out = scratch.fresh();
      await rows(0, 2).write.partitionBy("half").json(out);
      scratch.write(join(basename(out), name), "mine");
      const before = filesIn(out);
      await expect(rows(0, 1).write.mode("overwrite").json(out)).rejects.toThrow(
        `${out}: wanted a folder that holds only part files of an earlier write, found `,
      );
      expect(filesIn(out)).toEqual(before);
    },
  );

  const failing = udf((id) => (id === 3 ? JSON.parse("{") : id), "long");
  const ways = ["parquet", "csv"].flatMap((format) =>
    ["overwrite", "append"].flatMap((mode) => [[], ["half"]].map((partitionBy) => ({ format, mode, partitionBy }))),
  );
  test.each(ways)("a failed write leaves everything as it was: %j", async (options) => {
    const parent = scratch.fresh();
    const out = join(parent, "out");
    await rows(0, 2).write.save(out, options);
    const before = filesIn(parent);
    const bad = rows(0, 5).withColumn("id", failing(functions.col("id")));
    await expect(bad.write.save(out, options)).rejects.toThrow("JSON");
    await expect(rows(0, 1e12).write.save(out, { ...options, signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      code: "ABORTED",
    });
    expect([filesIn(parent), readdirSync(parent)]).toEqual([before, ["out"]]);
  });
});

describe("round trips", () => {
  test.each(["csv", "json", "parquet"])("%s, packed and partitioned, under an odd path", async (format) => {
    const out = scratch.path(`it's [${format}] *?=1`);
    const frame = spark.sql("SELECT id, 'é' || id AS `a b`, IF(id < 3, '../x', NULL) AS k FROM range(5)");
    await frame.write.format(format).option("compression", "gzip").partitionBy("k").option("path", out).save();
    const back = spark.read.format(format).schema("id LONG, `a b` STRING").load(out);
    expect(await back.orderBy("id").collect()).toEqual(await frame.collect());
  });

  test("partitions keep the rows' order beyond one block and beyond memory", async () => {
    const small = SparkSession.builder.config("spark.driver.memory", "1m").create();
    const out = scratch.fresh();
    const frame = small.range(200_000).selectExpr("CAST(id AS STRING) AS v", "id % 3 AS k");
    await frame.write.text(out, { partitionBy: "k", maxRecordsPerFile: 60_000 });
    const lines = (piece) => partsIn(out)[`k=1/part-c00${piece}.txt`].trimEnd().split("\n").map(Number);
    expect([lines(0).length, lines(1).length]).toEqual([60_000, 6667]);
    expect([...lines(0), ...lines(1)].every((id, row) => id === 3 * row + 1)).toBe(true);
  });

  test.each([
    ["sparse", "1.0 1:0.5 3:1.0E-5\n-2.0\n"],
    ["dense", "1.0 1:0.5 2:0.0 3:1.0E-5\n-2.0 1:0.0 2:0.0 3:0.0\n"],
  ])("LIBSVM with %s vectors", async (vectorType, text) => {
    const out = scratch.fresh();
    const frame = spark.read.load(scratch.write("in.svm", "1 1:.5 3:1e-5\n-2"), { format: "libsvm", vectorType });
    await frame.write.format("libsvm").save(out);
    expect(partsIn(out)["part-c000.libsvm"]).toBe(text);
  });

  test("Parquet without rows keeps its columns", async () => {
    const out = scratch.fresh();
    await rows(0, 0).write.parquet(out);
    expect(await spark.read.parquet(out).dtypes()).toEqual([
      ["id", "bigint"],
      ["half", "int"],
    ]);
  });
});

test.each([
  [(w, out) => w.csv(out, { headr: true }), 'write.csv: there is no option "headr". Did you mean "header"?'],
  [(w, out) => w.csv(out, { encoding: "latin1" }), "the option encoding is not supported. Text is written as UTF-8."],
  [(w, out) => w.json(out, { compression: "bzip2" }), 'wanted one of "none", "uncompressed", "gzip", found "bzip2"'],
  [(w, out) => w.json(out, { mode: "overwite" }), 'Did you mean "overwrite"?'],
  [(w, out) => w.partitionBy("hlaf").json(out), 'partitionBy: there is no column "hlaf". Did you mean "half"?'],
  [(w, out) => w.format("libsvm").save(out), "wanted a DOUBLE label, then a VECTOR of features, found BIGINT, INT."],
  [(w, out) => w.save(out, { format: "orc" }), "The format orc is not supported."],
  [(w) => w.save(), "wanted one path, either as an argument or as the option path"],
])("a bad request writes nothing (%#)", async (write, message) => {
  const out = scratch.fresh();
  await expect(write(rows(0, 1).write, out)).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

test("a damaged Parquet file is named", async () => {
  const out = scratch.fresh();
  await rows(0, 10).write.parquet(out);
  const part = join(out, readdirSync(out)[1]);
  writeFileSync(part, readFileSync(part).subarray(0, 100));
  await expect(idsIn(out)).rejects.toMatchObject({ code: "INVALID_DATA", message: expect.stringContaining(part) });
});
