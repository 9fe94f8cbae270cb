// Columns, constants, conditions and sort orders.
import { call } from "../../bindings/sql/expression.js";
import { aString, invalidArgument } from "../../bindings/support/check.js";
import { Column, type ColumnOrLiteral, type ColumnOrName, columnExpression, valueExpression } from "../sql/column.js";
import { DataFrame } from "../sql/data-frame.js";
import { parseExpression } from "../sql/parser/parse.js";
import { invoke, invokeAll } from "./invoke.js";

/**
 * The column of a name. Dots reach into structs, backticks quote, and `*` is every column.
 * @example functions.col("address.city")
 */
export function col(name: string): Column {
  aString(name, "col");
  return new Column(columnExpression(name, "col"));
}

/**
 * The same as `col`.
 * @example functions.column("id")
 */
export function column(name: string): Column {
  return col(name);
}

/**
 * A constant. A whole number is an int (a bigint if it is large), any other number a double, a `Date` a timestamp.
 * @example functions.lit("text")
 */
export function lit(value: ColumnOrLiteral): Column {
  return new Column(valueExpression(value, "lit"));
}

/**
 * An expression in Spark SQL.
 * @example functions.expr("fare / miles AS rate")
 */
export function expr(text: string): Column {
  aString(text, "expr");
  return new Column(parseExpression(text));
}

/**
 * The same rows. On a cluster this is a hint that they are few; embedded, a join finds its smaller side by itself.
 * @example trips.join(functions.broadcast(zones), "zone")
 */
export function broadcast(df: DataFrame): DataFrame {
  if (!(df instanceof DataFrame)) throw invalidArgument("broadcast", "a DataFrame", df);
  return df.arranged({ kind: "broadcast" });
}

/**
 * Begins a CASE. Go on with `when` and `otherwise`; where nothing applies, the result is null.
 * @example functions.when(functions.col("i").gt(0), "up").otherwise("down")
 */
export function when(condition: Column, value: ColumnOrLiteral): Column {
  if (!(condition instanceof Column)) throw invalidArgument("when: condition", "a Column", condition);
  return new Column(call("when", condition.expression, valueExpression(value, "when")));
}

/**
 * Calls any SQL function by its name.
 * @example functions.call_function("space", "id")
 */
export function call_function(name: string, ...cols: readonly ColumnOrName[]): Column {
  aString(name, "call_function");
  return invokeAll(name.toLowerCase(), cols);
}

/**
 * The name of the column's type. It is exported as `typeof`.
 * @example functions.typeof("id")
 */
function typeOf(col: ColumnOrName): Column {
  return invoke("typeof", col);
}

export { typeOf as typeof };

/**
 * Ascending, nulls first.
 * @example df.orderBy(functions.asc("i"))
 */
export function asc(col: ColumnOrName): Column {
  return new Column(columnExpression(col, "asc")).asc();
}

/**
 * The same as `asc`.
 * @example df.orderBy(functions.asc_nulls_first("i"))
 */
export function asc_nulls_first(col: ColumnOrName): Column {
  return new Column(columnExpression(col, "asc_nulls_first")).asc_nulls_first();
}

/**
 * Ascending, nulls last.
 * @example df.orderBy(functions.asc_nulls_last("i"))
 */
export function asc_nulls_last(col: ColumnOrName): Column {
  return new Column(columnExpression(col, "asc_nulls_last")).asc_nulls_last();
}

/**
 * Descending, nulls last.
 * @example df.orderBy(functions.desc("i"))
 */
export function desc(col: ColumnOrName): Column {
  return new Column(columnExpression(col, "desc")).desc();
}

/**
 * Descending, nulls first.
 * @example df.orderBy(functions.desc_nulls_first("i"))
 */
export function desc_nulls_first(col: ColumnOrName): Column {
  return new Column(columnExpression(col, "desc_nulls_first")).desc_nulls_first();
}

/**
 * The same as `desc`.
 * @example df.orderBy(functions.desc_nulls_last("i"))
 */
export function desc_nulls_last(col: ColumnOrName): Column {
  return new Column(columnExpression(col, "desc_nulls_last")).desc_nulls_last();
}
