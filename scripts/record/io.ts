// Records how real Spark reads and writes the cases in io-cases.ts, for api-spark-style/io/recorded.test.ts.
//
//   npx tsx scripts/record/io.ts
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { SPARK_VERSION, sparkPython } from "../spark-tools.js";
import { READS, WRITES } from "./io-cases.js";

const folder = mkdtempSync(join(tmpdir(), "blockfit-record-"));
try {
  writeFileSync(join(folder, "cases.json"), JSON.stringify({ reads: READS, writes: WRITES }));
  const { python, env } = sparkPython();
  execFileSync(python, [resolve("scripts/record/io_answers.py")], { cwd: folder, env, stdio: "inherit" });
  const answers = JSON.parse(readFileSync(join(folder, "answers.json"), "utf8")) as Record<string, object[]>;
  const lists = Object.entries(answers).map(
    ([name, cases]) => `"${name}":[\n${cases.map((answer) => JSON.stringify(answer)).join(",\n")}\n]`,
  );
  writeFileSync("api-spark-style/io/fixtures/recorded.json", `{"spark":"${SPARK_VERSION}",${lists.join(",")}}\n`);
} finally {
  rmSync(folder, { recursive: true });
}
