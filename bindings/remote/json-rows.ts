// Rows as lines of JSON, which is how they pass between Spark and a worker: SELECT TRANSFORM carries only text.
// What JSON or JavaScript would round (longs, decimals, times) goes as digits, and fields go by position.
import { type ColumnData, isPresent } from "../frame/block.js";
import { buildColumn } from "../frame/build-column.js";
import { type DataType, entryType, type Field, type StructType, VECTOR_STORAGE } from "../frame/data-type.js";
import { columnReader, MS_PER_DAY, unscaledDecimal } from "../frame/read-column.js";
import { DenseVector, SparseVector } from "../frame/vector.js";
import { schemaJson } from "./data-types.js";
import { backticked, quoted } from "./expressions.js";

export const keyAt = (position: number): string => `_${position}`;

const rowType = (fields: readonly Field[]): StructType => ({ kind: "struct", fields });

function jsonType(type: DataType): DataType {
  switch (type.kind) {
    case "int64":
    case "decimal":
    case "timestamp":
      return { kind: "string" };
    case "date":
      return { kind: "int32" };
    case "list":
      return { kind: "list", element: jsonType(type.element) };
    case "map":
      return { kind: "list", element: jsonType(entryType(type)) };
    case "struct":
      return rowType(type.fields.map((field, at) => ({ name: keyAt(at), type: jsonType(field.type) })));
    default:
      return type;
  }
}

function structSql(members: readonly (readonly [name: string, sql: string])[]): string {
  return `named_struct(${members.map(([name, sql]) => `${quoted(name)}, ${sql}`).join(", ")})`;
}

function encodedSql(sql: string, type: DataType, item: string = "item"): string {
  switch (type.kind) {
    case "int64":
    case "decimal":
      return `string(${sql})`;
    case "timestamp":
      return `string(unix_micros(timestamp(${sql})))`;
    case "date":
      return `unix_date(${sql})`;
    case "list":
      return `transform(${sql}, ${item} -> ${encodedSql(item, type.element, `${item}_`)})`;
    case "map":
      return encodedSql(`map_entries(${sql})`, { kind: "list", element: entryType(type) }, item);
    case "struct": {
      const members = type.fields.map(
        (f, at) => [keyAt(at), encodedSql(`${sql}.${backticked(f.name)}`, f.type, item)] as const,
      );
      return `if(${sql} IS NULL, NULL, ${structSql(members)})`;
    }
    default:
      return sql;
  }
}

function decodedSql(sql: string, type: DataType, item: string = "item"): string {
  switch (type.kind) {
    case "int64":
      return `bigint(${sql})`;
    case "decimal":
      return `CAST(${sql} AS DECIMAL(${type.precision}, ${type.scale}))`;
    case "timestamp":
      return `timestamp_micros(bigint(${sql}))`;
    case "date":
      return `date_from_unix_date(${sql})`;
    case "list":
      return `transform(${sql}, ${item} -> ${decodedSql(item, type.element, `${item}_`)})`;
    case "map":
      return `map_from_entries(${decodedSql(sql, { kind: "list", element: entryType(type) }, item)})`;
    case "struct": {
      const members = type.fields.map((f, at) => [f.name, decodedSql(`${sql}.${keyAt(at)}`, f.type, item)] as const);
      return `if(${sql} IS NULL, NULL, ${structSql(members)})`;
    }
    default:
      return sql;
  }
}

/** SQL for the JSON of some of these fields, whose columns are named by `keyAt`. */
export function toJsonSql(fields: readonly Field[], positions: readonly number[] = [...fields.keys()]): string {
  const members = positions.map(
    (position, at) => [keyAt(at), encodedSql(keyAt(position), fields[position]!.type)] as const,
  );
  return members.length === 0 ? "'{}'" : `to_json(${structSql(members)})`;
}

/** SQL that parses `text`, and, once that is named `parsed`, SQL for each field. */
export function fromJsonSql(
  text: string,
  fields: readonly Field[],
  parsed: string,
): { parse: string; columns: string[] } {
  const schema = schemaJson((jsonType(rowType(fields)) as StructType).fields);
  return {
    parse: fields.length === 0 ? "NULL" : `from_json(${text}, ${quoted(schema)}, map('mode', 'FAILFAST'))`,
    columns: fields.map(({ type }, at) => decodedSql(`${parsed}.${keyAt(at)}`, type)),
  };
}

interface JsonVector {
  readonly type: number;
  readonly size: number;
  readonly indices: number[];
  readonly values: unknown[];
}

/** As `buildColumn` takes it. */
function valueOf(json: unknown, type: DataType): unknown {
  if (json == null) return null;
  switch (type.kind) {
    case "int64":
    case "timestamp":
      return BigInt(json as string);
    case "float32":
    case "float64":
      return Number(json);
    case "date":
      return new Date((json as number) * MS_PER_DAY);
    case "binary":
      return Buffer.from(json as string, "base64");
    case "list":
      return (json as unknown[]).map((item) => valueOf(item, type.element));
    case "map":
      return new Map((json as unknown[]).map((entry) => valueOf(entry, entryType(type)) as [unknown, unknown]));
    case "struct":
      return type.fields.map((field, at) => valueOf((json as Record<string, unknown>)[keyAt(at)], field.type));
    case "vector": {
      const { type: layout, size, indices, values } = json as JsonVector;
      return layout === 1 ? new DenseVector(values.map(Number)) : new SparseVector(size, indices, values.map(Number));
    }
    default:
      return json;
  }
}

export function parseColumns(lines: readonly string[], fields: readonly Field[]): ColumnData[] {
  const rows = lines.map((line) => JSON.parse(line) as Record<string, unknown>);
  return fields.map((field, at) =>
    buildColumn(
      field,
      rows.map((row) => valueOf(row[keyAt(at)], field.type)),
    ),
  );
}

type Text = (row: number) => string;

function objectText(fields: readonly Field[], columns: readonly ColumnData[], key: (at: number) => string): Text {
  const members = fields.map(({ type }, at) => [`"${key(at)}":`, columnText(type, columns[at]!)] as const);
  return (row) => `{${members.map(([name, text]) => name + text(row)).join()}}`;
}

function presentText(type: DataType, column: ColumnData): Text {
  const { values, offsets, children = [] } = column;
  switch (type.kind) {
    case "int64":
    case "timestamp":
      return (row) => `"${values![row]}"`;
    case "decimal":
      return (row) => `"${unscaledDecimal(values as BigInt64Array, row)}e${-type.scale}"`;
    case "date":
      return (row) => String(values![row]);
    case "float32":
    case "float64":
      return (row) => {
        const number = values![row] as number;
        return !Number.isFinite(number) ? `"${number}"` : Object.is(number, -0) ? "-0.0" : String(number);
      };
    case "list":
    case "map": {
      const item = columnText(type.kind === "list" ? type.element : entryType(type), children[0]!);
      return (row) =>
        `[${Array.from({ length: offsets![row + 1]! - offsets![row]! }, (_, at) => item(offsets![row]! + at)).join()}]`;
    }
    case "struct":
      return objectText(type.fields, children, keyAt);
    case "vector":
      return objectText(VECTOR_STORAGE.fields, children, (at) => VECTOR_STORAGE.fields[at]!.name);
    default: {
      const read = columnReader({ name: "", type }, column);
      if (type.kind === "binary") return (row) => `"${Buffer.from(read(row) as Uint8Array).toString("base64")}"`;
      return (row) => JSON.stringify(read(row));
    }
  }
}

function columnText(type: DataType, column: ColumnData): Text {
  const text = presentText(type, column);
  return (row) => (isPresent(column, row) ? text(row) : "null");
}

export function rowText(fields: readonly Field[], columns: readonly ColumnData[]): Text {
  return objectText(fields, columns, keyAt);
}
