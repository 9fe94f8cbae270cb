// The scenarios of lifetime.test.ts. They run the built library.
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { localCall } from "../../../dist/bindings/contexts/local.js";
import { inputSql, queryPlan } from "../../../dist/bindings/duckdb/query.js";
import { scanBlocks, visitBlocks } from "../../../dist/bindings/plan/scan.js";

const fields = [{ name: "id", type: { kind: "int64" } }];
const range = (rows) => queryPlan(`FROM range(${rows})`, [], fields);
const viaJavaScript = { kind: "generate", fields, blocks: (call) => scanBlocks(range(1e15), call) };
const over = (input, rest) => queryPlan(`SELECT c0 FROM ${inputSql(0)} ${rest}`, [input], fields);
const run = (plan) => visitBlocks(plan, localCall({ memoryLimit: 64 << 20 }), () => {});
const startEndlessQueries = () => [over(range(1e15), "ORDER BY -c0"), over(viaJavaScript, ""), range(1e15)].map(run);
const spillFolders = () => readdirSync(tmpdir()).map((name) => join(tmpdir(), name));
const isLoaded = () => process.report.getReport().sharedObjects.some((name) => name.includes("libduckdb"));

const scenarios = {
  async exit() {
    startEndlessQueries();
    while (readdirSync(tmpdir(), { recursive: true }).length < 3) await sleep(10);
    if ((statSync(spillFolders()[0]).mode & 0o777) === 0o700) console.log("spilling in a private folder");
    process.exit(0);
  },
  async worker() {
    for (const delay of [0, 150]) {
      const worker = new Worker(new URL(import.meta.url));
      await once(worker, "message");
      await sleep(delay);
      await worker.terminate();
    }
    console.log(`${(await run(range(5))).rows} rows afterwards`);
  },
  async abandon() {
    await scanBlocks(over(viaJavaScript, ""), localCall()).next();
    console.log("left waiting");
  },
  async plain() {
    await run({
      kind: "memory",
      fields,
      blocks: [{ rows: 1, columns: [{ length: 1, values: BigInt64Array.of(1n) }] }],
    });
    const before = isLoaded();
    await run(range(1));
    if (!before && isLoaded()) console.log("DuckDB is loaded by a query, and not before");
  },
};

if (isMainThread) {
  await scenarios[process.argv[2]]();
} else {
  startEndlessQueries();
  parentPort.postMessage("started");
}
