import { DuckDBInstance } from "@duckdb/node-api";
import { join } from "node:path";
import { onTimeFolder } from "../data/on-time.js";
import { dataFolder } from "../data/seeded.js";
import type { Benchmark } from "../harness/benchmark.js";
import { nodeContender } from "../harness/worker.js";

/** Some columns of the flights, as DuckDB writes them by default. */
async function flightsParquet(): Promise<string> {
  const csv = await onTimeFolder();
  const folder = await dataFolder("on-time-query-1", async (into) => {
    const database = await DuckDBInstance.create();
    const connection = await database.connect();
    const columns = "FL_DATE, UNIQUE_CARRIER, ORIGIN, DEST, DEP_DELAY, ARR_DELAY, AIR_TIME, DISTANCE";
    await connection.run(`COPY (SELECT ${columns} FROM read_csv($1)) TO $2`, [
      join(csv, "*.csv"),
      join(into, "flights.parquet"),
    ]);
    connection.closeSync();
    database.closeSync();
  });
  return join(folder, "flights.parquet");
}

export const sqlBenchmarks: readonly Benchmark[] = [
  {
    id: "sql-group-by",
    title: "filter and group-by on 6 million Parquet rows",
    target: 1 / 1.2,
    async prepare() {
      const [file, worker] = [await flightsParquet(), new URL("workers.js", import.meta.url)];
      return {
        contenders: [
          nodeContender("blockfit", worker, "blockfit", file),
          nodeContender("DuckDB called directly", worker, "duckdb", file),
        ],
      };
    },
  },
];
