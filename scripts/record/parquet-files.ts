// Records what pyarrow reads from the reference Parquet files, for tests/reference/parquet.test.ts.
//
//   BLOCKFIT_REFERENCE_DATA=... npx tsx scripts/record/parquet-files.ts
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { sparkPython } from "../spark-tools.js";

const { python, env } = sparkPython();
const digests = execFileSync(python, ["scripts/record/parquet_digests.py"], { env });
writeFileSync("tests/reference/fixtures/parquet.json", digests);
