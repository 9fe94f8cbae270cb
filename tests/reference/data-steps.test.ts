// The figures that RevoScaleR's documentation prints for transforms and sorting of its sample data.
import { beforeAll, expect, test } from "@jest/globals";
import { rxDataStep, rxGetInfo, rxImport, rxLinMod, rxSort, RxTextData } from "../../api-r-style/index.js";
import { referenceData } from "../support/reference-data.js";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const figures = (numbers, digits) =>
  Object.values(numbers)
    .map((n) => n?.toFixed(digits) ?? "Dropped")
    .join(" ");
let data;

beforeAll(async () => {
  const colInfo = { CRSDepTime: { type: "float32" }, DayOfWeek: { type: "factor", levels: DAYS } };
  const text = RxTextData(referenceData("revoscaler", "AirlineDemoSmall.csv.gz"), { colInfo });
  data = await rxImport(text, { outFile: scratch.path("airline.xdf"), rowsPerRead: 200_000 });
});

test.each(["ArrDelay > 15", (row) => row.ArrDelay > 15])("the late flights, selected by %s", async (rowSelection) => {
  const late = await rxDataStep(data, { outFile: scratch.fresh(".xdf"), rowSelection });
  expect((await rxGetInfo(late)).numRows).toBe(148_526);
  const fit = await rxLinMod("ArrDelay ~ DayOfWeek", { data, rowSelection, cube: true });
  expect(figures(fit.coefficients, 5)).toBe("56.94491 64.28248 60.12724 55.07093 56.11783 61.92247 53.35339");
});

test("without duplicates, frequency weights give the whole data's model", async () => {
  const sortByVars = ["DayOfWeek", "CRSDepTime", "ArrDelay"];
  const distinct = await rxSort(data, {
    outFile: scratch.fresh(".xdf"),
    sortByVars,
    removeDupKeys: true,
    dupFreqVar: "FreqWt",
  });
  expect((await rxGetInfo(distinct)).numRows).toBe(232_451);
  const fit = await rxLinMod("ArrDelay ~ CRSDepTime + DayOfWeek", { data: distinct, fweights: "FreqWt" });
  expect(figures(fit.coefficients, 5)).toBe(
    "-3.19458 0.97862 2.08100 1.34015 0.15155 -1.32301 4.80042 2.18965 Dropped",
  );
  expect(figures(fit.coefStdError, 5)).toBe("0.20413 0.01126 0.18602 0.19881 0.19679 0.19518 0.19452 0.19229 Dropped");
  expect([fit.df[1], fit.nMissingObs]).toEqual([582_620, 3503]);
});
