// The fixture is R's lm, recorded by scripts/record/linear-models.R.
import { expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import { expectClose } from "../../bindings/learners/testing/models.js";
import { rxLinMod } from "../index.js";

const { data, cases } = JSON.parse(readFileSync(new URL("fixtures/lm.json", import.meta.url), "utf8"));

test.each(cases.map((each) => [each.formula, each.options, each]))(
  "%s with %j equals lm",
  async (formula, options, r) => {
    const fit = await rxLinMod(formula, { data, ...options, coefLabelStyle: "R" });
    const estimated = fit.coefTable.filter((row) => row.estimate !== null).map((row) => row.term);
    expect(estimated.toSorted()).toEqual(r.terms.toSorted());

    const inOrder = (byLabel) => r.terms.map((term) => byLabel[term]);
    expectClose(inOrder(fit.coefficients), r.estimates, 1e-8);
    expectClose(inOrder(fit.coefStdError), r.stdErrors, 1e-8);
    expectClose(inOrder(fit.coefPValue), r.pValues, 1e-6, 1e-290);
    expectClose([fit.sigma, fit.df[1]], [r.sigma, r.residualDf], 1e-10);
    if ("rSquared" in r) expectClose([fit.rSquared, fit.adjRSquared], [r.rSquared, r.adjRSquared], 1e-9, 1e-3);
    if (r.f) expectClose(Object.values(fit.fstatistics), r.f, 1e-8);
    if (r.covariance) expectClose(inOrder(fit.covCoef).flatMap(inOrder), r.covariance.flat(), 1e-8);
  },
);
