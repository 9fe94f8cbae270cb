import { describe, expect, test } from "@jest/globals";
import { localCall } from "../contexts/local.js";
import { inputSql, queryPlan } from "../duckdb/query.js";
import { blockOf, blockSizes, field, rangePlan, rowsOf } from "../duckdb/testing/plans.js";
import { SparseVector } from "../frame/vector.js";
import { cachePlan } from "./cache.js";
import { limitRows, selectColumns } from "./plan.js";

const FIELDS = [
  field("n", "int32"),
  field("f", { kind: "factor", levels: [] }),
  field("s", "string"),
  field("v", "vector"),
];
const ROWS = Array.from({ length: 900 }, (_, n) => [
  n % 7 ? n : null,
  `level ${Math.floor(n / 100)}`,
  n % 5 ? "é".repeat(n % 20) : null,
  n % 3 ? new SparseVector(9, [n % 9], [n]) : null,
]);

function countedPlan() {
  const plan = {
    kind: "generate",
    fields: FIELDS,
    runs: 0,
    *blocks() {
      plan.runs++;
      for (let first = 0; first < ROWS.length; first += 150) yield blockOf(FIELDS, ROWS.slice(first, first + 150));
    },
  };
  return plan;
}

describe.each([
  ["in memory", 1 << 30],
  ["partly on disk", 20_000],
  ["on disk", 0],
])("a cache %s", (_, memoryLimit) => {
  test("gives the rows without running its input again", async () => {
    const input = countedPlan();
    const { plan, rows, spilledBytes, range, release } = await cachePlan(input, localCall({ memoryLimit }));
    expect([rows, spilledBytes > 0]).toEqual([900, memoryLimit < 1 << 30]);
    expect(plan.fields[1].type.levels).toEqual([...new Set(ROWS.map((row) => row[1]))]);
    expect(await rowsOf(plan)).toEqual(ROWS);
    expect(await rowsOf(limitRows(selectColumns(plan, [2, 1]), 200))).toEqual(
      ROWS.slice(0, 200).map((row) => [row[2], row[1]]),
    );
    expect(await rowsOf(range(140, 400))).toEqual(ROWS.slice(140, 540));
    const count = queryPlan(`SELECT count(c0) FROM ${inputSql(0)}`, [plan], [field("count", "int64")]);
    expect(await rowsOf(count)).toEqual([[771]]);
    expect([await blockSizes(plan), input.runs]).toEqual([[900], 1]);
    release();
  });
});

test("after release the rows are computed anew", async () => {
  const input = countedPlan();
  const cached = await cachePlan(input, localCall());
  const labels = selectColumns(cached.plan, [1]);
  (await cachePlan(labels, localCall())).release();
  expect(await rowsOf(labels)).toHaveLength(900);
  expect(input.runs).toBe(1);
  cached.release();
  cached.release();
  expect(await rowsOf(labels)).toEqual(ROWS.map((row) => [row[1]]));
  expect(input.runs).toBe(2);
});

test("all caches share the limit, and spilling does not move the splits", async () => {
  const cache = (threads) => cachePlan(rangePlan(500_000), localCall({ memoryLimit: 7 << 20, threads }));
  const [first, second] = [await cache(1), await cache(3)];
  expect([first.spilledBytes > 0, second.spilledBytes > 0]).toEqual([false, true]);
  expect(await blockSizes(second.plan)).toEqual(await blockSizes(first.plan));
  first.release();
  second.release();
  const third = await cache(2);
  expect(third.spilledBytes).toBe(0);
  third.release();
});

test("a plan without rows can be cached", async () => {
  const { plan, rows } = await cachePlan(rangePlan(0), localCall());
  expect([rows, await rowsOf(plan)]).toEqual([0, []]);
});
