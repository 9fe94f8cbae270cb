import { expect, test } from "@jest/globals";
import { prune, rxDTree } from "../index.js";
import { cases, data, expectNear } from "./testing/recorded.js";

function treeLines(tree) {
  const lines = String(tree).split("\n");
  return lines.slice(lines.indexOf("Tree representation: ") + 1);
}

// With a prior or losses, rpart's own cross-validation does not give what fitting each fold with rpart does; with
// losses, even its root's error is not 1. And where both children are of one size, as in a fold of the last of these
// cases, it takes missing values to neither.
function hasOtherFoldErrors({ name, options: { parms = {} } }) {
  return "loss" in parms || "prior" in parms || name === "missing numbers follow the majority";
}

function expectTable({ cptable }, expected, recorded) {
  const comparable = (row) => Object.values(row).slice(0, hasOtherFoldErrors(recorded) ? 3 : 5);
  expectNear(cptable.map(comparable), expected.map(comparable));
  expect(cptable[0].xerror).toBeCloseTo(1, 1);
}

test.each(cases)("is rpart's tree: $name", async (recorded) => {
  const tree = await rxDTree(recorded.formula, {
    data,
    ...recorded.options,
    maxNumBins: 0,
    xVal: 5,
    xValGroups: "fold",
  });
  expect(treeLines(tree)).toEqual(recorded.printed);
  for (const field of ["dev", "wt", "complexity"])
    expectNear(
      tree.frame.map((node) => node[field]),
      recorded[field],
    );
  expectTable(tree, recorded.cptable, recorded);
  if (!hasOtherFoldErrors(recorded)) expect(String(tree.cptable).split("\n")).toEqual(recorded.cpPrinted);
  expectNear(
    tree.splits.map(({ improve }) => improve),
    recorded.improve,
  );
  const used = Object.entries(tree.variableImportance).filter(([, importance]) => importance > 0);
  expect(used.map(([name]) => name)).toEqual(Object.keys(recorded.importance));
  expectNear(
    used.map(([, importance]) => importance),
    Object.values(recorded.importance),
  );

  const pruned = prune(tree, { cp: recorded.pruneCp });
  expect(treeLines(pruned)).toEqual(recorded.pruned);
  expectTable(pruned, recorded.prunedTable, recorded);
});
