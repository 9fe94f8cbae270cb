import { expect, test } from "@jest/globals";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { rxImport } from "../../api-r-style/index.js";
import { referenceData } from "../support/reference-data.js";

// What pyarrow reads (scripts/record/parquet-files.ts).
const recorded = JSON.parse(readFileSync(new URL("fixtures/parquet.json", import.meta.url), "utf8"));
const REFUSED = "parquet/byte_stream_split_extended.gzip.parquet";
const bits = Buffer.alloc(8);

function spell(value) {
  if (typeof value === "number" || typeof value === "bigint") {
    bits.writeDoubleBE(Number(value));
    return bits.toString("hex");
  }
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (value instanceof Date) return value.toISOString();
  return Array.isArray(value) ? `[${value.map(spell)}]` : JSON.stringify(value);
}

test("every file is accounted for", () => {
  const files = readdirSync(referenceData("parquet")).filter((name) => name.endsWith(".parquet"));
  expect([...recorded.map(({ path }) => path), REFUSED]).toEqual(
    expect.arrayContaining(files.map((name) => `parquet/${name}`)),
  );
});

test.each(recorded)("$path reads as in pyarrow", async ({ path, rows, compared, digests }) => {
  const frame = await rxImport(referenceData(path));
  const digest = (name) => {
    const values = frame.column(name, { bigint: true }).slice(0, compared);
    return [name, createHash("sha256").update(values.map(spell).join("\n")).digest("hex").slice(0, 16)];
  };
  expect([frame.numRows, frame.names.map(digest)]).toEqual([rows, digests]);
});

test("an encoding that DuckDB lacks is refused by name", async () => {
  await expect(rxImport(referenceData(REFUSED))).rejects.toMatchObject({
    name: "BlockfitError",
    message: expect.stringContaining("BYTE_STREAM_SPLIT"),
  });
});
