export type TypedValues =
  Uint8Array | Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

/** Some rows of one column, in Arrow's layout but for booleans. `DataType` says which buffers each type has. */
export interface ColumnData {
  readonly length: number;
  /** One bit a row, set where the row has a value. Absent when no row is missing. */
  readonly validity?: Uint8Array;
  readonly values?: TypedValues;
  /** `length + 1` positions in `values` or in the one child, from 0 to its end. */
  readonly offsets?: Int32Array;
  readonly children?: readonly ColumnData[];
  /** The labels of a factor's codes in this block. */
  readonly levels?: readonly string[];
}

/** Rows of several columns. Nobody changes a block once it is made. */
export interface Block {
  readonly rows: number;
  readonly columns: readonly ColumnData[];
}

export function isPresent({ validity }: ColumnData, row: number): boolean {
  return validity === undefined || ((validity[row >> 3]! >> (row & 7)) & 1) === 1;
}

function columnBytes({ validity, values, offsets, children = [] }: ColumnData): number {
  const own = (validity?.byteLength ?? 0) + (values?.byteLength ?? 0) + (offsets?.byteLength ?? 0);
  return children.reduce((size, child) => size + columnBytes(child), own);
}

export function blockBytes(block: Block): number {
  return block.columns.reduce((size, column) => size + columnBytes(column), 0);
}
