// Values as `show` prints them. It reads the buffers, as a `Date` has no microseconds and a `number` is no decimal.
import { type ColumnData, isPresent } from "../../bindings/frame/block.js";
import type { DataType } from "../../bindings/frame/data-type.js";
import { columnReader, unscaledDecimal } from "../../bindings/frame/read-column.js";
import { DenseVector, type Vector } from "../../bindings/frame/vector.js";
import { zoneOffset } from "../../bindings/sql/clock.js";
import { javaNumber } from "../../bindings/sql/functions/literal.js";

type Text = (row: number) => string;

function decimalText(unscaled: bigint, scale: number): string {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return (unscaled < 0n ? "-" : "") + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** The date and the time. A year has four digits, or a sign and as many as it needs. */
function clockParts(milliseconds: number): string[] {
  return new Date(milliseconds)
    .toISOString()
    .replace(/^([+-])0{0,2}(?=\d{4})/, "$1")
    .slice(0, -5)
    .split("T");
}

function timestampText(instant: bigint, zone: string): string {
  const clock = instant + zoneOffset(zone, instant);
  const micros = ((clock % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const fraction = `.${String(micros).padStart(6, "0")}`.replace(/\.?0*$/, "");
  return clockParts(Number((clock - micros) / 1000n)).join(" ") + fraction;
}

function vectorText(vector: Vector): string {
  const values = `[${Array.from(vector.values, (value) => javaNumber(value)).join(",")}]`;
  return vector instanceof DenseVector ? values : `(${vector.size},[${vector.indices.join(",")}],${values})`;
}

function presentText(type: DataType, column: ColumnData, zone: string): Text {
  const read = columnReader({ name: "", type }, column, { bigint: true });
  const child = (of: ColumnData, index: number, childType: DataType): Text =>
    cellText(childType, of.children![index]!, zone);
  const items = (row: number, item: Text): string => {
    const [from, to] = [column.offsets![row]!, column.offsets![row + 1]!];
    return Array.from({ length: to - from }, (_, at) => item(from + at)).join(", ");
  };
  switch (type.kind) {
    case "float32":
    case "float64":
      return (row) => javaNumber(read(row) as number, type.kind === "float32");
    case "decimal":
      return (row) => decimalText(unscaledDecimal(column.values as BigInt64Array, row), type.scale);
    case "date":
      return (row) => clockParts(Number(read(row)))[0]!;
    case "timestamp":
      return (row) => timestampText(column.values![row] as bigint, zone);
    case "binary":
      return (row) =>
        `[${Array.from(read(row) as Uint8Array, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ")}]`;
    case "vector":
      return (row) => vectorText(read(row) as Vector);
    case "list": {
      const item = child(column, 0, type.element);
      return (row) => `[${items(row, item)}]`;
    }
    case "map": {
      const [key, value] = [child(column.children![0]!, 0, type.key), child(column.children![0]!, 1, type.value)];
      return (row) => `{${items(row, (at) => `${key(at)} -> ${value(at)}`)}}`;
    }
    case "struct": {
      const fields = type.fields.map((field, index) => child(column, index, field.type));
      return (row) => `{${fields.map((field) => field(row)).join(", ")}}`;
    }
    default:
      return (row) => String(read(row));
  }
}

export function cellText(type: DataType, column: ColumnData, zone: string): Text {
  const text = presentText(type, column, zone);
  return (row) => (type.kind !== "null" && isPresent(column, row) ? text(row) : "NULL");
}
