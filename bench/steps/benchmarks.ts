// Whether sorting and merging stay within memoryLimit when the data is several times as large.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { rxDataStep } from "blockfit/rx";
import { dataFolder, scratchFolder } from "../data/seeded.js";
import type { Run, Study } from "../harness/benchmark.js";
import { runOnce } from "../harness/race.js";
import { showBytes, showSeconds } from "../harness/report.js";
import { nodeContender } from "../harness/worker.js";

const LIMIT = 256 * 2 ** 20;
const ROWS = 12_000_000;
const FEW_ROWS = 1000;
const NUMBERS = 7;
/** Two integers, a factor's codes and the doubles, as they are in memory. */
const ROW_BYTES = 12 + 8 * NUMBERS;

/** Each `id` appears once, in an order that depends on `step`, which shares no factor with the row count. */
async function makeTable(outFile: string, rows: number, step: number): Promise<void> {
  const numbers = Array.from({ length: NUMBERS }, (_, at) => [`x${step}_${at}`, "runif(.rxNumRows)"] as const);
  const transforms = {
    id: `as.integer((seq_along(id) * ${step}) %% ${rows})`,
    key: `as.integer(runif(.rxNumRows) * ${rows / 2})`,
    group: "factor(sample(month.abb, .rxNumRows, TRUE), month.abb)",
    ...Object.fromEntries(numbers),
  };
  await rxDataStep({ id: new Int32Array(rows) }, { outFile, transforms, transformObjects: { ".rxSeed": step } });
}

async function tables(rows: number): Promise<string[]> {
  const folder = await dataFolder(`steps-${rows}`, async (unfinished) => {
    await makeTable(join(unfinished, "a.xdf"), rows, 7919);
    await makeTable(join(unfinished, "b.xdf"), rows, 104_729);
  });
  return [join(folder, "a.xdf"), join(folder, "b.xdf")];
}

export const stepsMemory: Study = {
  id: "steps-memory",
  async report() {
    const [few, many, outFile] = [await tables(FEW_ROWS), await tables(ROWS), join(scratchFolder(), "out.xdf")];
    const run = (task: string, files: readonly string[]): Promise<Run> =>
      runOnce(
        nodeContender("blockfit", new URL("ours.js", import.meta.url), task, `${LIMIT / 2 ** 20}MB`, outFile, ...files),
      ).finally(() => rmSync(outFile, { force: true }));
    const lines = [
      `| with a memoryLimit of ${showBytes(LIMIT)} | data | rows out | time | peak memory | with ${FEW_ROWS} rows | the difference, against the limit |`,
      "|-|-|-|-|-|-|-|",
    ];
    const tasks = [
      ["rxSort", "sort", 1],
      ["rxSort, removeDupKeys", "distinct", 1],
      ["rxMerge", "merge", 2],
    ] as const;
    for (const [title, task, inputs] of tasks) {
      const fixed = (await run(task, few)).peakBytes;
      const { answer, seconds, peakBytes } = await run(task, many);
      const size = showBytes(inputs * ROWS * ROW_BYTES);
      const share = `${((peakBytes - fixed) / LIMIT).toFixed(2)}x`;
      lines.push(
        `| ${[title, size, String(answer), showSeconds(seconds), showBytes(peakBytes), showBytes(fixed), share].join(" | ")} |`,
      );
    }
    return lines;
  },
};
