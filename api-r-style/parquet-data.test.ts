import { expect, test } from "@jest/globals";
import { readdirSync, statSync } from "node:fs";
import { SparkSession } from "../api-spark-style/index.js";
import { scratchFolder } from "../tests/support/scratch.js";
import { rxDataStep, rxGetInfo, rxGetVarInfo, rxImport, rxLinMod, RxParquetData } from "./index.js";

const scratch = scratchFolder();
const ROWS = [
  { x: 1, y: 3, group: "b", at: new Date("2020-01-02T03:04:05Z") },
  { x: 2, y: 5, group: "a", at: null },
  { x: 3, y: 7, group: "b", at: null },
];
const rowsOf = async (data) => (await rxImport(data)).toRows();

test("a path that ends in .parquet is written as one file, and any name is read by its content", async () => {
  const written = await rxImport(ROWS, { outFile: scratch.fresh(".parquet"), stringsAsFactors: true });
  expect([written.kind, statSync(written.file).isFile(), await rowsOf(written)]).toEqual(["RxParquetData", true, ROWS]);
  const odd = await rxDataStep(written, { outFile: RxParquetData(scratch.fresh(".csv"), { compression: "zstd" }) });
  expect(await rxGetInfo(odd.file)).toMatchObject({ class: "RxParquetData", numRows: 3, numVars: 4 });
  expect((await rxLinMod("y ~ x", { data: odd.file })).coefficients.x).toBeCloseTo(2, 12);
  const xdf = await rxImport(odd, { outFile: scratch.fresh(".dat") });
  expect((await rxGetInfo(xdf.file)).class).toBe("RxXdfData");
});

test("column options apply", async () => {
  const { file } = await rxImport(ROWS, { outFile: scratch.fresh(".parquet") });
  const source = RxParquetData(file, { colInfo: { group: { newName: "g", levels: ["a", "b"] } }, varsToKeep: ["g"] });
  expect(await rxGetVarInfo(source)).toMatchObject({ g: { levels: ["a", "b"] } });
});

test.each(["", ".parquet"])("overwriting must be asked for, and appends match by name (%p)", async (extension) => {
  const outFile = RxParquetData(scratch.fresh(extension));
  await rxImport(ROWS.slice(2), { outFile });
  expect(statSync(outFile.file).isDirectory()).toBe(extension === "");
  await expect(rxImport(ROWS, { outFile })).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  await rxImport(ROWS, { outFile, overwrite: true });
  await rxDataStep(outFile, { outFile, append: "rows", varsToKeep: ["at", "group", "y", "x"] });
  await expect(rxImport([{ x: "1" }], { outFile, append: "rows" })).rejects.toThrow(
    "wanted rows with its columns (x double, y double, group string, at timestamp), found x string.",
  );
  expect(await rowsOf(outFile.file)).toEqual([...ROWS, ...ROWS]);
});

test("partition folders are columns, and take appended rows", async () => {
  const folder = scratch.fresh();
  await SparkSession.builder.create().createDataFrame(ROWS).write.partitionBy("group").parquet(folder);
  await rxImport([{ ...ROWS[0], group: "c" }], { outFile: RxParquetData(folder), append: "rows" });
  expect(readdirSync(folder)).toEqual(["_SUCCESS", "group=a", "group=b", "group=c"]);
  expect((await rxImport(folder)).column("group")).toEqual(["a", "b", "b", "c"]);
  expect((await rxImport(`${folder}/*=b/*.parquet`)).column("x")).toEqual([1, 3]);
});

test("what Parquet cannot do is refused", async () => {
  const outFile = scratch.fresh(".parquet");
  await expect(rxImport([{ a: 1, A: 2 }], { outFile })).rejects.toThrow('differ by more than case, found "a", "A".');
  await expect(rxImport(ROWS, { outFile, xdfCompressionLevel: 3 })).rejects.toThrow("are for XDF");
  expect(() => RxParquetData("x", { cache: true })).toThrow("the option cache is not supported");
});

test("zstd XDF keeps levels and descriptions", async () => {
  const colInfo = { group: { levels: ["z", "b", "a"], description: "Which one" } };
  const xdf = await rxImport(ROWS, { outFile: scratch.fresh(".xdf"), xdfCompressionLevel: 5, colInfo });
  expect(await rxGetInfo(xdf, { getVarInfo: true })).toMatchObject({ compressionType: "zstd", varInfo: colInfo });
  expect(await rowsOf(xdf)).toEqual(ROWS);
});
