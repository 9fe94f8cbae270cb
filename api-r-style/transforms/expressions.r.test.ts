// The fixture is R's own answers, recorded by scripts/record/r-expressions.R.
import { expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import { expectClose } from "../../bindings/learners/testing/models.js";
import { deparse } from "../../bindings/sql/r/deparse.js";
import { parseR } from "../../bindings/sql/r/parse.js";
import { rxDataStep, rxGetVarInfo, rxLinMod } from "../index.js";
import { frameOf, valuesOf } from "../testing/r-columns.js";

const recorded = JSON.parse(readFileSync(new URL("fixtures/expressions.json", import.meta.url), "utf8"));
const data = frameOf(recorded.data);

test.each(recorded.cases.map((each) => [each.text, each]))("%s", async (text, r) => {
  const result = await rxDataStep(data, { transforms: { result: text } });
  const { varType, levels } = (await rxGetVarInfo(result)).result;
  const expected = valuesOf(r);
  const near = (value, at) =>
    Number.isFinite(value) &&
    Number.isFinite(expected[at]) &&
    Math.abs(value - expected[at]) <= 1e-14 * Math.abs(value);
  const values = result.column("result").map((value, at) => (near(value, at) ? expected[at] : value));
  expect({ values, varType, levels }).toEqual({ values: expected, varType: r.class, levels: r.levels });
  expect(parseR("", deparse(parseR("", text)))).toEqual(parseR("", text));
});

test.each(recorded.fits.map((each) => [each.formula, each]))("%s equals lm", async (formula, r) => {
  const options = { dropFirst: true, dropMain: false, coefLabelStyle: "R", rowSelection: r.rowSelection };
  const fit = await rxLinMod(formula, { data: recorded.modelData, ...options });
  const estimated = fit.coefTable.filter((row) => row.estimate !== null).map((row) => row.term);
  expect(estimated.toSorted()).toEqual(r.terms.toSorted());
  expectClose(
    r.terms.map((term) => fit.coefficients[term]),
    r.estimates,
    1e-9,
  );
  expectClose(
    r.terms.map((term) => fit.coefStdError[term]),
    r.stdErrors,
    1e-9,
  );
  expect(fit.nValidObs).toBe(r.rows);
});
