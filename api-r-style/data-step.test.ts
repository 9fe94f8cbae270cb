import { describe, expect, test } from "@jest/globals";
import { tableFromArrays, tableFromIPC, tableToIPC } from "@uwdata/flechette";
import fc from "fast-check";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { inspect } from "node:util";
import { scratchFolder } from "../tests/support/scratch.js";
import {
  rxDataStep,
  rxGetInfo,
  rxGetVarInfo,
  rxImport,
  RxLocalSeq,
  rxOptions,
  RxTextData,
  RxXdfData,
} from "./index.js";

const scratch = scratchFolder();
const numbered = (count) => ({ n: Int32Array.from({ length: count }, (_, row) => row) });
const everyType = {
  flag: [true, null],
  whole: Int32Array.of(-1, 100000),
  big: [2n ** 62n, null],
  single: Float32Array.of(0.1, NaN),
  double: [0.1 + 0.2, -Infinity],
  text: ['say "é",\nNA', ""],
  day: [new Date("1969-12-31"), null],
  time: [new Date("2012-01-31T09:05:00.250Z"), new Date(0)],
};
const rowsOf = async (data) => (await rxImport(data)).toRows({ bigint: true });

describe("data in memory", () => {
  test("rows, columns, frames and Arrow tables are the same data", async () => {
    const frame = await rxImport(everyType);
    const rows = frame.toRows({ bigint: true });
    expect(rows[0]).toEqual(Object.fromEntries(Object.entries(everyType).map(([name, values]) => [name, values[0]])));
    for (const data of [rows, frame, frame.toArrow(), tableFromIPC(tableToIPC(frame.toArrow()))])
      expect(await rowsOf(data)).toEqual(rows);
    expect(await rowsOf([{ a: 1 }, { b: "x" }])).toEqual([
      { a: 1, b: null },
      { a: null, b: "x" },
    ]);
  });

  test("a factor is a dictionary in Arrow", async () => {
    const frame = await rxImport(tableFromArrays({ f: ["b", null, "a"] }));
    expect((await rxGetVarInfo(frame)).f.levels).toEqual(["b", "a"]);
    expect(tableFromIPC(tableToIPC(frame.toArrow())).toArray()).toEqual([{ f: "b" }, { f: null }, { f: "a" }]);
  });

  test("colInfo converts and renames", async () => {
    const colInfo = {
      a: { levels: [2, 1], newLevels: ["two", "one"] },
      b: { type: "integer", newName: "B" },
      c: { type: "character" },
    };
    const frame = await rxImport({ a: [1, 2], b: ["3", null], c: [0.5, 1e5] }, { colInfo });
    expect(frame.toRows()).toEqual([
      { a: "one", B: 3, c: "0.5" },
      { a: "two", B: null, c: "100000" },
    ]);
    await expect(rxImport({ b: [1.5] }, { colClasses: { b: "integer" } })).rejects.toThrow(
      'Column b: wanted an integer of 32 bits, found "1.5".',
    );
  });

  test("prints as R does", async () => {
    // print(data.frame(x = c(1.5, NA, 100), s = c("a", NA, "bb"), l = c(TRUE, FALSE, NA), e = c(1e-10, 1, 2)))
    const frame = await rxImport({
      x: [1.5, null, 100],
      s: ["a", null, "bb"],
      l: [true, false, null],
      e: [1e-10, 1, 2],
    });
    expect(inspect(frame)).toBe(
      "      x    s     l     e\n1   1.5    a  TRUE 1e-10\n2    NA <NA> FALSE 1e+00\n3 100.0   bb    NA 2e+00",
    );
  });

  test("errors say where", async () => {
    await expect(rxImport([{ a: 1 }, { a: "x" }])).rejects.toThrow(
      'Column a, row 2: wanted a value like those before it (float64), found "x".',
    );
    await expect(rxImport({ a: [1], b: [1, 2] })).rejects.toThrow(
      "rxImport: data.b.length: wanted 1, as in a, found 2.",
    );
    await expect(rxImport(Promise.resolve([]))).rejects.toThrow("Await it first.");
    const frame = await rxImport({ big: [2n ** 53n + 1n] });
    expect(() => frame.column("big")).toThrow("Pass the option bigint: true");
    expect(() => frame.column("Big")).toThrow('Did you mean "big"?');
  });

  test("a result that is too large is an error, not a shorter result", async () => {
    await expect(rxImport(numbered(11), { maxRowsByCols: 10 })).rejects.toThrow(
      "larger than 10 cells (rows times columns). Give an outFile",
    );
    const before = rxOptions({ memoryLimit: "1KB" });
    const result = rxImport(numbered(1000));
    rxOptions(before);
    await expect(result).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });
});

describe("to XDF", () => {
  test("rowsPerRead, numRows, overwrite and append", async () => {
    const outFile = scratch.fresh(".xdf");
    const csv = scratch.write("levels.csv", "f\nb\na\nb\nc\nd\n");
    await rxImport(csv, { outFile, stringsAsFactors: true, rowsPerRead: 2, numRows: 3 });
    await expect(rxImport(csv, { outFile })).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
    expect(await rxGetInfo(outFile, { getBlockSizes: true, getVarInfo: true })).toMatchObject({
      rowsPerBlock: [2, 1],
      varInfo: { f: { levels: ["b", "a"] } },
    });
    await rxImport({ f: ["z", "a"] }, { outFile, append: "rows" });
    expect((await rxImport(outFile)).column("f")).toEqual(["b", "a", "b", "z", "a"]);
    await rxDataStep(outFile, { outFile, numRows: 1, overwrite: true });
    expect((await rxImport(outFile)).column("f")).toEqual(["b"]);
  });

  test("every type and its description survive, and rxGetInfo prints them", async () => {
    const colInfo = {
      text: { type: "factor", levels: ["", 'say "é",\nNA'], newLevels: ["none", "some"] },
      whole: { description: "A count", low: -5 },
    };
    const xdf = await rxImport(everyType, {
      outFile: RxXdfData(scratch.path("set"), { createCompositeSet: true }),
      colInfo,
    });
    expect(await rowsOf(xdf)).toEqual((await rxImport(everyType, { colInfo })).toRows({ bigint: true }));
    expect(inspect(await rxGetInfo(xdf.file, { getVarInfo: true, varsToDrop: ["big"] })).split("\n")).toEqual([
      `File name: ${scratch.path("set")}`,
      "Number of composite data files: 1",
      "Number of observations: 2",
      "Number of variables: 7",
      "Number of blocks: 1",
      "Compression type: none",
      "Variable information:",
      "Var 1: flag, Type: logical, Low/High: (1, 1)",
      "Var 2: whole, A count",
      "       Type: integer, Low/High: (-5, 100000)",
      "Var 3: single, Type: numeric, Storage: float32, Low/High: (0.1000, 0.1000)",
      "Var 4: double, Type: numeric, Low/High: (-Inf, 0.3000)",
      "Var 5: text",
      "       2 factor levels: none some",
      "Var 6: day, Type: Date, Low/High: (1969-12-31, 1969-12-31)",
      "Var 7: time, Type: POSIXct, Low/High: (1970-01-01 00:00:00, 2012-01-31 09:05:00)",
    ]);
  });

  test("the file has the same bytes at any thread count", async () => {
    const csv = scratch.write(
      "threads.csv",
      `f,x\n${Array.from({ length: 900_000 }, (_, row) => `level${row >> 12},${row % 977}.5\n`).join("")}`,
    );
    const files = [];
    for (const numCoresToUse of [1, 5]) {
      const before = rxOptions({ numCoresToUse });
      files.push(rxImport(csv, { outFile: scratch.fresh(".xdf"), stringsAsFactors: true, rowsPerRead: 70_000 }));
      rxOptions(before);
    }
    const [one, many] = (await Promise.all(files)).map(({ file }) => readFileSync(file));
    expect(one.equals(many)).toBe(true);
  });
});

describe("to text", () => {
  test("each type's text", async () => {
    const { file } = await rxDataStep(everyType, { outFile: scratch.fresh(".csv") });
    expect(readFileSync(file, "utf8").split("\n")).toEqual([
      '"flag","whole","big","single","double","text","day","time"',
      'TRUE,-1,4611686018427387904,0.1,0.30000000000000004,"say ""é"",',
      'NA",1969-12-31,2012-01-31 09:05:00.25',
      'NA,100000,NA,NaN,-Inf,"",NA,1970-01-01 00:00:00',
      "",
    ]);
  });

  test("what is written reads back the same", async () => {
    const nullable = (values) => fc.option(values, { freq: 5 });
    const text = fc.string({
      unit: fc.constantFrom("a", "NA", " ", ",", ";", "\t", '"', "\n", "\r", "é", "x".repeat(20)),
      maxLength: 4,
    });
    const time = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
    const row = fc.record(
      {
        s: nullable(text),
        f: nullable(text),
        d: nullable(fc.double()),
        i: nullable(fc.oneof(fc.integer(), fc.integer({ min: -10_001, max: 10_001 }))),
        t: nullable(time),
      },
      { noNullPrototype: true },
    );
    const colClasses = { s: "character", f: "factor", d: "numeric", i: "integer", t: "POSIXct" };
    const options = fc.constantFrom(
      {},
      { delimiter: ";", decimalPoint: "," },
      { decimalPoint: "," },
      { delimiter: " " },
      { delimiter: "-" },
      { missingValueString: "" },
    );
    const property = fc.asyncProperty(
      fc.array(row, { minLength: 1, maxLength: 20 }),
      options,
      fc.subarray(Object.keys(colClasses), { minLength: 1 }),
      async (rows, options, varsToKeep) => {
        fc.pre(options.missingValueString !== "" || !["s", "f"].includes(varsToKeep.join()));
        const frame = await rxImport(rows, { colClasses, varsToKeep });
        const written = await rxDataStep(frame, {
          outFile: RxTextData(scratch.path("round.csv"), options),
          overwrite: true,
        });
        const back = await rxImport(written, {
          colClasses: Object.fromEntries(varsToKeep.map((name) => [name, colClasses[name]])),
        });
        expect(back.toRows()).toEqual(
          rows.map((values) => Object.fromEntries(varsToKeep.map((name) => [name, values[name]]))),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("a set has rowsPerOutFile rows in each file, or a file for each composite part", async () => {
    const rowsInFiles = (folder) =>
      readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8").split("\n").length - 2]);
    const xdf = await rxImport(numbered(700_000), {
      outFile: scratch.fresh(),
      rowsPerRead: 100_000,
      blocksPerCompositeFile: 4,
    });
    const byRows = await rxDataStep(xdf, {
      outFile: RxTextData(scratch.path("rows"), { createFileSet: true, rowsPerOutFile: 300_000 }),
    });
    expect(rowsInFiles(byRows.file)).toEqual([
      ["rows_1.csv", 300_000],
      ["rows_2.csv", 300_000],
      ["rows_3.csv", 100_000],
    ]);
    expect((await rxImport(byRows)).column("n").every((n, row) => n === row)).toBe(true);
    await rxDataStep(xdf, { outFile: RxTextData(byRows.file), overwrite: true });
    expect(rowsInFiles(byRows.file)).toEqual([
      ["rows_1.csv", 400_000],
      ["rows_2.csv", 300_000],
    ]);
  });

  test("overwrite spares a folder of other things", async () => {
    const precious = scratch.write("mine/notes.txt", "keep");
    for (const createFileSet of [true, false]) {
      const outFile = RxTextData(scratch.path("mine"), { createFileSet });
      await expect(rxDataStep(numbered(1), { outFile, overwrite: true })).rejects.toMatchObject({
        code: "ALREADY_EXISTS",
      });
    }
    expect(existsSync(precious)).toBe(true);
  });

  test("options that cannot apply are refused", async () => {
    const outFile = scratch.fresh(".csv");
    await expect(rxDataStep(numbered(1), { outFile, append: "rows" })).rejects.toThrow(
      "rows cannot be appended to text",
    );
    await expect(rxDataStep(numbered(1), { outFile, xdfCompressionLevel: 1 })).rejects.toThrow(
      "xdfCompressionLevel is for XDF",
    );
    await expect(rxDataStep(numbered(1), { append: "rows" })).rejects.toThrow("rxDataStep: append needs an outFile.");
    await expect(
      rxDataStep({ s: ["a"] }, { outFile: RxTextData(outFile, { missingValueString: "" }) }),
    ).rejects.toThrow("would not read back");
    await expect(rxDataStep({ v: [[1]] }, { outFile })).rejects.toThrow("found the list column v");
  });
});

describe("long calls", () => {
  test.each([".csv", ".xdf"])(
    "a failed or cancelled write to %s leaves the old data and nothing else",
    async (extension) => {
      const folder = scratch.fresh();
      const options = { outFile: `${folder}/out${extension}`, overwrite: true };
      await rxImport(numbered(2), options);
      const bad = RxTextData(scratch.write("bad.csv", `n\n${"1\n".repeat(600_000)}x\n`), {
        colClasses: { n: "integer" },
      });
      await expect(rxImport(bad, options)).rejects.toThrow("line 600002, column n");

      const controller = new AbortController();
      const rows = Array.from({ length: 200_000 }, (_, n) => ({ n }));
      // Read once to infer its type, and again while the file is being written.
      let reads = 0;
      Object.defineProperty(rows[150_000], "n", { get: () => (++reads === 2 && controller.abort("enough"), 0) });
      await expect(rxImport(rows, { ...options, signal: controller.signal })).rejects.toMatchObject({
        code: "ABORTED",
        cause: "enough",
      });
      expect([readdirSync(folder), await rowsOf(options.outFile)]).toEqual([[`out${extension}`], [{ n: 0 }, { n: 1 }]]);
    },
  );

  test("progress ends complete, and an error in onProgress ends the call", async () => {
    const csv = scratch.write("progress.csv", "a\n1\n2\n");
    const seen = [];
    await rxImport(csv, { onProgress: (progress) => seen.push(progress), computeContext: RxLocalSeq() });
    expect(seen.at(-1)).toEqual({ rows: 2, fraction: 1 });
    const own = new Error("mine");
    const onProgress = () => {
      throw own;
    };
    await expect(rxImport(csv, { onProgress })).rejects.toBe(own);
  });

  test("a hundred calls run at once", async () => {
    const frames = await Promise.all(Array.from({ length: 100 }, (_, count) => rxImport(numbered(count))));
    expect(frames.map((frame) => frame.numRows)).toEqual([...frames.keys()]);
  });
});
