// Tables over data that is already in this process.
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { types } from "node:util";
import { throwIfAborted } from "../addon/operation.js";
import type { Call } from "../contexts/context.js";
import type { Block } from "../frame/block.js";
import { buildColumn, isList } from "../frame/build-column.js";
import { ROWS_IN_MEMORY_BLOCK } from "../frame/collect.js";
import type { Field } from "../frame/data-type.js";
import { type ArrowInput, arrowColumn } from "../frame/from-arrow.js";
import { inferType, NULL_TYPE } from "../frame/infer-type.js";
import { getOwn } from "../frame/objects.js";
import { invalidArgument, isRecord } from "../support/check.js";
import type { Table } from "./table.js";

const ORIGIN = { kind: "data frame" };

export function blocksTable(fields: readonly Field[], blocks: readonly Block[]): Table {
  const names = fields.map((field) => field.name);
  return {
    origin: ORIGIN,
    names: () => Promise.resolve(names),
    plan(columns) {
      const indices = columns.map((name) => names.indexOf(name));
      const pick = <Item>(items: readonly Item[]): Item[] => indices.map((index) => items[index]!);
      const picked = blocks.map((block) => ({ rows: block.rows, columns: pick(block.columns) }));
      return Promise.resolve({ kind: "memory", fields: pick(fields), blocks: picked });
    },
  };
}

/** A column of JavaScript values. Without a field, its type is inferred. */
interface ValueColumn {
  readonly field?: Field;
  slice(from: number, to: number): ArrayLike<unknown>;
}

/** Goes through the rows in pieces, letting other work run in between. */
async function inPieces(rows: number, call: Call, visit: (from: number, to: number) => void): Promise<void> {
  for (let from = 0; from < rows; from += ROWS_IN_MEMORY_BLOCK) {
    if (from > 0) await yieldToEventLoop();
    throwIfAborted(call.signal);
    visit(from, Math.min(from + ROWS_IN_MEMORY_BLOCK, rows));
  }
}

async function fieldOf(name: string, column: ValueColumn, rows: number, call: Call): Promise<Field> {
  if (column.field) return column.field;
  let type = inferType({ name, type: NULL_TYPE }, column.slice(0, 0));
  await inPieces(rows, call, (from, to) => (type = inferType({ name, type }, column.slice(from, to), from)));
  return { name, type: type.kind === "null" ? { kind: "float64" } : type };
}

/** Values become blocks only as a pass asks for them, and only in the wanted columns. */
function valuesTable(names: readonly string[], rows: number, columnNamed: (name: string) => ValueColumn): Table {
  return {
    origin: ORIGIN,
    names: () => Promise.resolve(names),
    async plan(wanted, call) {
      const columns = wanted.map(columnNamed);
      const fields: Field[] = [];
      for (const [index, name] of wanted.entries()) fields.push(await fieldOf(name, columns[index]!, rows, call));
      const step = Math.min(Math.max(Math.floor(2 ** 18 / wanted.length), 1024), ROWS_IN_MEMORY_BLOCK);
      function* blocks(): Generator<Block> {
        for (let from = 0; from < rows; from += step) {
          const to = Math.min(from + step, rows);
          yield {
            rows: to - from,
            columns: columns.map((column, at) => buildColumn(fields[at]!, column.slice(from, to), from)),
          };
        }
      }
      return { kind: "generate", fields, rows, blocks };
    },
  };
}

/** The columns are every key of any row, in order of appearance. */
export async function rowsTable(where: string, rows: readonly unknown[], call: Call): Promise<Table> {
  const names = new Set<string>();
  await inPieces(rows.length, call, (from, to) => {
    for (let index = from; index < to; index++) {
      const row = rows[index];
      if (!isRecord(row)) throw invalidArgument(`${where}[${index}]`, "an object with a key for each column", row);
      for (const name of Object.keys(row)) names.add(name);
    }
  });
  const objects = rows as readonly Record<string, unknown>[];
  return valuesTable([...names], rows.length, (name) => ({
    slice: (from, to) => objects.slice(from, to).map((row) => getOwn(row, name)),
  }));
}

export function columnsTable(where: string, columns: Readonly<Record<string, unknown>>): Table {
  const names = Object.keys(columns);
  let rows: number | undefined;
  for (const name of names) {
    const values = columns[name];
    if (!isList(values)) throw invalidArgument(`${where}.${name}`, "an array of the column's values", values);
    rows ??= values.length;
    if (values.length !== rows)
      throw invalidArgument(`${where}.${name}.length`, `${rows}, as in ${names[0]}`, values.length);
  }
  return valuesTable(names, rows ?? 0, (name) => {
    const values = columns[name] as unknown[] | Float64Array;
    return { slice: (from, to) => (types.isTypedArray(values) ? values.subarray(from, to) : values.slice(from, to)) };
  });
}

export function arrowTable(table: ArrowInput): Table {
  const names = table.schema.fields.map((field) => field.name);
  return valuesTable(names, table.numRows, (name) => arrowColumn(table, names.indexOf(name)));
}
