// The trees that RevoScaleR's documentation prints.
import { expect, test } from "@jest/globals";
import { rxDForest, rxDTree } from "../../api-r-style/index.js";
import { referenceData } from "../support/reference-data.js";

const KYPHOSIS = "Kyphosis ~ Age + Start + Number";

test("the kyphosis tree", async () => {
  const tree = await rxDTree(KYPHOSIS, { data: referenceData("revoscaler", "kyphosis.csv"), cp: 0.01 });
  expect(tree.frame.map(({ node, split, n, dev }) => `${node}) ${split} ${n}/${dev}`)).toEqual([
    "1) root 81/17",
    "2) Start>=8.5 62/6",
    "4) Start>=14.5 29/0",
    "5) Start< 14.5 33/6",
    "10) Age< 55 12/0",
    "11) Age>=55 21/6",
    "22) Age>=111 14/2",
    "23) Age< 111 7/3",
    "3) Start< 8.5 19/8",
  ]);
  expect(String(tree)).toContain("Number of valid observations:  81 \n");
  expect(String(tree)).toContain("\n     4) Start>=14.5 29  0 absent (1.00000000 0.00000000) *\n");
});

// RevoScaleR prints the cut between 160 and 167.6 as 163.5. The midpoint, as in rpart, divides the same rows.
test("the mtcars tree", async () => {
  const { frame } = await rxDTree("mpg ~ disp", { data: referenceData("microsoft-xdf", "mtx.xdf") });
  expect(frame.slice(1).map(({ split, n, yval }) => [split, n, yval.toFixed(5)])).toEqual([
    ["disp>=163.8", 18, "15.99444"],
    ["disp< 163.8", 14, "25.35714"],
  ]);
});

test("the kyphosis forest, whose published out-of-bag error is 16 rows of 81", async () => {
  const data = referenceData("revoscaler", "kyphosis.csv");
  const forest = await rxDForest(KYPHOSIS, { data, cp: 0.01, nTree: 500, mTry: 3, seed: 10 });
  expect(Math.abs(forest.oobErr.at(-1) * 81 - 16)).toBeLessThan(2.5);
  expect(String(forest)).toMatch(
    /\nConfusion matrix:\n +Predicted\nKyphosis +absent present class.error\n {2}absent +5\d /,
  );
});
