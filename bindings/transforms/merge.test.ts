import { expect, test } from "@jest/globals";
import { localCall } from "../contexts/local.js";
import { field, memoryPlan, rowsOf } from "../duckdb/testing/plans.js";
import { mergePlans } from "./merge.js";

test.each(["inner", "left", "right", "full"])("a %s join gives the same rows in any number of parts", async (type) => {
  const side = (kind, name, keys) =>
    memoryPlan(
      [field("k", kind), field(name, "int32")],
      keys.map((key, row) => [key, row]),
    );
  const left = side("int32", "a", [3, null, 0, 1, 3, 7, 8, 9]);
  const right = side("float64", "b", [NaN, 3, -0, 2.5, 3, 9, null]);
  const options = { where: "merge", type, keys: ["k"], decreasing: false, missingsLow: true };
  const { first, second } = await mergePlans(left, right, options, localCall());
  const whole = await rowsOf(second(first(1)));
  expect(whole).toHaveLength({ inner: 8, left: 11, right: 9, full: 12 }[type]);
  expect(await rowsOf(second(first(4)))).toEqual(whole);
});
