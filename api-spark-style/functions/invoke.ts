// How the arguments of `functions` become expressions. As in PySpark, a string names a column unless it is wrapped.
import { type Expression, column, literal } from "../../bindings/sql/expression.js";
import { invalidArgument } from "../../bindings/support/check.js";
import { Column, columnExpression, valueExpression } from "../sql/column.js";
import type { ColumnOrLiteral } from "../sql/column.js";

/** A column, a column's name, or a number. */
export type ColumnOrNumber = Column | string | number;

/** A value whose strings are text, not names. It is checked once the function's name is known. */
class Constant {
  constructor(readonly value: ColumnOrLiteral) {}
}

type Argument = ColumnOrNumber | Constant | undefined;

export function constant(value: ColumnOrLiteral | undefined): Constant | undefined {
  return value === undefined ? undefined : new Constant(value);
}

/** A number as a double, even if it is whole. */
export function doubled(value: ColumnOrNumber): Column | string {
  return typeof value === "number" ? new Column(literal("float64", value)) : value;
}

function expressionOf(arg: Argument, where: string): Expression {
  if (arg instanceof Constant) return valueExpression(arg.value, where);
  return typeof arg === "number" ? valueExpression(arg, where) : columnExpression(arg!, where);
}

export function invokeAll(name: string, args: readonly Argument[]): Column {
  return new Column({
    kind: "call",
    name,
    args: args.map((arg, at) => expressionOf(arg, `${name}: argument ${at + 1}`)),
  });
}

/** The last arguments may be undefined, which leaves them to their defaults. */
export function invoke(name: string, ...args: readonly Argument[]): Column {
  return invokeAll(name, args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1));
}

/** Numbers the parameters, so that a lambda within another does not hide them. */
let lambdaCount: number = 0;

/** Calls `body` once, on a stand-in for each parameter that it declares. */
export function lambda(body: (...parameters: Column[]) => Column, where: string): Column {
  if (typeof body !== "function") throw invalidArgument(where, "a function from Columns to a Column", body);
  const id = lambdaCount++;
  const parameters = Array.from({ length: body.length }, (_, at) => `${"xyz"[at] ?? `p${at}`}_${id}`);
  const result: unknown = body(...parameters.map((name) => new Column(column(name))));
  if (!(result instanceof Column)) {
    throw invalidArgument(`${where}: the function's result`, "a Column", result, "Wrap a constant in functions.lit.");
  }
  return new Column({ kind: "lambda", parameters, body: result.expression });
}
