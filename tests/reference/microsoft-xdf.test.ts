// Files that RevoScaleR wrote, against the same data as CSV or in R.
import { expect, test } from "@jest/globals";
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { rxGetInfo, rxImport, rxLinMod, RxLocalSeq, RxXdfData } from "../../api-r-style/index.js";
import { SparkSession } from "../../api-spark-style/index.js";
import { referenceData } from "../support/reference-data.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const sample = (name) => referenceData("microsoft-xdf", name);

/** Columns of text, read without blockfit. As in RevoScaleR's import, they are trimmed and keep backslashes. */
function csv(...parts) {
  const bytes = readFileSync(referenceData(...parts));
  const lines = (parts.at(-1).endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().trim().split(/\r?\n/);
  const cellsOf = (line) =>
    line.includes('"')
      ? line.match(/"(\\.|[^"])*"|[^,]+/g).map((cell) => cell.replace(/^"|"$/g, "").trim())
      : line.split(",");
  const [names, ...rows] = lines.map(cellsOf);
  return Object.fromEntries(names.map((name, at) => [name, rows.map((row) => (row[at] === "NA" ? null : row[at]))]));
}

const airline = () => csv("revoscaler", "AirlineDemoSmall.csv.gz");
const TWINS = {
  "AirlineDemoSmall2.xdf": airline,
  "airExample.xdf": airline,
  "airportData.xdf": () => csv("microsoft-xdf", "airports.csv"),
  "claims.xdf": () => csv("revoscaler", "claims.csv"),
  "mortDefaultSmall2009.xdf": () => csv("revoscaler", "mortDefaultSmall", "mortDefaultSmall2009.csv"),
  "mtx.xdf": () => JSON.parse(readFileSync(new URL("fixtures/mtcars.json", import.meta.url), "utf8")),
};
const AS_STORED = { int32: Number, float64: Number, float32: (text) => Math.fround(Number(text)) };

test("every sample has a twin", () => {
  expect(
    readdirSync(sample("."))
      .filter((name) => name.endsWith(".xdf"))
      .sort(),
  ).toEqual(Object.keys(TWINS).sort());
});

test.each(Object.keys(TWINS))("%s equals its twin, as it is and converted", async (name) => {
  const twin = TWINS[name]();
  const { varInfo } = await rxGetInfo(sample(name), { getVarInfo: true });
  // The airports gained this column after their import.
  expect(Object.keys(varInfo).filter((column) => column !== "timezone")).toEqual(Object.keys(twin));
  const converted = await rxImport(sample(name), { outFile: scratch.fresh(".xdf") });
  expect((await rxGetInfo(converted, { getVarInfo: true })).varInfo).toEqual(varInfo);
  for (const data of [sample(name), converted]) {
    const frame = await rxImport(data);
    const differences = Object.entries(twin).flatMap(([column, texts]) => {
      const convert = (!varInfo[column].levels && AS_STORED[varInfo[column].storage]) || String;
      expect(frame.numRows).toBe(texts.length);
      return frame.column(column).filter((value, row) => value !== (texts[row] === null ? null : convert(texts[row])));
    });
    expect(differences.slice(0, 5)).toEqual([]);
  }
});

test("the tutorial's fit comes straight from its file, on any number of threads", async () => {
  const data = sample("AirlineDemoSmall2.xdf");
  const fit = await rxLinMod("ArrDelay ~ DayOfWeek", { data });
  expect(fit.nValidObs).toBe(582628);
  expect(fit.coefficients["(Intercept)"]).toBeCloseTo(10.3318, 4);
  expect(fit.coefficients["DayOfWeek=Monday"]).toBeCloseTo(1.6938, 4);
  expect((await rxLinMod("ArrDelay ~ DayOfWeek", { data, computeContext: RxLocalSeq() })).coefficients).toEqual(
    fit.coefficients,
  );
});

test("a DataFrame reads it too", async () => {
  const flights = SparkSession.builder.getOrCreate().createDataFrame(RxXdfData(sample("airExample.xdf")));
  expect(await flights.filter("ArrDelay > 15").count()).toBe(148526);
});
