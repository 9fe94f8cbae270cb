import { type Block, type ColumnData, isPresent } from "./block.js";

function sliceValidity(column: ColumnData, first: number, rows: number): Uint8Array {
  const validity = new Uint8Array((rows + 7) >> 3).fill(0xff);
  for (let row = 0; row < rows; row++) if (!isPresent(column, first + row)) validity[row >> 3]! &= ~(1 << (row & 7));
  return validity;
}

function sliceColumn(column: ColumnData, first: number, rows: number): ColumnData {
  const { length, validity, values, offsets, children, levels } = column;
  const [from, to] = offsets ? [offsets[first]!, offsets[first + rows]!] : [first, first + rows];
  // A decimal takes two slots a row.
  const slots = offsets || !values || length === 0 ? 1 : values.length / length;
  return {
    length: rows,
    ...(validity && { validity: sliceValidity(column, first, rows) }),
    ...(values && { values: values.subarray(from * slots, to * slots) }),
    ...(offsets && { offsets: offsets.subarray(first, first + rows + 1).map((offset) => offset - from) }),
    ...(children && { children: children.map((child) => sliceColumn(child, from, to - from)) }),
    ...(levels && { levels }),
  };
}

/** Some of a block's rows. It shares the block's values. */
export function sliceBlock(block: Block, first: number, rows: number = block.rows - first): Block {
  return rows === block.rows ? block : { rows, columns: block.columns.map((each) => sliceColumn(each, first, rows)) };
}
