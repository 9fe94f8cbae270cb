// Reads what scripts/record/trees.R recorded from rpart.
import { expect } from "@jest/globals";
import { readFileSync } from "node:fs";
import { rxImport } from "../../index.js";

const recorded = JSON.parse(readFileSync(new URL("../fixtures/rpart.json", import.meta.url), "utf8"));

export const { cases } = recorded;
export const data = await rxImport(recorded.data, { colInfo: { size: { type: "ordered" } } });

/** Compares arrays of numbers, however nested, to ten digits. */
export function expectNear(actual, expected) {
  const wanted = expected.flat();
  const near = actual
    .flat()
    .map((number, at) =>
      Math.abs(number - wanted[at]) <= 1e-10 * Math.max(1, Math.abs(number)) ? wanted[at] : number,
    );
  expect(near).toEqual(wanted);
}
