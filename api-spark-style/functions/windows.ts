// Ranks and offsets. Each needs `over` with an ordered window.
import { type Column, type ColumnOrLiteral, type ColumnOrName } from "../sql/column.js";
import { constant, invoke } from "./invoke.js";

/**
 * The row's number in its partition, from 1.
 * @example functions.row_number().over(Window.orderBy("id"))
 */
export function row_number(): Column {
  return invoke("row_number");
}

/**
 * The rank from 1, with gaps after ties.
 * @example functions.rank().over(Window.orderBy("id"))
 */
export function rank(): Column {
  return invoke("rank");
}

/**
 * The rank from 1, without gaps.
 * @example functions.dense_rank().over(Window.orderBy("id"))
 */
export function dense_rank(): Column {
  return invoke("dense_rank");
}

/**
 * The rank as a fraction from 0 to 1.
 * @example functions.percent_rank().over(Window.orderBy("id"))
 */
export function percent_rank(): Column {
  return invoke("percent_rank");
}

/**
 * The fraction of rows up to and tied with this one.
 * @example functions.cume_dist().over(Window.orderBy("id"))
 */
export function cume_dist(): Column {
  return invoke("cume_dist");
}

/**
 * The number from 1 of the row's group, of `count` nearly equal ones.
 * @example functions.ntile(2).over(Window.orderBy("id"))
 */
export function ntile(count: Column | number): Column {
  return invoke("ntile", count);
}

/**
 * The value `offset` rows earlier (default 1), or `fallback` (default null) if there is no such row.
 * @example functions.lag("i").over(Window.orderBy("id"))
 */
export function lag(col: ColumnOrName, offset?: Column | number, fallback?: ColumnOrLiteral): Column {
  return invoke("lag", col, offset, constant(fallback));
}

/**
 * The value `offset` rows later (default 1), or `fallback` (default null) if there is no such row.
 * @example functions.lead("i", 2, 0).over(Window.orderBy("id"))
 */
export function lead(col: ColumnOrName, offset?: Column | number, fallback?: ColumnOrLiteral): Column {
  return invoke("lead", col, offset, constant(fallback));
}

/**
 * The value in the frame's row at `position`, from 1. Nulls count unless `ignoreNulls` is true.
 * @example functions.nth_value("s", 2).over(Window.orderBy("id"))
 */
export function nth_value(col: ColumnOrName, position: Column | number, ignoreNulls?: boolean): Column {
  return invoke("nth_value", col, position, constant(ignoreNulls));
}
