import { DuckDBInstance } from "@duckdb/node-api";

/** The row count and a hash of the rows of a Parquet, XDF or CSV file, as DuckDB reads it. Row order does not count. */
export async function digestOfFile(path: unknown): Promise<string[]> {
  const database = await DuckDBInstance.create();
  try {
    const connection = await database.connect();
    const table = String(path).endsWith(".csv")
      ? "read_csv($1, nullstr = ['', 'NA'], allow_quoted_nulls = false)"
      : "read_parquet($1)";
    const result = await connection.runAndReadAll(`SELECT count(*), sum(hash(t)) FROM ${table} t`, [String(path)]);
    connection.closeSync();
    return result.getRowsJson()[0] as string[];
  } finally {
    database.closeSync();
  }
}
