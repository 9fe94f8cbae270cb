// Replays what real Spark read and wrote (scripts/record/io.ts).
import { describe, expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { scratchFolder } from "../../tests/support/scratch.js";
import { BlockfitError, SparkSession } from "../index.js";
import { partsIn } from "./testing/files.js";

const { reads, writes, parquet } = JSON.parse(readFileSync(new URL("fixtures/recorded.json", import.meta.url), "utf8"));
const scratch = scratchFolder();
const spark = SparkSession.builder.create();

function folderOf(files, encoding) {
  const root = scratch.fresh();
  for (const [name, text] of Object.entries(files))
    scratch.write(join(basename(root), name), Buffer.from(text, encoding));
  return root;
}

async function expectContents(frame, { fields, rows, files }) {
  expect((await frame.schema()).jsonValue().fields).toEqual(fields);
  const out = scratch.fresh();
  await frame.write.json(out, { timestampFormat: "yyyy-MM-dd HH:mm:ss.SSSSSS" });
  const lines = partsIn(out)["part-c000.json"].split("\n").slice(0, -1);
  // Spark reads larger files first.
  const ordered = (list) => (Object.keys(files).length > 1 ? [...list].sort() : list);
  expect(ordered(lines)).toEqual(ordered(rows));
}

describe("reading", () => {
  test.each(reads)("$name", async (recorded) => {
    const { files, format, schema, options = {}, paths = [""] } = recorded;
    const root = folderOf(files);
    const basePath = options.basePath === undefined ? undefined : join(root, options.basePath);
    const frame = spark.read.load(
      paths.map((path) => join(root, path)),
      { ...options, format, schema, basePath },
    );
    if (recorded.error) await expect(frame.collect()).rejects.toBeInstanceOf(BlockfitError);
    else await expectContents(frame, recorded);
  });

  test.each(parquet)("Spark's Parquet with $name timestamps, and our copy of it", async (recorded) => {
    const frame = spark.read.parquet(folderOf(recorded.files, "base64"));
    await expectContents(frame, recorded);
    const copy = scratch.fresh();
    await frame.write.parquet(copy);
    await expectContents(spark.read.parquet(copy), recorded);
  });
});

describe("writing", () => {
  test.each(writes)("$name", async ({ sql, format, options, partitionBy, files, error }) => {
    const out = scratch.fresh();
    const writing = spark.sql(sql).write.save(out, { ...options, format, partitionBy });
    if (error) return expect(writing).rejects.toBeInstanceOf(BlockfitError);
    await writing;
    const expected = Object.entries(files).map(([name, text]) => [name, text ?? expect.any(String)]);
    expect(partsIn(out)).toEqual(Object.fromEntries(expected));
  });
});
