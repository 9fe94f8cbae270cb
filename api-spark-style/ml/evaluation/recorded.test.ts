import { expect, test } from "@jest/globals";
import { expectClose, fixture, frameOf, make } from "../testing/recorded.js";

const { tables, cases } = fixture("evaluators");

test.each(cases)("as in Spark: $name", async ({ test, stage, value, largerIsBetter }) => {
  const evaluator = make(stage);
  expectClose(await evaluator.evaluate(frameOf(tables[test])), value, 1e-10);
  expect(evaluator.isLargerBetter()).toBe(largerIsBetter);
});
