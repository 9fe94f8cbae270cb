import { describe, expect, test } from "@jest/globals";
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { scratchFolder } from "../../tests/support/scratch.js";
import { warningsOf } from "../../tests/support/warnings.js";
import * as rx from "../index.js";

const { rxDataStep, rxFactors, rxGetInfo, rxGetVarInfo, rxImport, rxMerge, rxSort, rxSplit, RxTextData } = rx;
const scratch = scratchFolder();
const data = { n: [1, 2, 3, 4, 5], x: [0.5, null, NaN, 4, 2], g: ["b", "a", null, "c", "b"] };
const LEVELS = ["c", "none", "b", "a"];
const counted = (rows) => ({ n: Int32Array.from({ length: rows }, (_, row) => row + 1) });
const stored = (options = {}) =>
  rxImport(data, { outFile: scratch.fresh(".xdf"), rowsPerRead: 2, colInfo: { g: { levels: LEVELS } }, ...options });
const column = async (source, name) => (await rxDataStep(source)).column(name);
const levels = async (source, name = "g") => (await rxGetVarInfo(source))[name].levels;
const factorText = () => RxTextData(scratch.write("f.csv", "n,g\n3,b\n1,z\n2,a\n"), { stringsAsFactors: true });

describe("rxDataStep", () => {
  test.each([1, 2, 3, 4, 5, 6, 9])("startRow %d, in memory, in an XDF and in a set", async (startRow) => {
    const set = await stored({ createCompositeSet: true, blocksPerCompositeFile: 1 });
    const rows = (await rxDataStep(data)).toRows();
    for (const source of [data, await stored(), set]) {
      expect((await rxDataStep(source, { startRow })).toRows()).toEqual(rows.slice(startRow - 1));
      expect((await rxDataStep(source, { startRow, numRows: 2 })).toRows()).toEqual(
        rows.slice(startRow - 1, startRow + 1),
      );
    }
  });

  test("startRow cuts nested columns, and passes whole blocks", async () => {
    const rows = Array.from({ length: 20 }, (_, n) => ({ list: n % 3 ? [`${n}`, null] : null, pair: { n, s: "é" } }));
    expect((await rxDataStep(rows, { startRow: 12 })).toRows()).toEqual(rows.slice(11));
    expect((await rxDataStep(counted(200_000), { startRow: 199_999 })).column("n")).toEqual([199_999, 200_000]);
  });

  test("the range comes before the selection, and functions know where it starts", async () => {
    const transformFunc = ({ n }, { startRow }) => ({ a: n.map((_, at) => startRow + at) });
    const transforms = { b: ".rxStartRow:(.rxStartRow + .rxNumRows - 1)" };
    const options = { startRow: 2, numRows: 3, rowSelection: "n != 3", varsToKeep: ["n"], transformFunc, transforms };
    expect((await rxDataStep(data, options)).toRows()).toEqual([
      { n: 2, a: 2, b: 2 },
      { n: 4, a: 4, b: 4 },
    ]);
  });

  test("transforms see the columns that are not kept", async () => {
    const transforms = { twice: "n * 2", spare: "twice + 1" };
    expect((await rxDataStep(data, { transforms, varsToKeep: ["g"] })).names).toEqual(["g", "twice", "spare"]);
    expect((await rxDataStep(data, { transforms, varsToDrop: ["n", "twice"] })).names).toEqual(["x", "g", "spare"]);
    await expect(rxDataStep(data, { transforms, varsToKeep: ["gg"] })).rejects.toThrow('there is no column "gg"');
  });

  test("removeMissings looks at the result, and removeMissingsOnRead at the source", async () => {
    const filled = { transforms: { x: "ifelse(is.na(x), 0, x)" } };
    const kept = async (options) => (await rxDataStep(data, options)).column("n");
    expect(await kept({ removeMissings: true })).toEqual([1, 4, 5]);
    expect(await kept({ removeMissings: true, varsToDrop: ["x"] })).toEqual([1, 2, 4, 5]);
    expect(await kept({ ...filled, removeMissings: true })).toEqual([1, 2, 4, 5]);
    expect(await kept({ ...filled, removeMissingsOnRead: true })).toEqual([1, 4, 5]);
  });

  test("a file may be its own output", async () => {
    const file = await stored();
    await rxDataStep(file, { outFile: file, overwrite: true, rowSelection: "n < mean(n)", transforms: { n: "-n" } });
    expect([await column(file, "n"), await levels(file)]).toEqual([[-4, -5], LEVELS]);
  });

  test.each([false, true])("columns are appended, keeping the layout (composite: %p)", async (createCompositeSet) => {
    const outFile = await stored({ createCompositeSet });
    await rxDataStep(outFile, { outFile, append: "cols", transforms: { y: "n * 10" } });
    await rxDataStep({ z: [..."vwxyz"], n: [5, 4, 3, 2, 1] }, { outFile, append: "cols", overwrite: true });
    const info = await rxGetInfo(outFile, { numRows: 1, startRow: 4, getBlockSizes: true });
    expect(Object.entries(info.data.toRows()[0])).toEqual(Object.entries({ n: 2, x: 4, g: "c", y: 40, z: "y" }));
    expect([info.rowsPerBlock, info.numCompositeFiles]).toEqual([[2, 2, 1], createCompositeSet ? 1 : undefined]);
    expect(await levels(outFile)).toEqual(LEVELS);
  });

  test("appending columns that do not fit leaves the file alone", async () => {
    const outFile = await stored();
    const append = (from, target = outFile) => rxDataStep(from, { outFile: target, append: "cols" });
    await expect(append({ z: [1, 2] })).rejects.toThrow(`wanted 5 rows, as in ${outFile.file}, found 2.`);
    await expect(append({ z: counted(70_000).n })).rejects.toThrow("found 70000.");
    await expect(append(counted(5))).rejects.toThrow('already has a column "n". Set overwrite: true');
    await expect(append(data, scratch.path("a.csv"))).rejects.toThrow("columns can be appended only to an XDF");
    expect(await rx.rxGetVarNames(outFile)).toEqual(["n", "x", "g"]);
  });

  test("returnTransformObjects gives the state after one pass", async () => {
    const transformFunc = ({ n }, { total, set }) =>
      set(
        "total",
        n.reduce((sum, value) => sum + value, total),
      );
    const options = { transformFunc, transformObjects: { total: 0 }, rowsPerRead: 2, returnTransformObjects: true };
    expect(await rxDataStep(data, options)).toEqual({ total: 15 });
  });
});

describe("rxFactors", () => {
  const recoded = async (info, from = data) => {
    const frame = await rxFactors(from, { factorInfo: { g: info } });
    return [frame.column("g"), await levels(frame)];
  };

  test.each([
    [{}, ["b", "a", null, "c", "b"], ["b", "a", "c"]],
    [{ sortLevels: true }, ["b", "a", null, "c", "b"], ["a", "b", "c"]],
    [{ levels: ["c", "b", "z"] }, ["b", null, null, "c", "b"], ["c", "b", "z"]],
    [{ levels: ["c"], otherLevel: "rest" }, ["rest", "rest", null, "c", "rest"], ["c", "rest"]],
    [{ newLevels: ["c", "new"] }, ["b", "a", null, "c", "b"], ["c", "new", "b", "a"]],
    [{ newLevels: { V: "a", K: ["b", "c"] } }, ["K", "V", null, "K", "K"], ["V", "K"]],
    [{ newLevels: { a: "b", b: "a" } }, ["a", "b", null, "c", "a"], ["a", "b", "c"]],
    [{ newLevels: new Map([["2", "a"]]), otherLevel: "1" }, ["1", "2", null, "1", "1"], ["2", "1"]],
    [{ varName: "n", levels: [4, 2] }, [null, "2", null, "4", null], ["4", "2"]],
  ])("%j", async (info, values, expected) => {
    expect(await recoded(info)).toEqual([values, expected]);
  });

  test("a new factor leaves its source alone, and numbers sort by value", async () => {
    const factorInfo = { f: { varName: "v", description: "Sizes" } };
    const file = await rxFactors({ v: [10, 9, 2.5] }, { factorInfo, sortLevels: true, outFile: scratch.fresh(".xdf") });
    expect(await rxGetVarInfo(file)).toMatchObject({
      v: { varType: "numeric" },
      f: { levels: ["2.5", "9", "10"], description: "Sizes" },
    });
  });

  test("sortLevels alone sorts every factor, unused levels too", async () => {
    const frame = await rxFactors(await stored(), { sortLevels: true });
    expect([frame.column("g"), await levels(frame)]).toEqual([data.g, ["a", "b", "c", "none"]]);
    expect(await levels(await rxFactors(factorText(), { sortLevels: true }))).toEqual(["a", "b", "z"]);
  });

  test.each([
    [{ newLevels: { A: "aa" } }, 'factorInfo.g.newLevels: there is no level "aa". Did you mean "a"?'],
    [{ newLevels: { A: "a", B: "a" } }, '"a" appears twice.'],
    [{ newLevels: ["X", "Y", "Z"] }, 'To rename, write { New: "old" }.'],
    [{ varName: "h" }, 'rxFactors: factorInfo: there is no column "h".'],
    [{ indexMap: [1] }, "the option indexMap is not supported"],
  ])("refuses %j", (info, message) => expect(recoded(info)).rejects.toThrow(message));
});

describe("rxSort and rxMerge", () => {
  test("a text factor sorts by first appearance, and keeps those levels", async () => {
    const byNumber = await rxSort(factorText(), { sortByVars: "n" });
    expect([byNumber.column("g"), await levels(byNumber)]).toEqual([
      ["z", "a", "b"],
      ["b", "z", "a"],
    ]);
    expect((await rxSort(factorText(), { sortByVars: "g", decreasing: true })).column("n")).toEqual([2, 1, 3]);
  });

  test("NaN sorts as missing, keys are always kept, and a file sorts in place", async () => {
    const outFile = await stored();
    await rxSort(outFile, { outFile, overwrite: true, sortByVars: "x", varsToKeep: ["n"] });
    expect([await rx.rxGetVarNames(outFile), await column(outFile, "n")]).toEqual([
      ["x", "n"],
      [2, 3, 1, 5, 4],
    ]);
  });

  test("many rows and many levels sort stably, whatever the threads", async () => {
    const from = await rxDataStep(counted(150_000), { transforms: { f: "factor(n %% 40L, levels = 39:0)" } });
    const expected = from.column("n").sort((a, b) => (b % 40) - (a % 40));
    for (const computeContext of ["local", rx.RxLocalSeq()]) {
      expect((await rxSort(from, { sortByVars: "f", computeContext })).column("n")).toEqual(expected);
    }
  });

  test("data larger than memoryLimit sorts, loses its duplicates and merges", async () => {
    const transforms = { k: "(n * 7919) %% 200000", s: 'paste("some text to take up room", n)' };
    const big = await rxDataStep(counted(600_000), { transforms, outFile: scratch.fresh(".xdf") });
    const before = rx.rxOptions({ memoryLimit: "8MB" });
    try {
      const distinct = { sortByVars: "k", removeDupKeys: true, dupFreqVar: "copies" };
      const sorted = await rxSort(big, { ...distinct, outFile: scratch.fresh(".xdf") });
      const misplaced = "k != seq_along(k) - 1 | copies != 3 | n > 200000";
      expect([
        (await rxGetInfo(sorted)).numRows,
        (await rxDataStep(sorted, { rowSelection: misplaced })).numRows,
      ]).toEqual([200_000, 0]);
      const merged = await rxMerge(big, sorted, {
        matchVars: "k",
        varsToKeep2: ["k", "copies"],
        outFile: scratch.fresh(".xdf"),
      });
      expect((await rxDataStep(merged, { startRow: 599_999 })).column("k")).toEqual([199_999, 199_999]);
    } finally {
      rx.rxOptions(before);
    }
  });

  test("shared names take the files' names, or the given extensions", async () => {
    const [a, b] = [scratch.write("one.csv", "k,v\n1,a\n2,b\n"), scratch.write("two.csv", "key,v\n2,c\n3,d\n")];
    const options = { matchVars: "k", newVarNames2: { key: "k" } };
    expect((await rxMerge(a, b, options)).toRows()).toEqual([{ k: 2, "v.one": "b", "v.two": "c" }]);
    const full = await rxMerge(a, b, { ...options, type: "full", decreasing: true, duplicateVarExt: ["x", "y"] });
    expect([full.names, full.column("k")]).toEqual([
      ["k", "v.x", "v.y"],
      [3, 2, 1],
    ]);
  });

  test("oneToOne puts data side by side, and union matches columns by name", async () => {
    const sideBySide = await rxMerge(await stored(), { n: [9, 8, 7, 6, 5] }, { type: "oneToOne" });
    expect([sideBySide.toRows()[3], await levels(sideBySide)]).toEqual([{ "n.1": 4, x: 4, g: "c", "n.2": 6 }, LEVELS]);
    const both = await rxMerge(factorText(), { g: ["new"], n: [0.5] }, { type: "union" });
    expect([both.column("n"), await levels(both)]).toEqual([
      [3, 1, 2, 0.5],
      ["b", "z", "a", "new"],
    ]);
  });

  test("a factor matches text, and empty data merges", async () => {
    const merged = await rxMerge(await stored(), { g: ["a", "q"], w: [1, 2] }, { matchVars: "g", type: "right" });
    expect([merged.column("n").toSorted(), await levels(merged)]).toEqual([
      [2, null],
      [...LEVELS, "q"],
    ]);
    expect((await rxMerge(counted(0), data, { matchVars: "n" })).numRows).toBe(0);
  });

  test.each([
    [() => rxSort(data, {}), "rxSort: sortByVars: wanted a column's name, or an array of them, found undefined."],
    [() => rxSort(data, { sortByVars: "nn" }), 'sortByVars: there is no column "nn". Did you mean "n"?'],
    [() => rxSort(data, { sortByVars: "n", decreasing: [true, true] }), "one for each of 1 sortByVars"],
    [() => rxSort(data, { sortByVars: "n", dupFreqVar: "c" }), "dupFreqVar needs removeDupKeys: true."],
    [() => rxSort(data, { sortByVars: "n", removeDupKeys: true, dupFreqVar: "x" }), "a name that no column has"],
    [() => rxMerge(data, data, {}), "rxMerge: matchVars: wanted a column's name"],
    [() => rxMerge(data, counted(1), { matchVars: "g" }), 'rxMerge: inData2: matchVars: there is no column "g".'],
    [
      () => rxMerge(data, { n: ["1"] }, { matchVars: "n" }),
      "column n: wanted types that go together, found float64 and string.",
    ],
    [() => rxMerge(data, counted(2), { type: "oneToOne" }), "inData2: wanted 5 rows, as in inData1, found 2."],
    [() => rxMerge(data, counted(2), { type: "union" }), 'inData2, for a union: there is no column "x".'],
    [() => rxMerge(data, data, { type: "union", matchVars: "n" }), 'the type "union" has no use for matchVars.'],
  ])("refusal %#", (run, message) => expect(run()).rejects.toThrow(message));
});

describe("rxSplit", () => {
  const numbers = (parts) => Promise.all(parts.map((part) => column(part, "n")));

  test.each([
    ["left", [3, 3, 3, 2, 2, 2]],
    ["center", [2, 3, 3, 3, 2, 2]],
    [undefined, [2, 2, 2, 3, 3, 3]],
  ])("rows that are left over go %s", async (fill, sizes) => {
    const parts = await rxSplit(counted(15), { numOut: 6, fill });
    expect(parts.map((part) => part.numRows)).toEqual(sizes);
    expect((await numbers(parts)).flat()).toEqual([...counted(15).n]);
  });

  test("files by blocks keep the levels and, unless updated, the bounds", async () => {
    const outFilesBase = scratch.path("part");
    const parts = await rxSplit(await stored(), { outFilesBase, outFileSuffixes: ["A", "B"], splitBy: "blocks" });
    expect(parts.map(({ file }) => basename(file))).toEqual(["partA.xdf", "partB.xdf"]);
    expect(await numbers(parts)).toEqual([
      [1, 2],
      [3, 4, 5],
    ]);
    expect(await rxGetVarInfo(parts[0])).toMatchObject({ n: { low: 1, high: 5 }, g: { levels: LEVELS } });
    const [updated] = await rxSplit(await stored(), { outFilesBase, numOut: 2, updateLowHigh: true });
    expect([basename(updated.file), (await rxGetVarInfo(updated)).n.high]).toEqual(["part1.xdf", 2]);
  });

  test("by a factor there is a part for each level, whose name cannot leave the folder", async () => {
    const transforms = { f: 'factor(g, c("b", "a", "z", "c"), c("../b", "a", "z", "c"))' };
    let parts;
    const warnings = await warningsOf(async () => {
      parts = await rxSplit(data, {
        outFilesBase: scratch.path("by"),
        transforms,
        splitByFactor: "f",
        varsToDrop: ["f"],
      });
    });
    expect(JSON.stringify(warnings)).toContain("f is missing in 1 rows, which are in no part.");
    expect(await numbers(parts)).toEqual([[1, 5], [2], [], [4]]);
    expect(parts.byName["../b"].file).toBe(scratch.path("by.f...%2Fb.xdf"));
    expect(await rx.rxGetVarNames(parts[0])).toEqual(["n", "x", "g"]);
  });

  test("a random split has each row once", async () => {
    const transforms = { use: 'factor(sample(c("train", "test"), .rxNumRows, TRUE, c(0.8, 0.2)))' };
    const parts = await rxSplit(counted(5000), { transforms, splitByFactor: "use" });
    expect(Object.keys(parts.byName)).toEqual(["test", "train"]);
    expect((await numbers(parts)).flat().sort((a, b) => a - b)).toEqual([...counted(5000).n]);
  });

  test("nothing is written if one of the files exists", async () => {
    scratch.write("taken2.xdf", "mine");
    await expect(rxSplit(data, { outFilesBase: scratch.path("taken"), numOut: 2 })).rejects.toMatchObject({
      code: "ALREADY_EXISTS",
    });
    expect(existsSync(scratch.path("taken1.xdf"))).toBe(false);
  });

  test.each([
    [{}, "give numOut, splitByFactor, or a path or a suffix for each part."],
    [{ numOut: 3, outFileSuffixes: [1, 2] }, "outFileSuffixes: wanted 3, to match numOut, found 2."],
    [{ splitByFactor: "g" }, 'wanted a factor, found string. Make it one, as in transforms: { g: "factor(g)" }.'],
    [{ numOut: 2, splitBy: "blocks" }, 'splitBy "blocks" needs all the rows of an XDF.'],
  ])("refuses %j", (options, message) => expect(rxSplit(data, options)).rejects.toThrow(message));
});

describe("column information", () => {
  test("rxSetVarInfo changes an XDF in place, and relabels without recoding", async () => {
    const file = await stored({ xdfCompressionLevel: 3 });
    const before = await rxGetVarInfo(file);
    const g = { ...before.g, levels: ["a", "b", "c", "d"], description: "Group" };
    await rx.rxSetVarInfo({ g, any: { position: 1, newName: "id", low: 0, high: 9 } }, file.file);
    const { varInfo, rowsPerBlock, compressionType } = await rxGetInfo(file, { getVarInfo: true, getBlockSizes: true });
    expect({ ...varInfo }).toEqual({ id: { ...before.n, low: 0, high: 9 }, x: before.x, g });
    expect([await column(file, "g"), rowsPerBlock, compressionType]).toEqual([
      ["c", "d", null, "a", "c"],
      [2, 2, 1],
      "zstd",
    ]);
    expect((await rx.rxSetVarInfo({ n: { newName: "id" } }, data)).names).toEqual(["id", "x", "g"]);
  });

  test.each([
    [{ g: { levels: ["a"] } }, "varInfo.g.levels: wanted a label for each of its 4 levels, found an array of 1."],
    [{ n: { levels: ["a"] } }, "wanted a factor, since there are levels"],
    [{ n: { newName: "x" } }, 'two columns would be named "x".'],
    [{ n: { low: 7 } }, "varInfo.n.high: wanted at least low (7), found 5."],
    [{ n: { varType: "character" } }, "Change types with rxDataStep."],
    [{ m: {} }, 'there is no column "m".'],
  ])("rxSetVarInfo refuses %j", async (info, message) => {
    await expect(rx.rxSetVarInfo(info, await stored())).rejects.toThrow(message);
  });

  test("rxCreateColInfo gives other data the same types and levels", async () => {
    const file = await stored({ colClasses: { n: "int16" } });
    const colInfo = await rx.rxCreateColInfo(file, { includeLowHigh: true });
    const imported = await rxImport(scratch.write("next.csv", "n,x,g\n2,1,a\n"), { colInfo });
    expect({ ...(await rxGetVarInfo(imported)) }).toEqual({ ...(await rxGetVarInfo(file)) });
    expect(await rx.rxCreateColInfo(factorText(), { factorsOnly: true, sortLevels: true })).toEqual({
      g: { type: "factor", levels: ["a", "b", "z"] },
    });
  });
});

test("rxTextToXdf, rxReadXdf and rxXdfToText", async () => {
  const text = scratch.write("in.dat", "note\nn;g\n1;a\nM;b\n3;c\n");
  const options = { rowsToSkip: 1, columnDelimiters: ";", missingValueString: "M", stringsAsFactors: true };
  const xdf = await rx.rxTextToXdf(text, { ...options, outFile: scratch.fresh(".xdf") });
  const some = await rx.rxReadXdf(xdf.file, { startRow: 2, numRows: 1 });
  expect([some.toRows(), await levels(some)]).toEqual([[{ n: null, g: "b" }], ["a", "b", "c"]]);
  const outFile = scratch.path("out.dat");
  await rx.rxXdfToText(xdf, { outFile, sep: "|", na: "?", quote: false, eol: "\r\n", rowSelection: 'g != "c"' });
  expect(readFileSync(outFile, "utf8")).toBe("n|g\r\n1|a\r\n?|b\r\n");
  await expect(rx.rxTextToXdf(text, {})).rejects.toThrow("rxTextToXdf: outFile: wanted a string");
});

describe("blocks", () => {
  test("a source is iterable", async () => {
    const blocks = [];
    for await (const block of await stored()) blocks.push([block.column("n"), await levels(block)]);
    expect(blocks).toEqual([
      [[1, 2], LEVELS],
      [[3, 4], LEVELS],
      [[5], LEVELS],
    ]);
  });

  test("the first block of text has the types and levels of all", async () => {
    const text = RxTextData(scratch.write("late.csv", "n,g\n1,a\n2,a\n2.5,b\n"), {
      rowsToSniff: 1,
      stringsAsFactors: true,
    });
    const blocks = rx.rxReadBlocks(text, { rowsPerRead: 1, transforms: { m: "-n" } });
    const { value } = await blocks.next();
    expect(await rxGetVarInfo(value)).toMatchObject({ m: { varType: "numeric" }, g: { levels: ["a", "b"] } });
    expect(await blocks.return()).toEqual({ done: true });
  });

  test("a cancelled loop throws", async () => {
    await expect(rx.rxReadBlocks(data, { signal: AbortSignal.abort() }).next()).rejects.toMatchObject({
      code: "ABORTED",
    });
  });
});

describe("fixed-width text", () => {
  const colInfo = {
    id: { start: 1, width: 3, type: "integer" },
    name: { start: 4, width: 5 },
    cost: { start: 9, width: 6, decimalPlaces: 2 },
    kind: { start: 15, width: 1, levels: ["x", "y"], newName: "Kind" },
    initial: { start: 4, width: 1 },
  };
  const read = async (text, options = {}) =>
    (await rxImport(RxTextData(scratch.write("fixed.dat", text), { colInfo, ...options }))).toRows();

  test("columns are cut by character, trimmed, and given their decimal places", async () => {
    expect(
      await read('title\r\n007"a,b 001234x\r\n  2Zoë    -1.5y rest\r\n\r\n  3       -25\r\n4', { rowsToSkip: 1 }),
    ).toEqual([
      { id: 7, name: '"a,b', cost: 12.34, Kind: "x", initial: '"' },
      { id: 2, name: "Zoë", cost: -1.5, Kind: "y", initial: "Z" },
      { id: 3, name: null, cost: -0.25, Kind: null, initial: null },
      { id: 4, name: null, cost: null, Kind: null, initial: null },
    ]);
  });

  test("a file of several splits reads whole, with types inferred", async () => {
    const lines = Array.from({ length: 90_000 }, (_, row) => String(row).padStart(99));
    const file = scratch.write("long.dat", ["header", ...lines].join("\n"));
    const source = RxTextData(file, { firstRowIsColNames: true, colInfo: { n: { start: 90, width: 10 } } });
    const { numRows, varInfo } = await rxGetInfo(source, { getVarInfo: true });
    expect([numRows, varInfo.n]).toEqual([90_000, { varType: "integer", storage: "int32", low: 0, high: 89_999 }]);
  });

  test.each([
    [{}, 'line 2, column id: wanted an integer of 32 bits, found "1x"'],
    [{ delimiter: "," }, "fixed-width text has no delimiter or quoteMark."],
    [{ colInfo: { a: { start: 1 } } }, "colInfo.a needs a start and a width."],
    [{ colInfo: {}, isFixedFormat: true }, "needs a colInfo with each start and width."],
    [{ colInfo: { a: { start: 1, width: 2, decimalPlaces: 1, type: "integer" } } }, 'its type must be "numeric"'],
  ])("refuses %j", (options, message) => expect(read("  1\n 1x\n", options)).rejects.toThrow(message));

  test("it is only for reading text", async () => {
    await expect(rxImport(data, { colInfo: { n: { width: 1 } } })).rejects.toThrow("are for fixed-width text");
    await expect(rxDataStep(data, { outFile: RxTextData(scratch.path("w.txt"), { colInfo }) })).rejects.toThrow(
      "cannot be written",
    );
  });
});
