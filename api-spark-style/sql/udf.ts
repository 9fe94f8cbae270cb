import type { HostFunction } from "../../bindings/sql/expression.js";
import { aBoolean, aFunction, checkOptions } from "../../bindings/support/check.js";
import { Column, columnExpression, type ColumnOrName } from "./column.js";
import type { Row } from "./row.js";
import { type DataType, toEngineType } from "./types.js";

/** A JavaScript function that can be applied to columns. */
export type UserDefinedFunction = (...columns: readonly ColumnOrName[]) => Column;

const hosts = new WeakMap<object, HostFunction>();

/** @internal */
export function hostFunctionOf(
  f: HostFunction["call"],
  returnType: DataType | string | undefined,
  where: string,
): HostFunction {
  aFunction(f, `${where}: f`);
  const known = hosts.get(f);
  if (known && returnType === undefined) return known;
  return { call: f, ...known, returns: toEngineType(returnType ?? "string", `${where}: returnType`) };
}

/** @internal */
export function columnFunction(name: string, host: HostFunction): UserDefinedFunction {
  const apply: UserDefinedFunction = (...columns) =>
    new Column({ kind: "host", name, function: host, args: columns.map((column) => columnExpression(column, name)) });
  hosts.set(apply, host);
  return apply;
}

/**
 * Makes a column function of a JavaScript function, which is called for each row with values as `collect` gives them,
 * nulls included. It runs again in every action, unless the DataFrame is cached.
 *
 * @param returnType - The default is `"string"`. A result of another type is an error.
 * @param options - With `bigint: true`, 64-bit integers come as `bigint`.
 * @example
 * const initial = udf((name: string | null) => name?.[0] ?? null);
 * const half = udf((n: number) => n / 2, "double");
 * df.select(initial("name"), half("age"));
 */
export function udf(
  f: (...values: Row[string][]) => unknown,
  returnType?: DataType | string,
  options: { bigint?: boolean } = {},
): UserDefinedFunction {
  checkOptions("udf", options, { bigint: aBoolean });
  const host = hostFunctionOf(f, returnType, "udf");
  return columnFunction(f.name || "<lambda>", { ...host, ...options });
}
