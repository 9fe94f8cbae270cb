import { describe, expect, test } from "@jest/globals";
import { gzipSync } from "node:zlib";
import { scratchFolder } from "../tests/support/scratch.js";
import { warningsOf } from "../tests/support/warnings.js";
import { rxGetVarInfo, rxImport, rxOptions, RxTextData } from "./index.js";

const scratch = scratchFolder();
const source = (text, options) => RxTextData(scratch.write("in.csv", text), options);
const rowsOf = async (text, options) => (await rxImport(source(text, options))).toRows({ bigint: true });
const typesOf = async (data) => Object.values(await rxGetVarInfo(data)).map((info) => info.storage);
const day = (text) => new Date(`${text}T00:00:00Z`);

describe("declared types", () => {
  test("the on-time files' spellings", async () => {
    const text = '"DAY","TIME","DELAY","LATE","CODE",\n7,"0900",-5.00,0.00,"",\n1,"",,1.00,"B",\n';
    const colInfo = {
      DAY: { newName: "Day", type: "factor", levels: ["1", "7"], newLevels: ["Mon", "Sun"] },
      TIME: { type: "integer" },
      DELAY: { type: "integer" },
      LATE: { type: "logical" },
    };
    expect(await rowsOf(text, { colInfo })).toEqual([
      { Day: "Sun", TIME: 900, DELAY: -5, LATE: false, CODE: "" },
      { Day: "Mon", TIME: null, DELAY: null, LATE: true, CODE: "B" },
    ]);
  });

  test.each([
    ["logical", ["TRUE", "f", " 1 ", "0.0"], [true, false, true, false]],
    ["int16", ["-32768", "+7"], [-32768, 7]],
    ["integer", ["-2147483648", "2147483647.000", "1e3"], [-2147483648, 2147483647, 1000]],
    ["int64", ["9223372036854775807", "-1.0"], [2n ** 63n - 1n, -1n]],
    ["float32", ["0.1", "-Inf"], [Math.fround(0.1), -Infinity]],
    ["numeric", [".5", "5.", "NaN", "1e-400", "1.7976931348623157e308"], [0.5, 5, NaN, 0, Number.MAX_VALUE]],
    ["character", ["007", '" a "', " a ", '"NA"', "NA", '5" pipe'], ["007", " a ", "a", "NA", null, '5" pipe']],
    [
      "Date",
      ["2012-02-29", "1969/12/31", "20120131", "0001-01-01"],
      ["2012-02-29", "1969-12-31", "2012-01-31", "0001-01-01"].map(day),
    ],
    [
      "POSIXct",
      ["2012-01-31 09:05", "2012-01-31T09:05:01.25+01:30", "1969-12-31 23:59:59.9999"],
      ["2012-01-31T09:05Z", "2012-01-31T07:35:01.25Z", "1969-12-31T23:59:59.999Z"].map((text) => new Date(text)),
    ],
  ])("%s", async (type, cells, values) => {
    const rows = await rowsOf(`x,n\n${cells.map((cell) => `${cell},1\n`).join("")}`, { colClasses: { x: type } });
    expect(rows.map(({ x }) => x)).toEqual(values);
  });

  test.each([
    ["logical", "2", "a logical value"],
    ["int16", "32768", "an integer of 16 bits"],
    ["integer", "1.5", "an integer of 32 bits"],
    ["integer", "2147483648", "an integer of 32 bits"],
    ["integer", "-", "an integer of 32 bits"],
    ["int64", "9223372036854775808", "an integer of 64 bits"],
    ["float32", "1e39", "a number that float32 can hold"],
    ["numeric", "1.2.3", "a number"],
    ["Date", "2011-02-29", "a date"],
    ["Date", "2012-01-31 09:00", "a date"],
    ["POSIXct", "2012-01-31 24:00", "a date and time"],
  ])("%s refuses %s by file, line and column", async (type, cell, wanted) => {
    await expect(
      rowsOf(`n,x\r\n"two\nlines",\r\n\r\n3,${cell}\r\n`, { colClasses: { x: type } }),
    ).rejects.toMatchObject({
      code: "INVALID_DATA",
      message: `${scratch.path("in.csv")}, line 5, column x: wanted ${wanted}, found "${cell}". Give the column another type or its format, name the value in missingValueString, or set onInvalidValue: "missing".`,
    });
  });

  test("on request such values are missing and counted, as values outside the levels always are", async () => {
    const options = { colInfo: { x: { type: "integer" }, f: { levels: ["a"] } }, onInvalidValue: "missing" };
    const warnings = await warningsOf(async () => {
      expect(await rowsOf("x,f\n1,a\nM,b\n2.5,NA\n", options)).toEqual([
        { x: 1, f: "a" },
        { x: null, f: null },
        { x: null, f: null },
      ]);
    });
    const path = scratch.path("in.csv");
    expect(warnings).toEqual([
      `Column x: 2 values were read as missing, not being an integer of 32 bits. The first is "M" in ${path}, line 3.`,
      `Column f: 1 value was read as missing, not being among its levels. The first is "b" in ${path}, line 3.`,
    ]);
  });

  test("colInfo overrules colClasses, and describes", async () => {
    const colInfo = { x: { type: "ordered", levels: [2, 1], description: "Rank" }, y: { low: -5 } };
    expect(await rxGetVarInfo(source("x,y\n1,3\n", { colInfo, colClasses: { x: "numeric", y: "numeric" } }))).toEqual({
      x: { description: "Rank", varType: "ordered", storage: "int32", levels: ["2", "1"] },
      y: { varType: "numeric", storage: "float64", low: -5, high: 3 },
    });
  });
});

describe("inferred types", () => {
  test("each column gets the narrowest type that loses nothing", async () => {
    const text =
      "a,b,c,d,e,f,g,h,i,j\ntrue,1,3000000000,1.5,2012-01-31,2012-01-31,007,9007199254740993,,x\nFALSE,N/A,1,2,,2012-01-31 09:00,1,0.5,NA,NULL\n";
    expect(await typesOf(source(text))).toEqual([
      "boolean",
      "int32",
      "int64",
      "float64",
      "date",
      "timestamp",
      "string",
      "string",
      "float64",
      "string",
    ]);
  });

  test("a decimal or a word after a million integers widens the column", async () => {
    const data = source(`a,b,c,d\n${"1,2,,4\n".repeat(1_000_000)}1.5,x,7,4\n`);
    const warnings = await warningsOf(() => rxImport(data, { outFile: scratch.path("late.xdf") }));
    expect(warnings).toEqual([expect.stringContaining('Column b is read as text, since it holds "x".')]);
    const frame = await rxImport(scratch.path("late.xdf"));
    expect(await typesOf(frame)).toEqual(["float64", "string", "int32", "int32"]);
    expect(["a", "b", "c"].map((name) => frame.column(name).slice(-2))).toEqual([
      [1, 1.5],
      ["2", "x"],
      [null, 7],
    ]);
  });

  test("stringsAsFactors and defaultDecimalColType", async () => {
    const before = rxOptions({ defaultDecimalColType: "float32" });
    const info = rxGetVarInfo(source("f,x\nb,1.5\na,2\nb,3\n", { stringsAsFactors: true }));
    rxOptions(before);
    expect(await info).toMatchObject({ f: { varType: "factor", levels: ["b", "a"] }, x: { storage: "float32" } });
  });
});

describe("layout", () => {
  const clean = [
    { name: "Zoë €", n: 1.5 },
    { name: "a,b", n: null },
  ];
  const text = 'name,n\nZoë €,1.5\n"a,b",NA\n';

  test.each([
    ["a byte-order mark", `\ufeff${text}`],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 in gzip", gzipSync(Buffer.from(`\ufeff${text}`, "utf16le").swap16())],
    ["Windows-1252", Buffer.from(text.replace("€", "\x80"), "latin1"), { inputEncoding: "windows-1252" }],
    ["tabs", "name\tn\nZoë €\t1.5\na,b\t\n"],
    ["bars and spaces", ' name | n \n Zoë € | 1.5\n "a,b" |  \n'],
    ["spaces", '"name" "n"\n"Zoë €" 1.5\n"a,b" NA\n'],
    ["semicolons and decimal commas", "name;n\nZoë €;1,5\na,b;\n", { decimalPoint: "," }],
    ["a title", `A "title\r\n\r\n${text}`, { rowsToSkip: 2 }],
    ["another quote", text.replaceAll('"', "'"), { quoteMark: "'" }],
    ["another missing value", text.replace("NA", "-999"), { missingValueString: "-999" }],
    ["blank lines and no last line end", `\n${text.replace("\n", "\n \n").trimEnd()}`],
  ])("%s", async (_, content, options = {}) => {
    expect(await rowsOf(content, options)).toEqual(clean);
  });

  test("thousands, and patterns for dates and times", async () => {
    const options = { thousandsSeparator: ",", readDateFormat: "%d %b %y", readPOSIXctFormat: "%m/%d/%Y %I:%M %p" };
    expect(
      await rowsOf('n,d,t\n"1,234,567",5 Feb 19,2/5/2019 12:30 AM\n"12",5 February 20,2/5/2019 1:30 PM\n', options),
    ).toEqual([
      { n: 1234567, d: day("2019-02-05"), t: new Date("2019-02-05T00:30Z") },
      { n: 12, d: day("1920-02-05"), t: new Date("2019-02-05T13:30Z") },
    ]);
  });

  test("headers", async () => {
    expect(await rowsOf("1,2\n3,4\n")).toEqual([
      { V1: 1, V2: 2 },
      { V1: 3, V2: 4 },
    ]);
    expect(await rowsOf("a,b\nc,d\n", { firstRowIsColNames: false })).toHaveLength(2);
    expect(await rowsOf("id,2019\n1,2\n")).toEqual([{ id: 1, 2019: 2 }]);
    expect((await rxImport(source('"",a,a,a.1,__proto__\n'))).names).toEqual([
      ".rxRowNames",
      "a",
      "a.2",
      "a.1",
      "__proto__",
    ]);
    expect(await warningsOf(() => rowsOf("x,1\ny,2\n"))).toEqual([expect.stringContaining("Set firstRowIsColNames")]);
  });

  test("a folder or glob is read in order, its columns matched by name", async () => {
    scratch.write("set/part10.csv", "b,a\nz,3\n");
    scratch.write("set/part2.csv", "a,b\n2,y\n");
    for (const name of ["part3.csv", "_SUCCESS"]) scratch.write(`set/${name}`, "");
    scratch.write("set/.hidden", "junk");
    for (const path of ["set", "set/part*.csv", "se?/**/*[0-9].csv"]) {
      expect((await rxImport(scratch.path(path))).toRows()).toEqual([
        { a: 2, b: "y" },
        { a: 3, b: "z" },
      ]);
    }
    scratch.write("set/part4.csv", "a,c\n1,2\n");
    await expect(rxImport(scratch.path("set"))).rejects.toThrow(
      /part4.csv: wanted the columns of .*part2.csv, found no "b"/,
    );
  });

  test("varsToKeep and varsToDrop take old or new names, and other columns are not converted", async () => {
    const options = { colInfo: { A: { newName: "a" }, B: { newName: "b" }, C: { type: "integer" } } };
    const namesWith = async (choice) => (await rxImport(source("A,B,C\n1,2,x\n", { ...options, ...choice }))).names;
    expect(await namesWith({ varsToKeep: ["B", "a"] })).toEqual(["b", "a"]);
    expect(await namesWith({ varsToDrop: ["A", "C"] })).toEqual(["b"]);
  });
});

describe("errors", () => {
  test.each([
    ["a,b\n1,2\n3\n", {}, "in.csv, line 3: wanted 2 fields, found 1."],
    ["a,b,\n" + "1,2,\n".repeat(200) + "1,2,3\n", {}, "in.csv, line 202: wanted 2 fields, found 3."],
    ['a,b\n1,2\n3,"open\n4,5\n', {}, "in.csv, line 3: wanted a closing quote, found the end of the file."],
    [
      Buffer.from("a\ncaf\xe9\n", "latin1"),
      { inputEncoding: "utf-8" },
      'line 2, column a: wanted UTF-8 text, found "caf\\xe9". Name the file\'s encoding',
    ],
    [gzipSync("a\n" + "1\n".repeat(1000)).subarray(0, -9), {}, "in.csv: the gzip data is cut short or altered"],
    ["PK\x03\x04...", {}, "wanted text, found a zip archive or an Excel workbook."],
    ["", {}, "in.csv: wanted a header or a row, found no text."],
    ["delay\n1\n", { varsToKeep: ["Delay"] }, 'varsToKeep: there is no column "Delay". Did you mean "delay"?'],
    [
      "delay\n1\n",
      { colInfo: { dealy: { type: "integer" } } },
      'colInfo: there is no column "dealy". Did you mean "delay"?',
    ],
    ["a,b\n1,2\n", { colInfo: { a: { newName: "b" } } }, 'two columns are named "b".'],
  ])("in the data, case %#", async (content, options, message) => {
    await expect(rowsOf(content, options)).rejects.toThrow(message);
  });

  test.each([
    [{ delimeter: ";" }, 'RxTextData: there is no option "delimeter". Did you mean "delimiter"?'],
    [
      { delimiter: ";;" },
      'RxTextData: delimiter: wanted one ASCII character that is not a digit or a line end, found ";;".',
    ],
    [{ writePrecision: 7 }, "RxTextData: the option writePrecision is not supported."],
    [{ colClasses: { a: "interger" } }, 'Did you mean "integer"?'],
    [{ colInfo: { a: { levels: ["x"], newLevels: [] } } }, "colInfo.a.newLevels: wanted one for each of the 1 levels"],
    [{ colInfo: { a: { levels: [1, "1"] } } }, 'colInfo.a.levels: "1" appears twice.'],
    [{ colInfo: { a: { type: "integer", levels: [1] } } }, 'colInfo.a.type: wanted "factor" or "ordered"'],
  ])("%j", (options, message) => {
    expect(() => RxTextData("x.csv", options)).toThrow(message);
  });
});
