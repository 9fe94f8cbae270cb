import { describe, expect, test } from "@jest/globals";
import { existsSync } from "node:fs";
import { GuessFailed } from "../addon/operation.js";
import { localCall } from "../contexts/local.js";
import { DenseVector, SparseVector } from "../frame/vector.js";
import { limitRows, mapRows } from "../plan/plan.js";
import { scanBlocks, visitBlocks } from "../plan/scan.js";
import { sparkCsvTable } from "../sources/spark-csv.js";
import { locate } from "../storage/locate.js";
import { scratchFolder } from "../../tests/support/scratch.js";
import { describeQuery, embedSql, inlineSql, inputSql, queryPlan, runStatement } from "./query.js";
import { blockOf, blockSizes, field, memoryPlan, rangePlan, rowsOf } from "./testing/plans.js";
import { duckdbType, quoteIdentifier, quoteString } from "./types.js";

const scratch = scratchFolder();
const ID = [field("id", "int64")];
const TEXT = [field("text", "string")];
const copyOf = (plan) => queryPlan(`SELECT * FROM ${inputSql(0)}`, [plan], plan.fields);
const scalar = async (sql, inputs = [], call = localCall()) => (await rowsOf(queryPlan(sql, inputs, ID), call))[0][0];
const decimal = (precision, scale) => ({ kind: "decimal", precision, scale });
const list = (element) => ({ kind: "list", element: field("", element).type });
const struct = (...fields) => ({ kind: "struct", fields });
const viaJavaScript = (plan) => ({ kind: "generate", fields: plan.fields, blocks: (call) => scanBlocks(plan, call) });

// A type, two values, and DuckDB's own text for the first.
const CASES = [
  ["boolean", true, false, "true"],
  ["int8", -128, 127, "-128"],
  ["int16", -32768, 5, "-32768"],
  ["int32", -7, 2147483647, "-7"],
  ["int64", -(2 ** 40), 1, "-1099511627776"],
  ["float32", 1.5, NaN, "1.5"],
  ["float64", -0.1, Infinity, "-0.1"],
  ["date", new Date("1969-12-31"), new Date("2024-02-29"), "1969-12-31"],
  ["timestamp", new Date("2001-02-03T04:05:06.789Z"), new Date(-1), "2001-02-03 04:05:06.789"],
  ["string", "twelve bytes", "longer than twelve bytes, and ünïcödé\0", "twelve bytes"],
  ["string", "a", "", "a"],
  ["binary", Uint8Array.of(0, 255), new Uint8Array(40), "\\x00\\xFF"],
  [{ kind: "factor", levels: ["b", "a"] }, "a", "a label that is rather long", "a"],
  [decimal(4, 2), -12.34, 0.5, "-12.34"],
  [decimal(9, 1), -12345678.9, 1, "-12345678.9"],
  [decimal(18, 3), -0.001, 7, "-0.001"],
  [decimal(38, 10), -1e20, 2.5, "-100000000000000000000.0000000000"],
  [list(list("string")), [["a", null], null, []], [], "[[a, NULL], NULL, []]"],
  [{ kind: "map", key: { kind: "string" }, value: list("int32") }, new Map([["k", [1]]]), new Map(), "{k=[1]}"],
  [struct(field('a"b', "int32"), field("s", list("int8"))), { 'a"b': 1, s: [2] }, { s: null }, `{'a"b': 1, 's': [2]}`],
  [struct(field("a", "int32"), field("A", "string")), { a: 1, A: "x" }, { a: 2 }, "{'f0': 1, 'f1': x}"],
  [struct(), {}, {}, "{'empty': NULL}"],
  [
    "vector",
    new SparseVector(5, [1], [2]),
    new DenseVector([1, 2]),
    "{'type': 0, 'size': 5, 'indices': [1], 'values': [2.0]}",
  ],
  ["null", null, null, null],
];

describe("values", () => {
  test.each(CASES)("%j goes in and comes back", async (type, first, second, text) => {
    const fields = [field("x", type)];
    const rows = Array.from({ length: 2500 }, (_, row) => [[first, second, null][row % 3]]);
    const input = memoryPlan(fields, rows, [[second]]);
    const cast = `CAST(c0 AS ${duckdbType(fields[0].type)})`;
    const expected = await rowsOf(input);
    expect(await rowsOf(queryPlan(`SELECT ${cast} FROM ${inputSql(0)}`, [input], fields))).toEqual(expected);
    const numbered = `SELECT c0, row_number() OVER () AS n FROM ${inputSql(0)}`;
    const reversed = queryPlan(`SELECT c0 FROM (${numbered}) WHERE n % 5 > 0 ORDER BY n DESC`, [input], fields);
    expect(await rowsOf(reversed)).toEqual(expected.filter((_, row) => (row + 1) % 5 > 0).reverse());
    const texts = queryPlan(`SELECT c0::VARCHAR FROM ${inputSql(0)} LIMIT 1`, [input], TEXT);
    expect(await rowsOf(texts)).toEqual([[text]]);
  });

  test("a factor keeps its levels and gains new ones in order of appearance", async () => {
    const fields = [field("f", { kind: "factor", levels: ["z", "1"] })];
    const plan = queryPlan("SELECT (range // 50000)::VARCHAR FROM range(150000)", [], fields);
    const outcome = await visitBlocks(plan, localCall(), () => {});
    expect(outcome.fields[0].type.levels).toEqual(["z", "1", "0", "2"]);
  });

  test("text stays text", async () => {
    const text = 'it\'s "odd" \\ -- \0 $1';
    const plan = queryPlan(`SELECT ${quoteString(text)} AS ${quoteIdentifier('a"; --')}`, [], TEXT);
    expect(await rowsOf(plan)).toEqual([[text]]);
  });

  test("the time zone is UTC", async () => {
    expect(await rowsOf(queryPlan("SELECT current_setting('TimeZone')", [], TEXT))).toEqual([["UTC"]]);
  });

  test("describeQuery gives the nearest types and reads nothing", async () => {
    const input = { kind: "generate", fields: TEXT, blocks: () => expect.unreachable() };
    const sql = `SELECT c0 AS a, 1::UBIGINT AS b, [{x: now()}] AS c FROM ${inputSql(0)}`;
    expect(await describeQuery(sql, [input], localCall())).toEqual([
      field("a", "string"),
      field("b", decimal(20, 0)),
      field("c", list(struct(field("x", { kind: "timestamp", zoned: true })))),
    ]);
  });
});

describe("rows", () => {
  test("order and block bounds do not depend on threads", async () => {
    const plan = queryPlan(`SELECT c0 FROM ${inputSql(0)} WHERE c0 % 3 = 0`, [rangePlan(600_000)], ID);
    for (const threads of [1, 4]) {
      expect(await blockSizes(plan, localCall({ threads }))).toEqual([65536, 65536, 65536, 3392]);
      const rows = await rowsOf(plan, localCall({ threads }));
      expect(rows.every(([id], row) => id === 3 * row)).toBe(true);
    }
  });

  test("inputs are told apart, and may be read twice", async () => {
    const [a, b] = [memoryPlan(ID, [[1], [2]]), memoryPlan(ID, [[10], [20]])];
    const sum = (index) => `(SELECT sum(c0) FROM ${inputSql(index)})`;
    expect(await scalar(`SELECT (${sum(0)} + 100 * ${sum(1)} + ${sum(0)})::BIGINT`, [a, b])).toBe(3006);
    expect(await scalar(`SELECT count(*) FROM ${inputSql(0)} x, ${inputSql(0)} y WHERE x.c0 <= y.c0`, [a])).toBe(3);
  });

  test("columns that the query does not use are not computed", async () => {
    const fields = [...ID, ...TEXT];
    const input = queryPlan("SELECT range, CASE WHEN range > 1 THEN error('no') ELSE '' END FROM range(5)", [], fields);
    const renamed = mapRows(input, { kind: "select", columns: [1, 0] }, [...fields].reverse());
    expect(await scalar(`SELECT max(c1) FROM ${inputSql(0)}`, [renamed])).toBe(4);
    expect(await scalar(`SELECT count(*) FROM ${inputSql(0)}`, [renamed])).toBe(5);
  });

  test("a CSV converts only the columns that the query uses", async () => {
    const files = [locate(scratch.write("bad.csv", "oops,1\n2,3\n"))];
    const schema = [field("bad", "int64"), ...ID];
    const input = (await sparkCsvTable(files, { mode: "FAILFAST" }, schema, localCall())).plan(files, schema);
    expect(await scalar(`SELECT max(c1) FROM ${inputSql(0)}`, [input])).toBe(3);
    await expect(scalar(`SELECT max(c0) FROM ${inputSql(0)}`, [input])).rejects.toThrow(/bad.csv.*"oops"/);
  });

  test("inputs and results may have no rows or no columns", async () => {
    expect(await rowsOf(copyOf(memoryPlan(ID)))).toEqual([]);
    expect(await rowsOf(copyOf(memoryPlan([], [[], []])))).toEqual([[], []]);
  });

  test("a limit ends an endless query", async () => {
    expect(await rowsOf(limitRows(copyOf(rangePlan(1e15)), 2))).toEqual([[0], [1]]);
    expect(await rowsOf(copyOf(limitRows(viaJavaScript(rangePlan(1e15)), 2)))).toEqual([[0], [1]]);
  });

  test("a query without inputs can be inlined", async () => {
    expect(await scalar(`SELECT max(t.c0) FROM ${inlineSql(rangePlan(9))} AS t`)).toBe(8);
    expect(inlineSql(copyOf(rangePlan(9)))).toBeUndefined();
  });

  test("an embedded query's inputs are renumbered, and its strings are left alone", async () => {
    const sql = `SELECT c0 || ${quoteString(`'${inputSql(0)}`)} FROM ${inputSql(0)}`;
    const inputs = [rangePlan(1)];
    const table = embedSql({ ...queryPlan(sql, [memoryPlan(TEXT, [["a"]])], TEXT), embeddable: true }, inputs);
    expect(await rowsOf(queryPlan(`SELECT c0 FROM ${table}`, inputs, TEXT))).toEqual([[`a'${inputSql(0)}`]]);
  });

  test("a sort larger than memoryLimit spills", async () => {
    const sorted = queryPlan(`SELECT c0 FROM ${inputSql(0)} ORDER BY -c0, c0::VARCHAR`, [rangePlan(2e6)], ID);
    const call = localCall({ memoryLimit: 40 << 20 });
    expect(await scalar(`SELECT first(c0) + count(*) FROM ${inputSql(0)}`, [sorted], call)).toBe(4e6 - 1);
  });
});

describe("failures", () => {
  test.each([0, 1_500_000])("error() at row %d keeps its text", async (row) => {
    const sql = `SELECT CASE WHEN c0 = ${row} THEN error('[DIVIDE_BY_ZERO] No.') ELSE c0 END FROM ${inputSql(0)}`;
    await expect(blockSizes(queryPlan(sql, [rangePlan(2e6)], ID))).rejects.toMatchObject({
      code: "INVALID_DATA",
      message: "[DIVIDE_BY_ZERO] No.",
    });
  });

  test("an error on one of many threads is not mistaken for an interrupt", async () => {
    for (let row = 130_000; row < 300_000; row += 7001) {
      const plan = queryPlan(`SELECT if(range = ${row}, error('[X] No.'), range) FROM range(1e6::INT)`, [], ID);
      await expect(blockSizes(plan, localCall({ threads: 4 }))).rejects.toThrow("[X] No.");
    }
  });

  test.each([new RangeError("mine"), new GuessFailed("late")])("an input's %p comes through", async (error) => {
    function* blocks() {
      yield blockOf(ID, [[1]]);
      throw error;
    }
    await expect(rowsOf(copyOf(copyOf({ kind: "generate", fields: ID, blocks })))).rejects.toBe(error);
  });

  test("a result of another type is refused", async () => {
    await expect(rowsOf(queryPlan("SELECT 1", [], ID))).rejects.toThrow(/column 0 \("id"\).*int64.*int32/);
  });

  test.each([
    ["computing", queryPlan("SELECT max(hash(range))::BIGINT FROM range(1e15::BIGINT)", [], ID)],
    ["reading an input", queryPlan(`SELECT max(c0) FROM ${inputSql(0)}`, [viaJavaScript(rangePlan(1e15))], ID)],
    ["streaming", queryPlan("SELECT range FROM range(1e15::BIGINT) WHERE range < 1e6 OR hash(range) = 1", [], ID)],
  ])("abort interrupts a query that is %s", async (_, plan) => {
    await expect(blockSizes(plan, localCall({ signal: AbortSignal.timeout(100) }))).rejects.toMatchObject({
      code: "ABORTED",
    });
  });

  test("a sealed query reaches only its inputs", async () => {
    const [secret, copy] = [scratch.write("secret.txt", "x"), scratch.path("copy.csv")];
    const sealed = (sql) => rowsOf({ ...queryPlan(sql, [memoryPlan(TEXT, [["a"]])], TEXT), sealed: true });
    const read = `SELECT content FROM read_text(${quoteString(secret)})`;
    const write = `COPY (SELECT 1) TO ${quoteString(copy)}`;
    expect(await sealed(`SELECT c0 FROM ${inputSql(0)}`)).toEqual([["a"]]);
    for (const sql of [read, write, "CREATE TABLE t (a INT)"]) {
      await expect(sealed(sql)).rejects.toMatchObject({ code: "UNSUPPORTED" });
    }
    expect(existsSync(copy)).toBe(false);
    expect(await rowsOf(queryPlan(read, [], TEXT))).toEqual([["x"]]);
    await runStatement(write, [], localCall());
    expect(existsSync(copy)).toBe(true);
  });
});

describe("many at once", () => {
  test("100 queries nested through JavaScript all end", async () => {
    const nested = (rows) => viaJavaScript(copyOf(viaJavaScript(rangePlan(rows))));
    const counts = Array.from({ length: 100 }, (_, index) => index * 50);
    const count = (rows) => scalar(`SELECT count(c0) FROM ${inputSql(0)}`, [nested(rows)]);
    expect(await Promise.all(counts.map(count))).toEqual(counts);
  });

  test("iterators left waiting do not hold up other queries", async () => {
    const waiting = Array.from({ length: 4 }, () => scanBlocks(copyOf(viaJavaScript(rangePlan(1e15))), localCall()));
    await Promise.all(waiting.map((blocks) => blocks.next()));
    expect(await scalar(`SELECT max(c0) FROM ${inputSql(0)}`, [rangePlan(300_000)])).toBe(299_999);
    await Promise.all(waiting.map((blocks) => blocks.return()));
  });
});
