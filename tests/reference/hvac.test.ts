// The HVAC tutorial, against the output that it prints.
import { expect, test } from "@jest/globals";
import { execFileSync } from "node:child_process";
import { referenceData } from "../support/reference-data.js";

const TABLE = `4,13 20,0;17,3 20,0;18,17 20,1;15,2 23,0;3,16 9,1;4,13 28,0;2,12 24,0;16,20 26,1;9,16 9,1;12,6 5,0;15,10 17,1;
7,2 11,0;15,14 2,1;6,3 2,0;20,19 22,0;8,19 11,0;6,15 7,0;13,12 5,0;4,8 22,0;7,17 5,0`;
const HOT = { "20 25": 0.5001, "4 15": 0.4984, "16 9": 0.5215, "9 22": 0.5451, "17 10": 0.5075, "7 22": 0.4985 };

const run = (...args) => execFileSync(process.execPath, ["dist/examples/hvac.js", ...args], { encoding: "utf8" });
const predictionsIn = (output) => [
  ...output.matchAll(/SystemInfo\W+(\d+ \d+)[^]*?DenseVector\(\[([\d.]+), ([\d.]+)\]\)/g),
];

test("the example prints the tutorial's table and probabilities", () => {
  const output = run(referenceData("spark", "HVAC.csv"));
  const rule = "+----------+----------+-----+";
  const lines = TABLE.split(/;\n?/).map((row) => {
    const [building, system, label] = row.split(",");
    return `|${building.padStart(10)}|${system.padStart(10)}|  ${label}.0|`;
  });
  expect(output.split("\n").slice(0, 24)).toEqual([rule, "|BuildingID|SystemInfo|label|", rule, ...lines, rule]);
  const predictions = predictionsIn(output);
  expect(predictions.map(([, system]) => system)).toEqual(Object.keys(HOT));
  for (const [, system, cold, hot] of predictions) {
    expect(Math.abs(hot - HOT[system])).toBeLessThan(0.0005);
    expect(Math.abs(1 - cold - HOT[system])).toBeLessThan(0.0005);
  }
});

test("without a file, the example says that its data is generated", () => {
  const output = run();
  expect(output).toMatch(/^No file was given, so these readings are generated\./);
  expect(predictionsIn(output)).toHaveLength(6);
});
