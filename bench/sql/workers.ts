// Both sides open the file in every run, and use the same DuckDB library.
import type { DuckDBConnection } from "@duckdb/node-api";
import { serve } from "../harness/worker.js";

let connection: DuckDBConnection | undefined;

await serve({
  async blockfit(file) {
    const { functions, SparkSession } = await import("blockfit/spark");
    const rows = await SparkSession.builder
      .getOrCreate()
      .read.parquet(file)
      .filter("DEP_DELAY > 0 AND DISTANCE >= 300")
      .groupBy("ORIGIN")
      .agg(functions.count("*"), functions.avg("ARR_DELAY"), functions.max("AIR_TIME"))
      .collectArrays();
    return () => rows.toSorted();
  },
  async duckdb(file) {
    const { DuckDBInstance } = await import("@duckdb/node-api");
    connection ??= await (await DuckDBInstance.create()).connect();
    const sql = `SELECT ORIGIN, count(*)::INTEGER, avg(ARR_DELAY), max(AIR_TIME) FROM read_parquet('${file.replaceAll("'", "''")}')
      WHERE DEP_DELAY > 0 AND DISTANCE >= 300 GROUP BY ORIGIN`;
    const rows = (await connection.runAndReadAll(sql)).getRowsJS();
    return () => rows.toSorted();
  },
});
