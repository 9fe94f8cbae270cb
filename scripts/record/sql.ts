// Records real Spark's answers to the cases in sql-cases/, for api-spark-style/sql/recorded.test.ts to replay.
//
//   npx tsx scripts/record/sql.ts [--all] [NAME...]
//
// Only new cases run, unless --all is given. A case is a line, with any indented lines after it:
//
//   SELECT 1 + 1                        Spark SQL
//   > emp.filter(F.col("id").gt(1))     a program: one JavaScript expression over spark, F, Window and the views
//   @view emp SELECT * FROM VALUES ...  a temporary view for the file's cases
//   @include views                      the lines of sql-cases/views.inc
//   @nullability                        the file's cases also compare whether each column is nullable
//   @timeZone Europe/Rome               the session's time zone, if not UTC
//   # A comment
//
// A program gives a DataFrame, a plain value or printed text. It is traced here and run by PySpark. The order of the
// rows counts unless Spark's plan groups, joins or has a window after its last sort, so sort keys must have no ties.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { SPARK_VERSION, sparkPython } from "../spark-tools.js";
import { traceProgram } from "./trace-program.js";

const CASES = "scripts/record/sql-cases";
const FIXTURES = "api-spark-style/sql/fixtures";

interface Answer {
  readonly source: string;
}

interface Suite {
  readonly views: Record<string, string>;
  readonly nullability: boolean;
  readonly timeZone?: string;
  readonly sources: readonly string[];
}

function readEntries(file: string): string[] {
  const lines = readFileSync(join(CASES, file), "utf8").split(/\n(?![ \t])/);
  const entries = lines.map((line) => line.trim()).filter((line) => line !== "" && !line.startsWith("#"));
  return entries.flatMap((line) => (line.startsWith("@include ") ? readEntries(`${line.slice(9)}.inc`) : [line]));
}

function readSuite(name: string): Suite {
  const entries = readEntries(`${name}.txt`);
  const views = entries.flatMap((line) =>
    /^@view\s/.test(line) ? [/^@view\s+(\w+)\s+(.*)/s.exec(line)!.slice(1)] : [],
  );
  return {
    views: Object.fromEntries(views) as Suite["views"],
    nullability: entries.includes("@nullability"),
    timeZone: entries.find((line) => line.startsWith("@timeZone "))?.slice(10),
    sources: [...new Set(entries.filter((line) => !line.startsWith("@")))],
  };
}

function recordedAnswers(name: string, { views }: Suite): Answer[] {
  const path = join(FIXTURES, `${name}.json`);
  if (process.argv.includes("--all") || !existsSync(path)) return [];
  const fixture = JSON.parse(readFileSync(path, "utf8")) as { spark: string; views: object; cases: Answer[] };
  const viewsKept = Object.entries(fixture.views).every(([view, sql]) => views[view] === sql);
  return fixture.spark === SPARK_VERSION && viewsKept ? fixture.cases : [];
}

function askSpark(jobs: readonly { views: object; cases: readonly object[] }[]): Answer[][] {
  if (jobs.every((job) => job.cases.length === 0)) return jobs.map(() => []);
  const folder = mkdtempSync(join(tmpdir(), "blockfit-record-"));
  try {
    writeFileSync(join(folder, "jobs.json"), JSON.stringify(jobs));
    const { python, env } = sparkPython();
    execFileSync(python, [resolve("scripts/record/sql.py")], { cwd: folder, env, stdio: "inherit" });
    return JSON.parse(readFileSync(join(folder, "answers.json"), "utf8")) as Answer[][];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const named = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const everyName = readdirSync(CASES).flatMap((file) => (file.endsWith(".txt") ? [basename(file, ".txt")] : []));
const suites = (named.length > 0 ? named : everyName).map((name) => {
  const suite = readSuite(name);
  return { name, ...suite, answers: new Map(recordedAnswers(name, suite).map((answer) => [answer.source, answer])) };
});
const fresh = askSpark(
  suites.map(({ views, timeZone, sources, answers }) => ({
    views,
    timeZone,
    cases: sources
      .filter((source) => !answers.has(source))
      .map((source) =>
        source.startsWith(">") ? { source, program: traceProgram(source.slice(1), Object.keys(views)) } : { source },
      ),
  })),
);
for (const [index, { name, views, nullability, timeZone, sources, answers }] of suites.entries()) {
  for (const answer of fresh[index]!) answers.set(answer.source, answer);
  const head = JSON.stringify({ spark: SPARK_VERSION, nullability, timeZone, views }).slice(0, -1);
  const cases = sources.map((source) => JSON.stringify(answers.get(source)));
  writeFileSync(join(FIXTURES, `${name}.json`), `${head},"cases":[\n${cases.join(",\n")}\n]}\n`);
  console.log(`${name}: ${sources.length} cases, ${fresh[index]!.length} of them new`);
}
