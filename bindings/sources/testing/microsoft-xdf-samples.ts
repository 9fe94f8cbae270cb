// Builds files in Microsoft's XDF format from its layout (docs/microsoft-xdf.md).
import { deflateSync } from "node:zlib";

const packed = (Type) => (value) => Buffer.from(new Type([value]).buffer);
const [u32, f32] = [Uint32Array, Float32Array].map(packed);
const [i32, f64] = [Int32Array, Float64Array].map(packed);
const i64 = (value) => packed(BigInt64Array)(BigInt(value));
const hex = (text) => Buffer.from(text, "hex");
const join = (...parts) => Buffer.concat(parts.flat(Infinity));
const [MAGIC, MODE] = [hex("f4d3d2d1"), hex("0000010000000000")];

const text = (value) => (value === null ? u32(0) : join(u32(1), u32(Buffer.byteLength(value)), Buffer.from(value)));

const TYPES = {
  int32: { code: 0, classCode: 11, flags: "000340", write: i32, missing: hex("00000080") },
  factor: { code: 1, classCode: 12, flags: "000342", write: u32, missing: hex("ffffffff") },
  int64: { code: 2, classCode: 15, flags: "000340", write: i64 },
  float32: { code: 3, classCode: 17, flags: "000640", write: f32, missing: hex("ffffffff") },
  float64: { code: 4, classCode: 18, flags: "000640", write: f64, missing: hex("a20700000000f07f") },
  string: { code: 5, classCode: 8, flags: "000140", write: text, missing: text(null) },
  table: { code: 6, classCode: 3, flags: "" },
  uint64: { code: 21, classCode: 16, flags: "000342", write: i64 },
};

const entry = (name, content) => join(u32(1), f32(1), text(name), i64(1), content);

function array({ code, classCode, flags }, [rows, columns], attributes, body) {
  const head = [u32(1), hex("f4f3f2f1"), f32(2), u32(code), MODE, i64(rows), i64(columns), u32(classCode)];
  return join(head, hex(flags.padEnd(16, "0")), f32(1), attributes.length > 0 ? table(attributes) : u32(0), body);
}

const table = (entries, attributes = []) =>
  array(TYPES.table, [1, entries.length], attributes, [f32(1.1), i64(3), u32(0), entries]);
const index = (name, type, values) =>
  entry(name, array(type, [values.length, 1], [], [f32(1), i64(-1), i64(-1), i32(0), values.map(i64)]));
const textAttribute = (name, values) => entry(name, array(TYPES.string, [values.length, 1], [], values.map(text)));

function variable({ name, kind, levels, bounds = [null, null], attributes = {}, type: changes }) {
  const type = { ...TYPES[kind], ...changes };
  const ends = bounds.map((end) => (end === null ? type.missing : type.write(end)));
  const all = Object.entries({ ...(levels && { Labels: levels }), ...attributes }).map((pair) =>
    textAttribute(...pair),
  );
  return entry(name, array(type, [0, 1], all, kind === "string" ? [] : [f32(1), ends, i32(0)]));
}

function plainChunk({ kind, values }, first, rows) {
  if (Buffer.isBuffer(values)) return values.subarray(4 * first, 4 * (first + rows));
  const { write, missing } = TYPES[kind];
  return Buffer.concat(values.slice(first, first + rows).map((value) => (value === null ? missing : write(value))));
}

/**
 * A column is `{ name, kind, values }`, where a factor's values are codes of its `levels` and a Buffer holds 32-bit
 * values as they are. It may have `bounds`, more text `attributes`, and changes to its `type`.
 */
export function microsoftXdf(columns, { version = 4.2, blockRows, pack = deflateSync, mode = MODE } = {}) {
  blockRows ??= [columns[0].values.length];
  let [rows, end] = [0, version < 4 ? 40 : 260];
  const chunks = blockRows.flatMap((count) => {
    rows += count;
    return columns.map((column) => {
      const plain = plainChunk(column, rows - count, count);
      return join(pack(plain), column.kind === "string" ? i64(plain.length) : []);
    });
  });
  const offsets = chunks.map(({ length }) => (end += length) - length);
  const metadata = [
    version < 4 ? [f32(3), i64(1)] : f32(3.1),
    [i64(-1), i64(-1), index("", TYPES.uint64, blockRows), index("", TYPES.int64, offsets)],
    [
      index(
        "",
        TYPES.uint64,
        chunks.map(({ length }) => length),
      ),
      index("", TYPES.int64, []),
      index("", TYPES.uint64, []),
    ],
    [entry("", table(columns.map(variable), [index("ReadInfo", TYPES.uint64, [1, 1, rows])])), u32(1)],
  ];
  const counts = [i64(end), i64(columns.length), i64(rows), mode];
  return version < 4
    ? join(MAGIC, f32(version), counts, chunks, metadata, u32(1))
    : join(MAGIC, Buffer.alloc(256), chunks, metadata, f32(version), i64(1), counts, i64(60), MAGIC, MAGIC);
}
