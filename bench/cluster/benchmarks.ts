import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startSpark } from "../../scripts/cluster/spark.js";
import { sparkPython } from "../../scripts/spark-tools.js";
import { onTimeFolder } from "../data/on-time.js";
import { scratchFolder } from "../data/seeded.js";
import type { Benchmark, Study } from "../harness/benchmark.js";
import { pythonContender } from "../harness/peers.js";
import { median } from "../harness/race.js";
import { showSeconds } from "../harness/report.js";
import { nodeContender } from "../harness/worker.js";

/** The cluster of `npm run cluster` if its variables are exported, and otherwise a new one. */
async function cluster(): Promise<{ remote: string; finish: () => Promise<void> }> {
  const { BLOCKFIT_TEST_CLUSTER, SPARK_REMOTE } = process.env;
  if (BLOCKFIT_TEST_CLUSTER && SPARK_REMOTE) return { remote: SPARK_REMOTE, finish: () => Promise.resolve() };
  const folder = mkdtempSync(join(tmpdir(), "blockfit-cluster-"));
  // Spark has a process group of its own, and is stopped by an exit but not by a signal.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  const spark = await startSpark({ folder, env: {} });
  const finish = (): Promise<void> =>
    spark.stop().finally(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return { remote: spark.env.SPARK_REMOTE, finish };
}

export const clusterBenchmarks: readonly Benchmark[] = [
  {
    id: "cluster-fit-csv",
    title: "linear model from 1.3 GB of CSV, on two Spark executors",
    target: 3,
    async prepare() {
      const csv = await onTimeFolder();
      const { remote, finish } = await cluster();
      const contenders = [
        nodeContender("blockfit", new URL("../airline/ours.js", import.meta.url), "fit-csv-spark", csv, remote),
        pythonContender("Spark MLlib", ["bench/cluster/peers.py", "fit-csv", csv, remote], sparkPython()),
      ];
      return { contenders, finish, mostRounds: 2 };
    },
  },
];

const ROUNDS = 5;
const MANY_TASKS = 21;

/** Times passes over so little data that only the fixed costs remain. */
export const clusterOverhead: Study = {
  id: "cluster-overhead",
  async report() {
    const { RxSpark, rxDataStep, rxLinMod, rxStopEngine } = await import("blockfit/rx");
    const { remote, finish } = await cluster();
    const data = join(scratchFolder(), "few.csv");
    await rxDataStep(
      Array.from({ length: 1000 }, (_, x) => ({ x, y: x % 7 })),
      { outFile: data, overwrite: true },
    );
    const timesFor = async (tasks: number): Promise<number[]> => {
      const computeContext = RxSpark({ remote, splitSize: statSync(data).size / tasks / 2 ** 20 });
      const seconds: number[] = [];
      for (let round = 0; round <= ROUNDS; round++) {
        const start = performance.now();
        await rxLinMod("y ~ x", { data, computeContext });
        seconds.push((performance.now() - start) / 1000);
      }
      await rxStopEngine(computeContext);
      return seconds;
    };
    try {
      const [[, ...many], [first, ...one]] = [await timesFor(MANY_TASKS), await timesFor(1)];
      // Two executors take the other tasks in pairs.
      const task = (median(many) - median(one)) / ((MANY_TASKS - 1) / 2);
      return [
        `Under RxSpark a session's first pass takes ${showSeconds(first!)}, a later pass of one task ${showSeconds(median(one))}, ` +
          `and each further task ${showSeconds(task)} of a core.`,
      ];
    } finally {
      await finish();
    }
  },
};
