import { expect, test } from "@jest/globals";
import { rxBTrees, rxDForest } from "../../api-r-style/index.js";
import { scratchFolder } from "../support/scratch.js";
import { flightsCsv, sparkContexts } from "../support/spark-context.js";

const makeContext = sparkContexts();
const scratch = scratchFolder();
const [header, ...lines] = flightsCsv(6000).split("\n");
for (const part of [0, 1]) {
  scratch.write(`part-${part}.csv`, [header, ...lines.slice(part * 3000, (part + 1) * 3000), ""].join("\n"));
}

test.each([
  ["a forest", rxDForest, "carrier ~ distance + delay", { maxDepth: 2, nTree: 5 }],
  ["boosting", rxBTrees, "delay ~ distance + carrier", { nTree: 2, lossFunction: "gaussian" }],
])(
  "%s on Spark's executors gives the local model, bit for bit",
  async (_, fit, formula, own) => {
    const options = { data: scratch.root, seed: 1, ...own };
    const remote = await fit(formula, { ...options, computeContext: makeContext() });
    const local = await fit(formula, options);
    expect(local.forest[0].frame.length).toBeGreaterThan(1);
    expect([remote, remote.forest]).toEqual([local, local.forest]);
  },
  120_000,
);
