// JavaScript values as constants in expressions.
import { call, type Expression, literal } from "../../bindings/sql/expression.js";
import { invalidArgument } from "../../bindings/support/check.js";

const INT64_LIMIT = 2n ** 63n;

/** A whole number is an int, or a bigint if it is too large for one; any other number is a double. */
export function numberLiteral(value: number): Expression {
  if (!Number.isSafeInteger(value) || Object.is(value, -0)) return literal("float64", value);
  return value === (value | 0) ? literal("int32", value) : literal("int64", BigInt(value));
}

export function literalOf(value: unknown, where: string): Expression {
  if (value === null) return literal("null", null);
  if (typeof value === "number") return numberLiteral(value);
  if (typeof value === "string") return literal("string", value);
  if (typeof value === "boolean") return literal("boolean", value);
  if (typeof value === "bigint" && value >= -INT64_LIMIT && value < INT64_LIMIT) return literal("int64", value);
  if (value instanceof Uint8Array) return literal("binary", Uint8Array.from(value));
  if (Array.isArray(value)) return call("array", ...value.map((item) => literalOf(item, where)));
  if (Object.prototype.toString.call(value) === "[object Date]" && !Number.isNaN(Number(value))) {
    return literal("timestamp", BigInt(Number(value)) * 1000n);
  }
  throw invalidArgument(where, "a Column, or a number, string, boolean, Date, Uint8Array, array or null", value);
}
