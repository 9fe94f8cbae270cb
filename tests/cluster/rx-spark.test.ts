import { expect, test } from "@jest/globals";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as rx from "../../api-r-style/index.js";
import { sparkPython } from "../../scripts/spark-tools.js";
import { scratchFolder } from "../support/scratch.js";
import { expectSameFit, flightsCsv, sparkContexts, watchedNode } from "../support/spark-context.js";
import { warningsOf } from "../support/warnings.js";

const scratch = scratchFolder();
const watched = watchedNode(scratch.path("node"));
// This size cuts the flights into three parts.
const computeContext = sparkContexts()({ splitSize: 16 / 1024, node: watched.node });
const csv = scratch.write("flights.csv", flightsCsv(2400));
const MODEL = "delay ~ distance + carrier";
const local = await rx.rxLinMod(MODEL, { data: csv });
const rowsOf = async (data, options = {}) => (await rx.rxImport(data, options)).toRows();

/** How many workers `work` starts. */
async function workersFor(work) {
  const before = watched.starts().length;
  await work();
  return watched.starts().length - before;
}

test("both executors work on a fit, which equals the local one", async () => {
  const reports = [];
  const fit = await rx.rxLinMod(MODEL, { data: csv, computeContext, onProgress: (report) => reports.push(report) });
  expectSameFit(fit, local);
  expect(reports.at(-1)).toEqual({ rows: 2400, fraction: 1 });
  const executors = () => new Set(watched.starts().map(({ executor }) => executor)).size;
  // One executor may take all the tasks of so small a job, as when the other is being replaced.
  for (const end = Date.now() + 60_000; executors() < 2 && Date.now() < end;) {
    await rx.rxLinMod(MODEL, { data: csv, computeContext });
  }
  expect(executors()).toBe(2);
});

test("expressions run on each part", async () => {
  const options = { data: csv, transforms: { far: "distance > 1000" }, rowSelection: "id %% 3 != 0" };
  const model = "delay ~ log(distance + 1) + far + carrier";
  const wanted = await rx.rxLinMod(model, options);
  expectSameFit(await rx.rxLinMod(model, { ...options, computeContext }), wanted);
  expect(await workersFor(() => rx.rxLinMod(model, { ...options, computeContext }))).toBe(3);
});

test("a part that starts inside a quoted field is read again from the right place", async () => {
  // Each note looks like many records.
  const note = (id) => `"${`${id},""fake""\n7,8\n`.repeat(900)}"`;
  const file = scratch.write(
    "notes.csv",
    `id,note\n${[1, 2, 3].map((id) => `${id},"${"7,8\n".repeat(3500)}"\n`).join("")}4,${note(4)}\n`,
  );
  const source = rx.RxTextData(file, { delimiter: ",", firstRowIsColNames: true });
  let rows;
  const workers = await workersFor(async () => (rows = await rowsOf(source, { computeContext })));
  expect(rows).toEqual(await rowsOf(source));
  expect(rows.map(({ id }) => id)).toEqual([1, 2, 3, 4]);
  expect(workers).toBeGreaterThan(Math.ceil(readFileSync(file).length / 16384));
});

test("a late value widens its column, and bad values give one warning or the first error", async () => {
  const lines = Array.from({ length: 4000 }, (_, row) => `${row},${row === 1500 || row === 3900 ? "2.5" : row % 7}\n`);
  const file = scratch.write("late.csv", `a,b\n${lines.join("")}`);
  const guessed = rx.RxTextData(file, { rowsToSniff: 10 });
  expectSameFit(
    await rx.rxLinMod("a ~ b", { data: guessed, computeContext }),
    await rx.rxLinMod("a ~ b", { data: guessed }),
  );

  const lenient = rx.RxTextData(file, { colClasses: { b: "integer" }, onInvalidValue: "missing" });
  const wanted = await warningsOf(() => rowsOf(lenient));
  expect(wanted).toEqual([expect.stringContaining("2 values")]);
  expect(await warningsOf(() => rowsOf(lenient, { computeContext }))).toEqual(wanted);

  const data = rx.RxTextData(file, { colClasses: { b: "integer" } });
  await expect(rx.rxLinMod("a ~ b", { data, computeContext })).rejects.toMatchObject({
    code: "INVALID_DATA",
    message: expect.stringContaining(`${file}, line 1502, column b`),
  });
});

test("limits and gzip files are read by one task, and rows in memory by none", async () => {
  const limited = async () =>
    expect(await rowsOf(csv, { numRows: 1000, computeContext })).toEqual(await rowsOf(csv, { numRows: 1000 }));
  expect(await workersFor(limited)).toBe(1);
  const fitOf = (data) => async () => expectSameFit(await rx.rxLinMod(MODEL, { data, computeContext }), local);
  expect(await workersFor(fitOf(scratch.write("flights.csv.gz", gzipSync(readFileSync(csv)))))).toBe(1);
  expect(await workersFor(fitOf(await rx.rxImport(csv)))).toBe(0);
});

test("executors write a composite XDF whose levels agree, and one CSV for each of its parts", async () => {
  const options = { stringsAsFactors: true, rowsPerRead: 300, blocksPerCompositeFile: 2, computeContext };
  const xdf = await rx.rxImport(csv, { ...options, outFile: scratch.path("set") });
  const parts = readdirSync(scratch.path("set/data"));
  expect(parts).toHaveLength(6);
  expect(await rowsOf(xdf)).toEqual(await rowsOf(csv));
  const levelsOf = async (data) => (await rx.rxGetVarInfo(data)).carrier.levels;
  expect(await levelsOf(xdf)).toEqual(await levelsOf(rx.RxTextData(csv, { stringsAsFactors: true })));
  expectSameFit(await rx.rxLinMod(MODEL, { data: xdf, computeContext }), local);

  const text = await rx.rxDataStep(xdf, { outFile: rx.RxTextData(scratch.path("out")), computeContext });
  expect(readdirSync(text.file)).toEqual(parts.map((_, at) => `out_${at + 1}.csv`));
  expect(await rowsOf(text)).toEqual(await rowsOf(csv));

  const { python, env } = sparkPython();
  const program =
    "import sys, pyarrow.parquet as p; t = p.read_table(sys.argv[1]); print(t.num_rows, sum(t['id'].to_pylist()))";
  expect(execFileSync(python, ["-c", program, join(xdf.file, "data")], { env, encoding: "utf8" })).toBe(
    "2400 2878800\n",
  );
  const bySpark = rx.RxHiveData({ query: `SELECT * FROM parquet.\`file://${xdf.file}/data\` ORDER BY id` });
  expect(await rowsOf(bySpark, { computeContext })).toEqual(await rowsOf(csv));
});

test("a set is appended to and replaced whole, and a failed write leaves it as it was", async () => {
  const outFile = scratch.path("changing/set");
  const small = scratch.write("small.csv", flightsCsv(100));
  const ids = async () => (await rowsOf(outFile)).map(({ id }) => id);
  await rx.rxImport(small, { outFile, computeContext });
  const once = await ids();
  await expect(rx.rxImport(small, { outFile, computeContext })).rejects.toThrow("already exists");
  await rx.rxImport(small, { outFile, append: "rows", computeContext });
  const bad = rx.RxTextData(scratch.write("bad.csv", `${flightsCsv(1200)}x,1,2,C1\n`), {
    colClasses: { id: "integer" },
  });
  await expect(rx.rxImport(bad, { outFile, overwrite: true, computeContext })).rejects.toThrow("line 1202, column id");
  expect(await ids()).toEqual([...once, ...once]);
  await rx.rxDataStep(outFile, { outFile, overwrite: true, rowSelection: "id < 0", computeContext });
  expect(await ids()).toEqual([]);
  expect([readdirSync(scratch.path("changing")), readdirSync(join(outFile, "data")).length]).toEqual([["set"], 1]);
});

test("single files are written here from rows that executors read, and one XDF divides by blocks", async () => {
  for (const name of ["one.csv", "one.parquet", "one.xdf"]) {
    const written = await rx.rxImport(csv, { outFile: scratch.path(name), rowsPerRead: 200, computeContext });
    expect(await rowsOf(written)).toEqual(await rowsOf(csv));
  }
  const fit = async () =>
    expectSameFit(await rx.rxLinMod(MODEL, { data: scratch.path("one.xdf"), computeContext }), local);
  expect(await workersFor(fit)).toBeGreaterThan(1);
});

test.each([`${process.env.BLOCKFIT_DEFAULT_FS}/`, "wasb:///"])("text and Parquet under %s", async (root) => {
  const folder = `${root}rx-spark-${process.pid}`;
  try {
    await rx.rxHadoopMakeDir(folder);
    await rx.rxHadoopCopyFromLocal(csv, folder);
    const parquet = await rx.rxImport(`${folder}/flights.csv`, {
      outFile: rx.RxParquetData(`${folder}/parquet`),
      computeContext,
    });
    expect(await rowsOf(parquet)).toEqual(await rowsOf(csv));
    expectSameFit(await rx.rxLinMod(MODEL, { data: parquet, computeContext }), local);
  } finally {
    await rx.rxHadoopRemoveDir(folder);
  }
});

test("Parquet from another writer divides by row groups, and keeps its partition columns", async () => {
  const { python, env } = sparkPython();
  const program = `import sys, pyarrow.csv as c, pyarrow.parquet as p
p.write_table(c.read_csv(sys.argv[1]), sys.argv[2], row_group_size=500)`;
  execFileSync(python, ["-c", program, csv, scratch.write("theirs/year=2001/part.parquet", "")], { env });
  const data = rx.RxParquetData(scratch.path("theirs"));
  const read = async () => expect(await rowsOf(data, { computeContext })).toEqual(await rowsOf(data));
  expect(await workersFor(read)).toBeGreaterThan(1);
});

test("the airline example runs on the cluster", () => {
  const days = Array.from({ length: 70 }, (_, row) => `${(row % 7) + 1},${row}`);
  const others = `MONTH,UNIQUE_CARRIER,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,DEP_DELAY,DEP_DELAY_NEW,DEP_DEL15,DEP_DELAY_GROUP,ARR_DELAY_NEW,ARR_DEL15,AIR_TIME,DISTANCE,DISTANCE_GROUP`;
  const text = `DAY_OF_WEEK,ARR_DELAY,${others}\n${days.map((day) => `${day}${",1".repeat(15)}\n`).join("")}`;
  for (const month of [1, 2]) scratch.write(`air/month${month}.csv`, text);
  const output = execFileSync(process.execPath, ["dist/examples/airline.js", scratch.path("air")], {
    encoding: "utf8",
  });
  expect(output).toContain("RxSpark Compute Context");
  // Mondays have the delays 0, 7, ... 63.
  expect(output.match(/DayOfWeek=Mon +31\.50*\s.*\| +20\n/g)).toHaveLength(2);
  expect(output).toContain("AirDataCSV_1.csv");
});
