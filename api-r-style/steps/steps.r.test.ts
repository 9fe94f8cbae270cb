// The fixture is R's merge, order and rbind, recorded by scripts/record/data-steps.R.
import { expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import { rxGetVarInfo, rxMerge, rxSort } from "../index.js";
import { frameOf, valuesOf } from "../testing/r-columns.js";

const recorded = JSON.parse(readFileSync(new URL("fixtures/steps.json", import.meta.url), "utf8"));
const [left, right] = [frameOf(recorded.left), frameOf(recorded.right)];
const ALL_LEVELS = recorded.union.f.levels;

async function expectColumns(frame, columns) {
  expect(frame.names.toSorted()).toEqual(Object.keys(columns).toSorted());
  for (const [name, column] of Object.entries(columns)) expect(frame.column(name)).toEqual(valuesOf(column));
  if (columns.f) expect((await rxGetVarInfo(frame)).f.levels).toEqual(ALL_LEVELS);
}

test.each(recorded.merges)("a $type merge by $matchVars equals merge", async ({ matchVars, type, columns, result }) => {
  await expectColumns(
    await rxMerge(left, right, { matchVars, type, varsToKeep1: columns, varsToKeep2: columns }),
    result,
  );
});

test("a union equals rbind", async () => {
  await expectColumns(await rxMerge(left, right, { type: "union" }), recorded.union);
});

test.each(recorded.sorts)("a sort with $options equals order", async ({ options, ids, firstIds, counts }) => {
  const rows = left.toRows();
  expect((await rxSort(left, options)).toRows()).toEqual(ids.map((id) => rows[id - 1]));
  const distinct = await rxSort(left, { ...options, removeDupKeys: true, dupFreqVar: "n" });
  expect([distinct.column("id"), distinct.column("n")]).toEqual([firstIds, counts]);
});
