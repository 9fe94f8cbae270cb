import { afterAll, expect, test } from "@jest/globals";
import { readdirSync } from "node:fs";
import * as rx from "../../api-r-style/index.js";
import { runCommand, sqlRelation } from "../../bindings/connect/execute.js";
import { Remote } from "../../bindings/connect/remote.js";
import { ConnectSession } from "../../bindings/connect/session.js";
import { testRemote } from "../support/cluster.js";
import { scratchFolder } from "../support/scratch.js";
import { expectSameFit, flightsCsv } from "../support/spark-context.js";

const scratch = scratchFolder();
const csv = scratch.write("flights.csv", flightsCsv(600));
const table = `flights_${process.pid}`;
const session = new ConnectSession(new Remote(testRemote(), "remote"));
const sql = (text) => runCommand(session, { sqlCommand: { input: sqlRelation(text) } });
const spark = await rx.rxSparkConnect();
afterAll(async () => {
  for (const name of [table, `${table}_text`]) await sql(`DROP TABLE IF EXISTS ${name}`);
  await Promise.all([session.close(), rx.rxSparkDisconnect(spark)]);
  expect(rx.rxGetComputeContext().description).toBe("local");
});

const rowsOf = async (data, options = {}) => (await rx.rxImport(data, options)).toRows();
const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);
const flights = await rowsOf(csv, { computeContext: "local" });

test("every type keeps its values from Spark, through ORC, and back", async () => {
  const query = `SELECT * FROM VALUES
    (1, 'a,"b"\\n\\tç\\r', true, 7Y, 9007199254740993L, 1.25BD, 0.1D, 1.5F, DATE'1500-02-28', TIMESTAMP'2020-01-02 03:04:05.678'),
    (2, '', false, -1Y, -1L, -0.05BD, double('-inf'), float('nan'), DATE'2024-02-29', TIMESTAMP'1969-12-31 23:59:59'),
    (3, null, null, null, null, null, null, null, null, null),
    (4, ' NA ', true, 0Y, 0L, 0BD, 1e-300D, 0F, DATE'1970-01-01', TIMESTAMP'1970-01-01 00:00:00')
    AS t(id, \`te.xt\`, flag, tiny, big, money, real, small, day, time) -- a comment`;
  const valuesOf = async (data) => byId((await rx.rxImport(data)).toRows({ bigint: true })).map(Object.values);
  const wanted = [
    [
      1,
      'a,"b"\n\tç\r',
      true,
      7,
      9007199254740993n,
      1.25,
      0.1,
      1.5,
      new Date("1500-02-28"),
      new Date("2020-01-02T03:04:05.678Z"),
    ],
    [2, "", false, -1, -1n, -0.05, -Infinity, NaN, new Date("2024-02-29"), new Date(-1000)],
    [3, ...Array(9).fill(null)],
    [4, " NA ", true, 0, 0n, 0, 1e-300, 0, new Date(0), new Date(0)],
  ];
  expect(await valuesOf(rx.RxHiveData({ query }))).toEqual(wanted);
  expect(
    await valuesOf(await rx.rxImport(rx.RxHiveData({ query }), { outFile: rx.RxOrcData(scratch.path("types")) })),
  ).toEqual(wanted);
});

test("a table is written, fitted, appended to and replaced", async () => {
  const outFile = rx.RxHiveData({ table: `default.${table}` });
  const data = await rx.rxImport(csv, { outFile });
  const model = "delay ~ distance + carrier";
  expectSameFit(await rx.rxLinMod(model, { data }), await rx.rxLinMod(model, { data: csv, computeContext: "local" }));
  await expect(rx.rxImport(csv, { outFile })).rejects.toThrow(`The table default.${table} already exists`);
  await rx.rxDataStep(flights.slice(1, 3), { outFile, append: "rows" });
  expect((await rx.rxGetInfo(data)).numRows).toBe(602);
  await rx.rxDataStep(data, { outFile, overwrite: true, rowSelection: "id >= 590" });
  expect(byId(await rowsOf(data))).toEqual(flights.slice(590));
  expect(await rowsOf(data, { numRows: 3 })).toHaveLength(3);
});

test("a table in Hive's own format is read when empty, and appended to", async () => {
  await sql(`CREATE TABLE ${table}_text (carrier STRING, id INT) STORED AS TEXTFILE`);
  const data = rx.RxHiveData({ table: `${table}_text` });
  expect(await rowsOf(data)).toEqual([]);
  await rx.rxDataStep([{ id: 1, carrier: "C1" }], { outFile: data, append: "rows" });
  expect(await rowsOf(data)).toEqual([{ carrier: "C1", id: 1 }]);
});

test("an ORC folder is replaced only when asked, and appended to only with its own columns", async () => {
  const outFile = rx.RxOrcData(scratch.path("orc/flights"));
  await rx.rxImport(flights.slice(1, 3), { outFile });
  await expect(rx.rxImport(csv, { outFile })).rejects.toThrow("already exists");
  await rx.rxImport(csv, { outFile, overwrite: true });
  await expect(rx.rxImport([{ id: "x" }], { outFile, append: "rows" })).rejects.toThrow("wanted rows with its columns");
  await rx.rxImport(csv, { outFile, append: "rows", numRows: 2 });
  expect(byId(await rowsOf(outFile))).toEqual(byId([...flights, ...flights.slice(0, 2)]));
  expect(readdirSync(scratch.path("orc"))).toEqual(["flights"]);
});

test("what cannot be read is named", async () => {
  await expect(rowsOf(rx.RxHiveData({ table: "no`such" }))).rejects.toMatchObject({
    code: "NOT_FOUND",
    message: expect.stringContaining("[TABLE_OR_VIEW_NOT_FOUND]"),
  });
  const nested = rx.RxHiveData({ query: "SELECT 1 AS id, array(1) AS list;" });
  await expect(rowsOf(nested)).rejects.toThrow(
    "column list: wanted numbers, text, logicals, dates or times, found Spark's type array",
  );
  expect(await rowsOf(nested, { varsToDrop: ["list"] })).toEqual([{ id: 1 }]);
});
