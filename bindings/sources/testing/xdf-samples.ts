// Columns as plain arrays, to and from XDF.
import { callOperation } from "../../addon/operation.js";
import { localCall } from "../../contexts/local.js";
import { isPresent } from "../../frame/block.js";
import { visitBlocks } from "../../plan/scan.js";
import { locate } from "../../storage/locate.js";
import { openXdf } from "../xdf-table.js";
import { writeXdf } from "../xdf-write.js";

const ARRAYS = {
  boolean: Uint8Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  date: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
  int64: BigInt64Array,
  timestamp: BigInt64Array,
};

/** Values are as their buffers hold them, but for labels; binaries are Latin-1 strings. Missing is null. */
export function column(name, type, values, extras = {}) {
  return { field: { name, type: typeof type === "string" ? { kind: type } : type, ...extras }, values };
}

function toData({ kind }, values) {
  const validity = new Uint8Array(Math.ceil(values.length / 8));
  values.forEach((value, row) => (validity[row >> 3] |= value === null ? 0 : 1 << (row & 7)));
  const data = { length: values.length, ...(values.includes(null) && { validity }) };
  if (kind === "factor") {
    const codes = new Map([...new Set(values)].filter((label) => label !== null).map((label, code) => [label, code]));
    return { ...data, levels: [...codes.keys()], values: new Int32Array(values.map((label) => codes.get(label) ?? 0)) };
  }
  if (kind === "string" || kind === "binary") {
    const encoding = kind === "string" ? "utf8" : "latin1";
    const offsets = new Int32Array(values.length + 1);
    values.forEach((text, row) => (offsets[row + 1] = offsets[row] + Buffer.byteLength(text ?? "", encoding)));
    return { ...data, offsets, values: Buffer.from(values.join(""), encoding) };
  }
  if (kind === "decimal")
    return { ...data, values: new BigInt64Array(values.flatMap((n) => [n ?? 0n, (n ?? 0n) >> 64n])) };
  return { ...data, values: new ARRAYS[kind](values.map((n) => n ?? (ARRAYS[kind] === BigInt64Array ? 0n : 0))) };
}

function valueAt({ kind }, data, row) {
  const { values, offsets, levels } = data;
  if (!isPresent(data, row)) {
    const slot = offsets ? offsets[row + 1] - offsets[row] : values[kind === "decimal" ? 2 * row : row];
    return Number(slot) === 0 ? null : "a missing row's slot is not empty";
  }
  if (kind === "factor") return levels[values[row]];
  if (kind === "decimal") return (values[2 * row + 1] << 64n) | BigInt.asUintN(64, values[2 * row]);
  if (!offsets) return values[row];
  return Buffer.from(values.buffer).toString(kind === "string" ? "utf8" : "latin1", offsets[row], offsets[row + 1]);
}

export function planOf(columns, splitRows = 5000) {
  const blocks = [];
  for (let first = 0; first < columns[0].values.length; first += splitRows) {
    const data = columns.map(({ field, values }) => toData(field.type, values.slice(first, first + splitRows)));
    blocks.push({ rows: data[0].length, columns: data });
  }
  return { kind: "memory", fields: columns.map(({ field }) => field), blocks };
}

export async function valuesOf(plan, call = localCall()) {
  const values = plan.fields.map(() => []);
  await visitBlocks(plan, call, (block) =>
    block.columns.forEach((data, at) => {
      for (let row = 0; row < block.rows; row++) values[at].push(valueAt(plan.fields[at].type, data, row));
    }),
  );
  return values;
}

/** `data` is columns or a plan. */
export function write(path, data, options = {}, call = localCall()) {
  const defaults = { overwrite: false, append: false, composite: false };
  const all = { ...defaults, blockRows: 250_000, blocksPerPart: 3, compressionLevel: 1, ...options };
  return writeXdf(Array.isArray(data) ? planOf(data) : data, locate(path), all, call);
}

export function open(path) {
  return openXdf(locate(path), localCall());
}

export async function scan(path, names) {
  const table = await open(path);
  return table.plan(names ?? table.fields.map(({ name }) => name), localCall());
}

export async function read(path, call) {
  return valuesOf(await scan(path), call);
}

export function simdPaths(force) {
  return callOperation("simdPaths", { force }).available;
}

/** A column of each type, with its extremes. The frozen samples hold these, so they must not change. */
export function everyType() {
  return [
    column("flag", "boolean", [1, 0, null, 1, 1]),
    column("tiny", "int8", [-128, 127, 0, null, 5]),
    column("small", "int16", [-32768, 32767, null, 1, 1]),
    column("count", "int32", [7, 7, 7, 7, -(2 ** 31)], { description: "Seats sold", high: 400 }),
    column("id", "int64", [2n ** 63n - 1n, null, -(2n ** 63n), 0n, 9007199254740993n]),
    column("single", "float32", [1.5, -0, null, Infinity, 2 ** -130]),
    column("double", "float64", [0.1, NaN, -Infinity, null, 1.7976931348623157e308]),
    column("price", { kind: "decimal", precision: 30, scale: 2 }, [12345n, -1n, null, 10n ** 29n, 0n]),
    column("day", "date", [0, -1, 19782, null, 1]),
    column("moment", "timestamp", [0n, 1709210096789012n, -1n, null, 1n]),
    column("__proto__", "string", ["", "naïve 😀", null, 'a "b"\n', "a"]),
    column("bytes", "binary", ["\x00\xff", "", null, "a", "a"]),
    column("size", { kind: "factor", levels: ["S", "", "M", "L"], ordered: true }, ["L", "", null, "S", "L"]),
  ];
}
