import { DuckDBInstance } from "@duckdb/node-api";
import { afterEach, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { readFileSync, renameSync, statSync } from "node:fs";
import { localCall } from "../contexts/local.js";
import { limitRows } from "../plan/plan.js";
import { visitBlocks } from "../plan/scan.js";
import { locate } from "../storage/locate.js";
import { scratchFolder } from "../../tests/support/scratch.js";
import { column, everyType, open, planOf, read, scan, simdPaths, valuesOf, write } from "./testing/xdf-samples.js";
import { isXdf } from "./xdf-table.js";

const scratch = scratchFolder();
const paths = simdPaths();
afterEach(() => void simdPaths(paths.at(-1)));

/** Each turns a whole number below 2^32 into a value. */
const MAKERS = {
  boolean: (n) => n & 1,
  int8: (n) => (n << 24) >> 24,
  int16: (n) => ((n - 40) << 16) >> 16,
  int32: (n) => (n - 40) | 0,
  date: (n) => (n * 3) % 60000,
  int64: (n) => BigInt(n) - 2n ** 62n,
  timestamp: (n) => BigInt(n) * 1000003n,
  float32: (n) => Math.fround(n / 7),
  float64: (n) => [NaN, -0, 0][n] ?? n / 7,
  decimal: (n) => BigInt(n - 9) * 10n ** 20n,
  string: (n) => (n === 0 ? "" : `é${n}`.repeat(1 + (n % 11))),
  binary: (n) => String.fromCharCode(n & 255, (n >> 8) & 255),
  factor: (n) => (n === 1 ? "" : `level ${n % 3000}`),
};

function generated({ kind, distinct, missing, run, seed }, rows, name) {
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  let value;
  const values = Array.from({ length: rows }, (_, row) => {
    if (row % run === 0) value = MAKERS[kind](Math.floor(random() * distinct));
    return random() < missing ? null : value;
  });
  const type = { kind, ...{ factor: { levels: [] }, decimal: { precision: 38, scale: 0 } }[kind] };
  return column(name, type, values);
}

function expectSame(found, columns) {
  expect(found.map((values) => values.length)).toEqual(columns.map(({ values }) => values.length));
  const firstWrong = columns.map(({ values }, at) => values.findIndex((v, row) => !Object.is(v, found[at][row])));
  expect(firstWrong).toEqual(columns.map(() => -1));
}

describe("round trips", () => {
  const shape = fc.record({
    kind: fc.constantFrom(...Object.keys(MAKERS)),
    distinct: fc.constantFrom(1, 2, 7, 100, 1000, 20_000, 2 ** 32),
    missing: fc.constantFrom(0, 0.015, 0.5, 0.9999, 1),
    run: fc.constantFrom(1, 1, 70, 3000),
    seed: fc.nat(),
  });
  const setting = fc.record({ threads: fc.integer({ min: 1, max: 4 }), path: fc.constantFrom(...paths) });

  test("keep every value, in the same bytes at any thread count and vector path", async () => {
    const property = fc.asyncProperty(
      fc.array(shape, { minLength: 2, maxLength: 4 }),
      fc.oneof(fc.nat(200), fc.constantFrom(8191, 8192, 8193, 17_000)),
      fc.constantFrom(61, 8192, 9000, 250_000),
      fc.tuple(setting, setting),
      async (shapes, rows, blockRows, settings) => {
        const columns = shapes.map((one, at) => generated(one, rows, `c${at}`));
        const plan = planOf(columns);
        const files = [scratch.fresh(), scratch.fresh()];
        for (const [at, { threads, path }] of settings.entries()) {
          simdPaths(path);
          await write(files[at], plan, { blockRows }, localCall({ threads }));
          expectSame(await read(files[0], localCall({ threads })), columns);
        }
        expect(readFileSync(files[0]).equals(readFileSync(files[1]))).toBe(true);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 60 });
  });

  test("hold at every index width up to 17 bits, on each vector path", async () => {
    for (let width = 1; width <= 17; width++) {
      const levels = 2 ** (width - 1) + 1;
      const values = Array.from({ length: levels + 99 }, (_, row) => String((row * 7919) % levels));
      const columns = [column("f", { kind: "factor", levels: [...new Set(values)].reverse() }, values)];
      const file = scratch.fresh();
      await write(file, columns);
      const plan = await scan(file);
      for (const path of paths) {
        simdPaths(path);
        expectSame(await valuesOf(plan), columns);
      }
    }
  });
});

describe.each([false, true])("an opened table (composite: %s)", (composite) => {
  test("has the types, levels, descriptions, bounds and block sizes", async () => {
    const file = scratch.fresh();
    await write(file, everyType(), { composite, blockRows: 2, blocksPerPart: 2, compressionLevel: 0 });
    const table = await open(file);
    expect(table).toMatchObject({ origin: { kind: "RxXdfData", path: file }, rows: 5, blockRows: [2, 2, 1] });
    expect([table.partRows, table.compressionLevel]).toEqual([composite ? [4, 1] : undefined, 0]);
    expect(table.fields).toMatchObject(everyType().map(({ field }) => field));
    expect(table.fields.map(({ low, high }) => [low, high])).toEqual([
      [0, 1],
      [-128, 127],
      [-32768, 32767],
      [-(2 ** 31), 400],
      [-(2 ** 63), 2 ** 63],
      [0, Infinity],
      [-Infinity, Number.MAX_VALUE],
      [-0.01, expect.closeTo(1e27, -13)],
      [-1, 19782],
      [-1, 1709210096789012],
      ...Array(3).fill([undefined, undefined]),
    ]);
    renameSync(file, `${file}-moved`);
    expectSame(await read(`${file}-moved`), everyType());
  });

  test("may have no rows", async () => {
    const file = scratch.fresh();
    const columns = everyType().map(({ field }) => ({ field, values: [] }));
    await write(file, columns, { composite });
    expect(await open(file)).toMatchObject({ rows: 0, blockRows: [], fields: columns.map(({ field }) => field) });
    expect(await isXdf(locate(file))).toBe(true);
    expectSame(await read(file), columns);
  });

  test("reads some columns, none, or the first rows, and reports progress", async () => {
    const file = scratch.fresh();
    await write(file, everyType(), { composite, blockRows: 2, blocksPerPart: 1 });
    expect(await valuesOf(limitRows(await scan(file, ["size", "tiny"]), 3))).toEqual([
      ["L", "", null],
      [-128, 127, 0],
    ]);
    const seen = [];
    const { rows } = await visitBlocks(await scan(file, []), localCall({ onProgress: (p) => seen.push(p) }), () => {});
    expect([rows, seen.at(-1)]).toEqual([5, { rows: 5, fraction: 1 }]);
  });

  test("reads the frozen sample of version 1", async () => {
    const frozen = JSON.parse(readFileSync(new URL("fixtures/xdf-version-1.json", import.meta.url), "utf8"));
    for (const [name, base64] of Object.entries(frozen)) scratch.write(name, Buffer.from(base64, "base64"));
    const file = scratch.path(composite ? "set" : "single.xdf");
    const repeated = everyType().map(({ field, values }) => ({ field, values: Array(40).fill(values).flat() }));
    const sorted = column("run", "int32", [...Array(130).fill(3), ...Array(70).fill(9)]);
    expect((await open(file)).fields).toMatchObject([...repeated, sorted].map(({ field }) => field));
    expectSame(await read(file), [...repeated, sorted]);
  });
});

test("small integers take their bits, and runs almost nothing", async () => {
  const sizeOf = async (make) => {
    const file = scratch.fresh();
    await write(file, [column("n", "int32", Array.from({ length: 80_000 }, make))]);
    return statSync(file).size;
  };
  expect(await sizeOf((_, row) => row % 7)).toBeLessThan(31_000);
  expect(await sizeOf((_, row) => Math.floor(row / 5000) * 1e6)).toBeLessThan(2000);
});

describe("DuckDB", () => {
  async function query(sql, ...values) {
    const instance = await DuckDBInstance.create(":memory:", { threads: "1" });
    const connection = await instance.connect();
    try {
      return await connection.runAndReadAll(sql, values);
    } finally {
      connection.closeSync();
      instance.closeSync();
    }
  }
  const plain = (value) => {
    if (value?.bytes) return Buffer.from(value.bytes).toString("latin1");
    return typeof value === "boolean" ? Number(value) : (value?.days ?? value?.micros ?? value?.value ?? value);
  };
  const columnsOf = (result) => result.getColumns().map((values) => values.map(plain));

  test("reads every column type", async () => {
    const file = scratch.fresh();
    await write(file, everyType(), { blockRows: 4 });
    const result = await query("from read_parquet($1)", file);
    expect(result.columnTypes().join("|")).toBe(
      "BOOLEAN|TINYINT|SMALLINT|INTEGER|BIGINT|FLOAT|DOUBLE|DECIMAL(30,2)|DATE|TIMESTAMP WITH TIME ZONE|VARCHAR|BLOB|VARCHAR",
    );
    expectSame(columnsOf(result), everyType());
  });

  test("reads every encoding, over many pages and the parts of a set", async () => {
    const shapes = [
      { distinct: 100, missing: 0.015, run: 1 },
      { distinct: 2 ** 32, missing: 0.3, run: 1 },
      { distinct: 1000, missing: 0, run: 300 },
      { distinct: 1, missing: 0.9999, run: 1 },
    ];
    const columns = Object.keys(MAKERS).flatMap((kind) =>
      shapes.map((shape, seed) => generated({ ...shape, kind, seed }, 10_000, kind + seed)),
    );
    const set = scratch.fresh();
    await write(set, columns, { composite: true, blockRows: 9000, blocksPerPart: 1 });
    expectSame(columnsOf(await query("from read_parquet($1)", `${set}/data/*.xdfd`)), columns);
  });

  test("finds each block's min, max and missing count", async () => {
    const file = scratch.fresh();
    await write(file, everyType());
    const sql = "select path_in_schema, stats_min_value, stats_max_value, stats_null_count from parquet_metadata($1)";
    expect((await query(sql, file)).getRows()).toEqual(
      expect.arrayContaining([
        ["small", "-32768", "32767", 1n],
        ["price", "-0.01", `1${"0".repeat(27)}.00`, 1n],
        ["day", "1969-12-31", "2024-02-29", 1n],
        ["__proto__", "", "naïve 😀", 1n],
        ["size", "", "S", 1n],
      ]),
    );
  });

  test("writes Parquet that is refused by name", async () => {
    const file = scratch.fresh();
    await query(`copy (select [1] as a, 'x' as b) to '${file}' (format parquet)`);
    expect(await isXdf(locate(file))).toBe(true);
    await expect(open(file)).rejects.toThrow(
      `${file}: wanted an XDF file written by blockfit, found a Parquet file written by "DuckDB`,
    );
  });
});

test("text, plain folders and absent paths are not XDF", async () => {
  const others = [
    scratch.write("a.xdf", "PAR1,PAR2\n1,2\n"),
    scratch.write("empty", ""),
    scratch.root,
    scratch.fresh(),
  ];
  for (const path of others) expect(await isXdf(locate(path))).toBe(false);
  await expect(open(scratch.fresh())).rejects.toThrow("there is no such file or folder");
  await expect(open(scratch.root)).rejects.toThrow("found another kind of folder");
});

test("Microsoft's composite sets are recognised and refused", async () => {
  const bytes = Buffer.from("f4d3d2d10000000000000000000000", "hex");
  scratch.write("theirs/metadata/theirs.xdfm", bytes);
  expect(await isXdf(locate(scratch.path("theirs")))).toBe(true);
  await expect(open(scratch.path("theirs"))).rejects.toThrow(
    "Microsoft's own format, of which only single files are read",
  );
});
