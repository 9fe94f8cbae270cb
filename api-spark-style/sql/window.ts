import { type FrameBound, sortKey, type WindowSpec as Spec } from "../../bindings/sql/expression.js";
import { invalidArgument } from "../../bindings/support/check.js";
import { columnExpression, type ColumnOrName, spread } from "./column.js";
import { numberLiteral } from "./literals.js";

/** Columns or their names, one by one or as an array. */
export type ColumnList = readonly (ColumnOrName | readonly ColumnOrName[])[];

function frameBound(offset: number, where: string): FrameBound {
  if (typeof offset !== "number" || !(Number.isInteger(offset) || Math.abs(offset) === Infinity)) {
    throw invalidArgument(where, "a whole number, or one of Window's constants", offset);
  }
  if (offset === 0) return { side: "current" };
  const size = Math.abs(offset);
  const side = offset < 0 ? "preceding" : "following";
  // Spark names the frame with signed offsets that all follow.
  return size >= Number.MAX_SAFE_INTEGER ? { side } : { side: "following", offset: numberLiteral(offset) };
}

/** The rows that a window function sees. Begin one with {@link Window}. */
export class WindowSpec {
  /** @internal */
  readonly spec: Spec;

  /** @internal */
  constructor(spec: Spec = { partitionBy: [], orderBy: [] }) {
    this.spec = spec;
  }

  /** Rows see only those with the same values of these columns. */
  partitionBy(...columns: ColumnList): WindowSpec {
    const partitionBy = spread(columns).map((column) => columnExpression(column, "partitionBy"));
    return new WindowSpec({ ...this.spec, partitionBy });
  }

  /** Orders each partition. The frame then ends, by default, with the current row and its ties. */
  orderBy(...columns: ColumnList): WindowSpec {
    const orderBy = spread(columns).map((column) => sortKey(columnExpression(column, "orderBy")));
    return new WindowSpec({ ...this.spec, orderBy });
  }

  /** A frame by position: `rowsBetween(-1, 1)` is the row and its two neighbours. */
  rowsBetween(start: number, end: number): WindowSpec {
    return this.framed("rows", start, end);
  }

  /** A frame by the value of the ordering column: `rangeBetween(-7, 0)` reaches back by 7. */
  rangeBetween(start: number, end: number): WindowSpec {
    return this.framed("range", start, end);
  }

  private framed(unit: "rows" | "range", start: number, end: number): WindowSpec {
    const frame = {
      unit,
      start: frameBound(start, `${unit}Between: start`),
      end: frameBound(end, `${unit}Between: end`),
    };
    return new WindowSpec({ ...this.spec, frame });
  }
}

/**
 * Begins a {@link WindowSpec}.
 *
 * @example
 * df.withColumn("rank", functions.rank().over(Window.partitionBy("city").orderBy(functions.desc("fare"))));
 */
export const Window = {
  /** The partition's first row. */
  unboundedPreceding: -Infinity,
  /** The partition's last row. */
  unboundedFollowing: Infinity,
  currentRow: 0,
  partitionBy: (...columns: ColumnList): WindowSpec => new WindowSpec().partitionBy(...columns),
  orderBy: (...columns: ColumnList): WindowSpec => new WindowSpec().orderBy(...columns),
  rowsBetween: (start: number, end: number): WindowSpec => new WindowSpec().rowsBetween(start, end),
  rangeBetween: (start: number, end: number): WindowSpec => new WindowSpec().rangeBetween(start, end),
} as const;
