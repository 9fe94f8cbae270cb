import { join } from "node:path";
import { writeReadings } from "../../examples/data/hvac-readings.js";
import { sparkPython } from "../../scripts/spark-tools.js";
import { documentsFolder } from "../data/documents.js";
import { dataFolder } from "../data/seeded.js";
import type { Benchmark } from "../harness/benchmark.js";
import { pythonContender } from "../harness/peers.js";
import { nodeContender } from "../harness/worker.js";

export const mlBenchmarks: readonly Benchmark[] = [
  {
    id: "ml-hvac",
    title: "The HVAC tutorial, as a whole process",
    target: 20,
    async prepare() {
      const file = join(await dataFolder("hvac-1", (folder) => void writeReadings(folder)), "HVAC.csv");
      const contenders = [
        nodeContender("blockfit", new URL("hvac.js", import.meta.url), file),
        pythonContender("PySpark", ["bench/ml/hvac.py", file], sparkPython()),
      ];
      return { contenders, wholeProcess: true, mostRounds: 3 };
    },
  },
  {
    id: "ml-logistic",
    title: "LogisticRegression on 1 million hashed documents, cached",
    target: 5,
    async prepare() {
      const folder = await documentsFolder();
      const contenders = [
        nodeContender("blockfit", new URL("ours.js", import.meta.url), "logistic", folder),
        pythonContender("Spark local[2]", ["bench/ml/peers.py", "logistic", folder], sparkPython()),
      ];
      return { contenders, tolerance: 1e-6, mostRounds: 3 };
    },
  },
];
