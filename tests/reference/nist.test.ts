// NIST's Statistical Reference Datasets for linear least squares, certified to 15 digits.
import { expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import { rxLinMod } from "../../api-r-style/index.js";
import { referenceData } from "../support/reference-data.js";

function readProblem(name) {
  const lines = readFileSync(referenceData("nist", `${name}.dat`), "utf8").split(/\r?\n/);
  const words = (line) => line.trim().split(/\s+/);
  const certified = lines
    .slice(30, 60)
    .filter((line) => /^\s*B\d+\s/.test(line))
    .map(words);
  const rows = lines
    .slice(60)
    .filter((line) => line.trim())
    .map((line) => words(line).map(Number));
  const intercept = certified[0][0] === "B0";
  const data = { y: rows.map((row) => row[0]) };
  for (let term = 1; term <= certified.length - Number(intercept); term++) {
    data[`x${term}`] = rows.map((row) => (row.length > 2 ? row[term] : row[1] ** term));
  }
  const [estimates, stdErrors] = [1, 2].map((at) => certified.map((parameter) => Number(parameter[at])));
  return { formula: intercept ? "y ~ ." : "y ~ . - 1", data, estimates, stdErrors };
}

/** In the worst of the numbers. The error is absolute where the certified value is zero. */
function correctDigits(found, certified) {
  const errors = certified.map((value, at) => Math.abs((found[at] ?? NaN) - value) / (Math.abs(value) || 1));
  return -Math.log10(Math.max(...errors));
}

test.each([
  ["NoInt1", 13],
  ["NoInt2", 13],
  ["Wampler2", 12],
  ["Norris", 11],
  ["Pontius", 11],
  ["Longley", 11],
  ["Wampler1", 8],
  ["Wampler3", 8],
  ["Wampler4", 7],
  ["Filip", 7],
  ["Wampler5", 5],
])("%s has at least %d correct digits", async (name, digits) => {
  const { formula, data, estimates, stdErrors } = readProblem(name);
  const fit = await rxLinMod(formula, { data });
  expect(correctDigits(Object.values(fit.coefficients), estimates)).toBeGreaterThanOrEqual(digits);
  expect(correctDigits(Object.values(fit.coefStdError), stdErrors)).toBeGreaterThanOrEqual(digits);
});
