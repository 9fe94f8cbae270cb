// Real flights for the examples: 3 million from the first half of 2001, published by the U.S. Bureau of Transportation
// Statistics and shipped in the vega-datasets package.
import { DuckDBInstance } from "@duckdb/node-api";
import { existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { join, resolve } from "node:path";

// The sample has a flight's time, arrival delay, distance and airports. The other columns stay empty.
const ON_TIME_COLUMNS = `
  year(date) AS YEAR, month(date) AS MONTH, day(date) AS DAY_OF_MONTH, isodow(date) AS DAY_OF_WEEK,
  date::DATE AS FL_DATE, NULL AS UNIQUE_CARRIER, origin AS ORIGIN, destination AS DEST,
  NULL AS CRS_DEP_TIME, strftime(date, '%H%M') AS DEP_TIME,
  NULL AS DEP_DELAY, NULL AS DEP_DELAY_NEW, NULL AS DEP_DEL15, NULL AS DEP_DELAY_GROUP,
  delay::DECIMAL(9, 2) AS ARR_DELAY, greatest(delay, 0)::DECIMAL(9, 2) AS ARR_DELAY_NEW,
  (delay >= 15)::DECIMAL(9, 2) AS ARR_DEL15, NULL AS AIR_TIME,
  distance::DECIMAL(9, 2) AS DISTANCE, least(distance // 250 + 1, 11) AS DISTANCE_GROUP`;

/** Lays the flights out as monthly on-time CSV files, once, and gives their folder. */
export async function flightsSample(): Promise<string> {
  const folder = resolve(".cache", "AirOnTimeCSV2001");
  if (existsSync(folder)) return folder;
  console.log("Laying out 3 million real flights of 2001 as monthly CSV files...");
  const unfinished = `${folder}.unfinished`;
  await rm(unfinished, { recursive: true, force: true });
  await mkdir(unfinished, { recursive: true });
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  const source = resolve("node_modules", "vega-datasets", "data", "flights-3m.parquet");
  // A few flights left after midnight on the last day of June, and go in its file.
  const copy = `COPY (SELECT ${ON_TIME_COLUMNS} FROM read_parquet($1) WHERE least(month(date), 6) = $2) TO $3`;
  for (let month = 1; month <= 6; month++)
    await connection.run(copy, [source, month, join(unfinished, `airOT20010${month}.csv`)]);
  connection.closeSync();
  database.closeSync();
  await rename(unfinished, folder);
  return folder;
}
