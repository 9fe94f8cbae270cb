import { expect, test } from "@jest/globals";
import { casePairs } from "./case-pairs.js";

test("the ranges hold every letter that has a lower case", () => {
  const all = [];
  for (let point = 0x80; point < 0x20000; point++) {
    const lower = String.fromCodePoint(point).toLowerCase().codePointAt(0);
    if (lower !== point) all.push(point, lower);
  }
  expect([...casePairs()]).toEqual(all);
});
