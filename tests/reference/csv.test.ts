import { expect, test } from "@jest/globals";
import { readdirSync, readFileSync } from "node:fs";
import { rxGetInfo, rxImport, RxTextData } from "../../api-r-style/index.js";
import { airlineColInfo } from "../../examples/airline-columns.js";
import { referenceData } from "../support/reference-data.js";

const spectrum = readdirSync(referenceData("csv-spectrum", "csvs")).map((file) => file.replace(".csv", ""));

test.each(spectrum)("csv-spectrum: %s", async (name) => {
  const expected = JSON.parse(readFileSync(referenceData("csv-spectrum", "json", `${name}.json`), "utf8"));
  const colClasses = Object.fromEntries(Object.keys(expected[0]).map((column) => [column, "character"]));
  expect((await rxImport(referenceData("csv-spectrum", "csvs", `${name}.csv`), { colClasses })).toRows()).toEqual(
    expected,
  );
});

test("the real on-time file, with the tutorial's colInfo", async () => {
  const file = referenceData("revoscaler", "airOT2012-head.csv");
  expect(await rxGetInfo(file)).toMatchObject({ numRows: 2, numVars: 44 });
  const frame = await rxImport(RxTextData(file, { colInfo: airlineColInfo, varsToKeep: Object.keys(airlineColInfo) }));
  expect(Object.values(frame.toRows()[0])).toEqual([
    1,
    "Sun",
    "AA",
    "JFK",
    "LAX",
    900,
    855,
    -5,
    0,
    false,
    "-15 to -1",
    -43,
    0,
    false,
    330,
    2475,
    "2250-2499",
  ]);
});

test("a folder of years", async () => {
  const years = (await rxImport(referenceData("revoscaler", "mortDefaultSmall"))).column("year");
  expect([years.length, years[0], years[10_000], years[29_999]]).toEqual([30_000, 2007, 2008, 2009]);
});
