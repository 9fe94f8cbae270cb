// Blocks to an Arrow table of the flechette library, sharing their buffers.
import type * as Flechette from "@uwdata/flechette";
import { createRequire } from "node:module";
import { type Block, type ColumnData, isPresent } from "./block.js";
import { type DataType, entryType, type Field, VECTOR_STORAGE } from "./data-type.js";
import type { ReadOptions } from "./read-column.js";

/** An Arrow table, of the flechette library. Its `tableToIPC` gives bytes that any Arrow library reads. */
export type ArrowTable = Flechette.Table;

type Batch = Flechette.Batch<unknown>;

export function flechette(): typeof Flechette {
  return createRequire(import.meta.url)("@uwdata/flechette") as typeof Flechette;
}

function arrowType(type: DataType): Flechette.DataType {
  const arrow = flechette();
  switch (type.kind) {
    case "null":
      return arrow.nullType();
    case "boolean":
      return arrow.bool();
    case "date":
      return arrow.dateDay();
    case "timestamp":
      return arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC");
    case "string":
      return arrow.utf8();
    case "decimal":
      return arrow.decimal128(type.precision, type.scale);
    case "factor":
      return arrow.dictionary(arrow.utf8(), arrow.int32(), type.ordered ?? false);
    case "list":
      return arrow.list(arrow.field("element", arrowType(type.element), type.containsNull ?? true));
    case "map":
      return arrow.map(
        arrow.field("key", arrowType(type.key), false),
        arrow.field("value", arrowType(type.value), type.valueContainsNull ?? true),
      );
    case "struct":
      return arrow.struct(
        type.fields.map((field) => arrow.field(field.name, arrowType(field.type), field.nullable ?? true)),
      );
    case "vector":
      return arrowType(VECTOR_STORAGE);
    default:
      return arrow[type.kind]();
  }
}

export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === "list") return [type.element];
  if (type.kind === "map") return [entryType(type)];
  const struct = type.kind === "vector" ? VECTOR_STORAGE : type;
  return struct.kind === "struct" ? struct.fields.map((field) => field.type) : [];
}

function arrowValues({ kind }: DataType, { values, length }: ColumnData): unknown {
  if (kind === "decimal") return new BigUint64Array(values!.buffer, values!.byteOffset, values!.length);
  if (kind !== "boolean") return values;
  const bits = new Uint8Array((length + 7) >> 3);
  for (let row = 0; row < length; row++) bits[row >> 3]! |= (values![row] as number) << (row & 7);
  return bits;
}

function toBatch(type: DataType, arrow: Flechette.DataType, column: ColumnData, options: ReadOptions): Batch {
  let nullCount = 0;
  for (let row = 0; column.validity && row < column.length; row++) if (!isPresent(column, row)) nullCount++;
  const arrowChildren = (arrow as Flechette.StructType).children;
  const children = childTypes(type).map((child, at) =>
    toBatch(child, arrowChildren[at]!.type, column.children![at]!, options),
  );
  const BatchOfType = flechette().batchType(arrow, { useBigInt: options.bigint, useDate: true, useMap: true }) as new (
    parts: object,
  ) => Batch;
  const { length, validity = new Uint8Array(), offsets } = column;
  return new BatchOfType({
    length,
    nullCount,
    type: arrow,
    validity,
    values: arrowValues(type, column),
    offsets,
    children,
  });
}

/** A factor's codes must refer to its field's levels, as they do in blocks from `visitBlocks`. */
export function toArrow(fields: readonly Field[], blocks: readonly Block[], options: ReadOptions = {}): ArrowTable {
  const arrow = flechette();
  const columns = fields.map(({ type }, index) => {
    const converted = arrowType(type);
    const batches = blocks.map((block) => toBatch(type, converted, block.columns[index]!, options));
    if (type.kind === "factor") {
      const labels = arrow.columnFromArray([...type.levels], (converted as Flechette.DictionaryType).dictionary);
      for (const batch of batches) (batch as Batch & { setDictionary(labels: unknown): void }).setDictionary(labels);
    }
    return new arrow.Column(batches, converted);
  });
  const schema = fields.map(({ name, nullable }, index) => arrow.field(name, columns[index]!.type, nullable ?? true));
  return new arrow.Table({ version: arrow.Version.V5, endianness: arrow.Endianness.Little, fields: schema }, columns);
}
