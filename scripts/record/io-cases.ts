// Small files for Spark to read, and queries for it to write.
type Options = Readonly<Record<string, string | number | boolean>>;

interface Extras {
  readonly schema?: string;
  readonly options?: Options;
  readonly paths?: readonly string[];
}

function read(name: string, format: string, files: string | Record<string, string>, extras: Extras = {}): object {
  return { name, format, files: typeof files === "string" ? { data: files } : files, ...extras };
}

function json(name: string, lines: readonly string[], extras: Extras = {}): object {
  return read(`json: ${name}`, "json", lines.join("\n"), extras);
}

function eachMode(name: string, lines: readonly string[], schema?: string): object[] {
  return ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"].map((mode) =>
    json(`${name}, ${mode}`, lines, { schema, options: { mode } }),
  );
}

function partitions(...values: string[]): object {
  const files = Object.fromEntries(values.map((value, at) => [`p=${value}/part`, `row ${at}`]));
  return read(`partition values ${values.join(", ")}`, "text", files);
}

const NUMBERS = [
  '{"long":1,"mixed":1,"big":12345678901234567890123,"huge":1e400,"real":0.050,"both":1,"exp":1.5e3}',
  '{"long":-9223372036854775808,"mixed":2.50,"big":1,"real":-12.5,"both":9223372036854775808,"flag":true}',
];
const LOOSE = [
  '{"a":1 /* c */} // d',
  "{'a':'it\\'s'}",
  '{b_1:2,"a":3}',
  '{"a":007}',
  '{"a":"\\q"}',
  '{"a":"tab\there"}',
  '{"n":NaN,"m":-Infinity,"k":+INF}',
];
const SWITCHES = [
  "allowComments",
  "allowUnquotedFieldNames",
  "allowNumericLeadingZeros",
  "allowBackslashEscapingAnyCharacter",
  "allowUnquotedControlChars",
];
const BROKEN = [
  '{"a":1}',
  '{"a":',
  "plain",
  "",
  "   ",
  '{"a":2} trailing',
  "7",
  "null",
  '{"a":3,}',
  '[{"a":4},{"a":5}]',
  "[]",
  "[1]",
];
const MISFITS = [
  '{"i":1,"s":{"x":1,"y":2},"l":[1,2],"m":{"k":1}}',
  '{"i":1.5,"s":{"x":1,"y":2}}',
  '{"i":"1","l":[]}',
  '{"i":2,"s":{"x":"no","y":2}}',
  '{"i":3,"l":[1,"no"]}',
  '{"i":3000000000,"l":[null]}',
  '{"i":4,"s":[1],"l":{"a":1}}',
  '{"i":"","other":[1,{}]}',
  '{"i":5,"i":6}',
];
const EMPTIES = ['{"n":null,"e":{},"l":[],"ll":[[]],"le":[{}],"s":"","o":{"n":null},"":1,"k":1}'];
const TREE = { "a.txt": "1", "b.csv": "2", _SUCCESS: "x", ".hidden": "x", "sub/c.txt": "3", "sub/deep/d.txt": "4" };
const YEARS = { "y=2020/m=1/a": "k,v\n1,x\n", "y=2020/m=2/a": "k,v\n2.5,y\n", "y=2021/m=1/a": "k,v\n3,\n" };
const HEADED = { header: true, inferSchema: true };
const LIBSVM = "1 1:0.5 4:-2\n\n# note\n  -1   2:1e3 \n0\n";

export const READS: readonly object[] = [
  json("fields are sorted at every depth", [
    '{"b":1,"a":{"z":[{"y":1},{"x":"é"}],"Z2":null},"😀":1,"～":2,"__proto__":3}',
    '{"C":false}',
  ]),
  json("numbers", NUMBERS),
  json(
    "prefersDecimal",
    NUMBERS.map((line) => line.replace(',"huge":1e400', "").replace(',"exp":1.5e3', "")),
    { options: { prefersDecimal: true } },
  ),
  json("primitivesAsString", ['{"a":1,"b":[true],"c":{"d":2.5}}'], { options: { primitivesAsString: true } }),
  json("conflicts are strings", [
    '{"a":1,"b":[1],"c":{"x":1},"d":[1,"x",[2]],"e":1.50}',
    '{"a":"x","b":{"k": [1, 2.50]},"c":true,"e":"x"}',
  ]),
  json("empty things", EMPTIES),
  json("dropFieldIfAllNull", EMPTIES, { options: { dropFieldIfAllNull: true } }),
  json("an empty string among numbers", ['{"a":1,"b":1}', '{"a":"","b":2}']),
  json("escapes", [String.raw`{"a\u0041":"\u00e9\ud83d\ude00\n\t\"\\\/\u0001"}`]),
  json("strict by default", LOOSE),
  json("every liberty", LOOSE, { options: Object.fromEntries(SWITCHES.map((name) => [name, true])) }),
  json("no liberty", [...LOOSE, '{"z":1}'], { options: { allowSingleQuotes: false, allowNonNumericNumbers: false } }),
  ...eachMode("broken lines", BROKEN),
  ...eachMode(
    "misfits",
    MISFITS,
    "i INT, s STRUCT<x: INT, y: INT>, l ARRAY<INT>, m MAP<STRING, INT>, _corrupt_record STRING",
  ),
  json("another corrupt column", ['{"a":1}', "x"], { options: { columnNameOfCorruptRecord: "bad" } }),
  json("names that differ by case", ['{"a":1,"A":2}']),
  json("a schema's names keep their case", ['{"a":1}', '{"A":2}'], { schema: "A INT NOT NULL" }),
  json(
    "declared types",
    [
      '{"b":true,"t":-5,"f":1.1,"d":"NaN","n":1.005,"day":"2020-02-29","at":"2020-01-02T03:04:05.123456+01:00","bin":"AP8="}',
      '{"b":"true","t":300,"f":"1.1","d":7,"n":"2.5","day":"2021-02-29","at":86400,"bin":"!"}',
      '{"n":12345,"at":"2020-01-02 03:04:05","d":"-Infinity"}',
    ],
    { schema: "b BOOLEAN, t TINYINT, f FLOAT, d DOUBLE, n DECIMAL(5,2), day DATE, at TIMESTAMP, bin BINARY" },
  ),
  json("patterns", ['{"day":"31/01/2020","at":"2020.01.31 13h05"}'], {
    schema: "day DATE, at TIMESTAMP",
    options: { dateFormat: "dd/MM/yyyy", timestampFormat: "yyyy.MM.dd HH'h'mm" },
  }),
  json("inferTimestamp", ['{"a":"2020-01-02T03:04:05Z","b":"2020-01-02 03:04:05"}', '{"b":"no"}'], {
    options: { inferTimestamp: true },
  }),
  json("a document of records", ["[", ' {"a": 1},', ' {"a": 2, "b": {"c": null}}', "]"], {
    options: { multiLine: true },
  }),
  json("a document that is one record", ["{", ' "a": [1, 2]', "}"], { options: { multiLine: true } }),
  json("a document without multiLine", ["{", ' "a": 1', "}", '{"z":1}']),
  json("a broken document", ["{", ' "a": '], { schema: "a INT, _corrupt_record STRING", options: { multiLine: true } }),
  read("json: partitions", "json", { "p=1/a": '{"z":1,"p":"own"}', "p=2/a": '{"a":2}' }),
  read("json: no files", "json", { _SUCCESS: "" }),
  read("json: no files, and a schema", "json", { _SUCCESS: "" }, { schema: "a INT" }),
  read("text: line ends", "text", 'a\r\n\nb,"c\r é \n'),
  read("text: whole files", "text", { a: "1\n2\n", b: "3" }, { options: { wholetext: true } }),
  read("text: another name", "text", "a", { schema: "line STRING" }),
  read("text: not a string", "text", "1", { schema: "line INT" }),
  read("files: a folder", "text", TREE),
  read("files: recursive", "text", TREE, { options: { recursiveFileLookup: true } }),
  read("files: filtered", "text", TREE, { options: { recursiveFileLookup: true, pathGlobFilter: "*.txt" } }),
  read("files: globs", "text", TREE, { paths: ["*.{txt,none}", "sub/d*"] }),
  read("files: missing", "text", TREE, { paths: ["absent"] }),
  read("csv: partitions", "csv", YEARS, { options: HEADED }),
  read("csv: one partition", "csv", YEARS, { options: HEADED, paths: ["y=2020"] }),
  read("csv: a glob of partitions", "csv", YEARS, { options: HEADED, paths: ["y=*/m=1"] }),
  read("csv: basePath", "csv", YEARS, { options: { ...HEADED, basePath: "" }, paths: ["y=2020/m=2/a", "y=2021"] }),
  read("csv: declared partitions", "csv", YEARS, {
    options: { header: "TRUE" },
    schema: "m STRING, k DOUBLE, v STRING",
  }),
  read("csv: options by any case", "csv", "a;b\n1;NA\n", {
    options: { HEADER: "true", delimiter: ";", nullvalue: "NA" },
  }),
  read("partitions: uneven", "text", { "a=1/f": "x", "b=1/f": "y" }),
  read("partitions: a value of another type", "text", { "p=x/f": "x" }, { schema: "value STRING, p INT" }),
  partitions("1", "-02", "__HIVE_DEFAULT_PARTITION__"),
  partitions("1", "3000000000"),
  partitions("1", "123456789012345678901"),
  partitions("1", "1.5", "1e-3", "NaN", "2d"),
  partitions("1", "1.5e3"),
  partitions("1e3", "1.5"),
  partitions("3000000000", "1.5"),
  partitions("2020-02-29", "1999-01-01"),
  partitions("2021-02-29"),
  partitions("2020-02-29", "2020-01-01 10%3A00%3A00.5"),
  partitions("2020-02-29", "1"),
  partitions("true", "a%2Fb%3Dc", "é ü", "100%", "NULL"),
  partitions("__HIVE_DEFAULT_PARTITION__"),
  read("libsvm: sparse", "libsvm", LIBSVM),
  read("libsvm: dense", "libsvm", LIBSVM, { options: { numFeatures: 5, vectorType: "dense" } }),
  read("libsvm: too few features", "libsvm", LIBSVM, { options: { numFeatures: 3 } }),
  read("libsvm: indices from 0", "libsvm", "1 0:1"),
  read("libsvm: indices out of order", "libsvm", "1 2:1 1:1"),
  read("libsvm: not a number", "libsvm", "1 1:x"),
];

const FLAT = `SELECT * FROM VALUES
  (1, 1.0D, 1.5F, 12.30, true, 'a,"b"\\n\\t\\u0001é', DATE'2020-02-29', TIMESTAMP'2020-01-02 03:04:05.678912'),
  (NULL, 1e10D, CAST('NaN' AS FLOAT), -0.05, NULL, '', NULL, NULL) AS t(i, d, f, n, b, s, day, at)`;
const NESTED = `SELECT array(1, NULL) AS l, map(1, 'a', 2, NULL) AS m, X'00ff10ab' AS bin,
  named_struct('x', CAST(NULL AS INT), 'y', array(named_struct('z', 1e-5D))) AS s`;
const KEYED = `SELECT * FROM VALUES ('1', 'a/b=c:%'), ('2', NULL), ('3', ''), ('4', 'é ü'), ('5', 'a/b=c:%') AS t(v, k)`;

function write(name: string, format: string, sql: string, options: Options = {}, partitionBy?: string[]): object {
  return { name, format, sql, options, partitionBy };
}

export const WRITES: readonly object[] = [
  write("json", "json", FLAT),
  write("json, nested", "json", NESTED),
  write("json with nulls", "json", NESTED, { ignoreNullFields: false, lineSep: "\r\n" }),
  write("json with patterns", "json", FLAT, { dateFormat: "dd/MM/yy", timestampFormat: "yyyy-MM-dd HH:mm" }),
  write("json without rows", "json", `${FLAT} WHERE false`),
  write("csv", "csv", FLAT, { header: true }),
  write("csv with options", "csv", FLAT, { sep: ";", nullValue: "NA", quoteAll: true }),
  write("csv without rows", "csv", `${FLAT} WHERE false`, { header: true }),
  write("csv, nested", "csv", NESTED),
  write("csv, packed", "csv", FLAT, { compression: "gzip" }),
  write("text", "text", `SELECT k FROM (${KEYED})`),
  write("text of two columns", "text", KEYED),
  write("escaped partitions", "text", KEYED, {}, ["K"]),
  write("partitions of each type", "json", FLAT, {}, ["d", "f", "n", "b", "day", "at"]),
  write("partitions without rows", "json", `${KEYED} WHERE false`, {}, ["k"]),
  write("only partitions", "json", KEYED, {}, ["v", "k"]),
  write("a list as a partition", "json", NESTED, {}, ["l"]),
  write("maxRecordsPerFile", "csv", KEYED, { maxRecordsPerFile: 2, header: true }),
  write("repeated names", "json", "SELECT 1 AS a, 2 AS A"),
  write("parquet", "parquet", KEYED, {}, ["k"]),
  write("parquet with zstd", "parquet", FLAT, { compression: "zstd" }),
  write("parquet without compression", "parquet", FLAT, { compression: "none" }),
];
