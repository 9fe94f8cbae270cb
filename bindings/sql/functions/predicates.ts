// Comparisons, logic and conditionals. DuckDB, like Spark, has NaN equal to itself and above every other number.
import { quoteString } from "../../duckdb/types.js";
import type { DataType } from "../../frame/data-type.js";
import { hasSubquery } from "../operator.js";
import { simpleTypeName } from "../type-names.js";
import { argument, coerce, commonType, orderable, unify } from "./coercion.js";
import { type Definitions, MANY, anyNullable, callName, compute, intervalScalar, named, scalar } from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { differingTypes, wrongType } from "./errors.js";
import { constant, integerValue } from "./literal.js";
import { as, each, keep, mayRaise, orderKey, share, when } from "./sql-text.js";
import { BOOLEAN, DOUBLE, INT, LONG, STRING, VOID, isFloating, isIntegral, isNested, structOf } from "./types.js";

/** Structs compare by position, whatever their fields are called. */
function renamedLike(model: DataType, type: DataType): DataType {
  if (model.kind === "list" && type.kind === "list")
    return { ...type, element: renamedLike(model.element, type.element) };
  if (model.kind !== "struct" || type.kind !== "struct" || model.fields.length !== type.fields.length) return type;
  return structOf(
    type.fields.map((field, at) => ({
      ...field,
      name: model.fields[at]!.name,
      type: renamedLike(model.fields[at]!.type, field.type),
    })),
  );
}

function comparable(inputs: readonly Typed[], context: FunctionContext, subclass: string): readonly Typed[] {
  const first = inputs[0]!;
  if (inputs.some((input) => input.interval)) {
    if (inputs.every((input) => input.interval === first.interval && input.interval !== "calendar")) return inputs;
    throw differingTypes(context, subclass, inputs);
  }
  const type = commonType(inputs.map((input) => renamedLike(first.type, input.type)));
  if (!type) throw differingTypes(context, subclass, inputs);
  return inputs.map((input) => orderable(coerce(input, type, context), context));
}

/** Spark turns `i > 1.5` into `i > 1`, name and all, so that the integers need no cast. */
function wholeBound(bound: Typed, other: Typed, roundUp: boolean): Typed {
  const text = bound.constant?.value;
  if (bound.type.kind !== "decimal" || text !== bound.name || !isIntegral(other.type) || other.interval) return bound;
  const [whole, fraction = ""] = text.split(".");
  const negative = text.startsWith("-");
  const away = /[1-9]/.test(fraction) && roundUp !== negative ? (negative ? -1n : 1n) : 0n;
  const value = integerValue(BigInt(whole!) + away, LONG);
  return value === undefined ? bound : constant(LONG, value);
}

function compare(symbol: string, first: Typed, second: Typed, context: FunctionContext): Typed {
  const ordering = symbol !== "=" && symbol !== "<=>";
  const roundUp = symbol === "<" || symbol === ">=";
  const [left, right] = ordering
    ? [wholeBound(first, second, !roundUp), wholeBound(second, first, roundUp)]
    : [first, second];
  const inputs = comparable([left, right], context, "BINARY_OP_DIFF_TYPES");
  const [a, b] = inputs.map(({ sql, type }) => (ordering ? orderKey(context, sql, type) : sql));
  return {
    sql: `(${a} ${symbol === "<=>" ? "IS NOT DISTINCT FROM" : symbol} ${b})`,
    type: BOOLEAN,
    nullable: symbol !== "<=>" && anyNullable(inputs),
    name: `(${left.name} ${symbol} ${right.name})`,
  };
}

function comparison(symbol: string): ScalarFunction {
  return intervalScalar(2, ([a, b], context) => compare(symbol, a, b, context));
}

function logical(word: string): ScalarFunction {
  return scalar(2, (args, context) => {
    const inputs = args.map((arg) => argument(arg, BOOLEAN, context));
    const [a, b] = inputs as [Typed, Typed];
    // DuckDB computes both sides for every row, but `n <> 0 AND x / n > 1` must not fail.
    const decider = word === "OR";
    const lazy = (x: string): string => when(decider ? x : `NOT ${x}`, String(decider), `${x} ${word} ${b.sql}`);
    let sql = `(${a.sql} ${word} ${b.sql})`;
    if (mayRaise(b.sql)) sql = hasSubquery(b.sql) ? lazy(a.sql) : share(context, [a.sql], lazy);
    return { sql, type: BOOLEAN, nullable: anyNullable(inputs), name: `(${a.name} ${word} ${b.name})` };
  });
}

export function condition(input: Typed, context: FunctionContext): Typed {
  if (input.type.kind !== "boolean" && input.type.kind !== "null")
    throw wrongType(context, "a BOOLEAN condition", input);
  return coerce(input, BOOLEAN, context);
}

function caseWhen(args: readonly Typed[], context: FunctionContext): Result {
  const isCondition = (at: number): boolean => at % 2 === 0 && at < args.length - 1;
  const values = unify(
    args.filter((_, at) => !isCondition(at)),
    context,
  );
  const parts = args.map((arg, at) => (isCondition(at) ? condition(arg, context) : values[at >> 1]!));
  const sure = parts.findIndex((part, at) => isCondition(at) && part.constant?.value === true);
  const nullable =
    sure >= 0 ? anyNullable(values.slice(0, sure / 2 + 1)) : args.length % 2 === 0 || anyNullable(values);
  const name = when(...parts.map((part) => part.name)).slice(1, -1);
  return { sql: when(...parts.map((part) => part.sql)), type: values[0]!.type, nullable, name };
}

function coalesce(args: readonly Typed[], context: FunctionContext): Result {
  const inputs = unify(args, context);
  const sql = `coalesce(${inputs.map((input) => input.sql).join(", ")})`;
  return { sql, type: inputs[0]!.type, nullable: inputs.every((input) => input.nullable) };
}

function nullIf(a: Typed, b: Typed, context: FunctionContext): Result {
  const body = ([x]: readonly string[]): string => when(compare("=", { ...a, sql: x! }, b, context).sql, "NULL", x!);
  return { ...compute(context, [a], a.type, body), nullable: true };
}

/** The least or greatest item of a list that is not null. */
export function extremeItem(context: FunctionContext, list: string, type: DataType, end: "min" | "max"): string {
  if (!isNested(type)) return `list_${end}(${list})`;
  const present = keep(context, list, (item) => `${item} IS NOT NULL`);
  return `list_${end}(${each(context, present, (item) => `{key: ${orderKey(context, item, type)}, item: ${item}}`)})['item']`;
}

function extreme(name: string, end: "min" | "max"): ScalarFunction {
  return scalar([2, MANY], (args, context) => {
    // Here alone, a string does not take the type of its neighbours.
    const kinds = new Set(args.filter((arg) => arg.type.kind !== "null").map((arg) => arg.type.kind === "string"));
    if (kinds.size > 1) throw differingTypes(context, "DATA_DIFF_TYPES", args);
    const inputs = unify(args, context);
    const { type } = orderable(inputs[0]!, context);
    const values = inputs.map((input) => input.sql).join(", ");
    const sql = isNested(type) ? extremeItem(context, `[${values}]`, type, end) : `${name}(${values})`;
    return { sql, type, nullable: inputs.every((input) => input.nullable) };
  });
}

function nullTest(words: string): ScalarFunction {
  return intervalScalar(1, ([x]) => ({
    sql: `(${x.sql} ${words})`,
    type: BOOLEAN,
    nullable: false,
    name: `(${x.name} ${words})`,
  }));
}

function floating(input: Typed, context: FunctionContext): Typed {
  return isFloating(input.type) ? input : argument(input, DOUBLE, context);
}

function userError(message: string): string {
  return `error('[USER_RAISED_EXCEPTION] ' || coalesce(${message}, 'null'))`;
}

export const predicateFunctions: Definitions = {
  ...Object.fromEntries(["=", "<=>", "<", "<=", ">", ">="].map((symbol) => [symbol, comparison(symbol)])),
  equal_null: scalar(2, ([a, b], context) => ({ ...compare("<=>", a, b, context), name: undefined })),
  and: logical("AND"),
  or: logical("OR"),
  not: scalar(1, ([input], context) => {
    const { sql, nullable, name } = argument(input, BOOLEAN, context);
    return { sql: `(NOT ${sql})`, type: BOOLEAN, nullable, name: `(NOT ${name})` };
  }),
  isnull: nullTest("IS NULL"),
  isnotnull: nullTest("IS NOT NULL"),
  isnan: scalar(1, ([x], context) => ({
    sql: `coalesce(isnan(${floating(x, context).sql}), false)`,
    type: BOOLEAN,
    nullable: false,
  })),
  in: scalar([1, MANY], (args, context) => {
    const inputs = comparable(args, context, "DATA_DIFF_TYPES");
    const spell = ([value, ...list]: string[]): string => `(${value} IN (${list.join(", ")}))`;
    const sql = inputs.length > 1 ? spell(inputs.map((input) => input.sql)) : "false";
    return { sql, type: BOOLEAN, nullable: anyNullable(inputs), name: spell(inputs.map((input) => input.name)) };
  }),
  between: intervalScalar(3, ([value, low, high], context) => {
    const bounds = (input: Typed): Typed[] => [compare(">=", input, low, context), compare("<=", input, high, context)];
    const sql = share(
      context,
      [value.sql],
      (x) =>
        `(${bounds({ ...value, sql: x })
          .map((test) => test.sql)
          .join(" AND ")})`,
    );
    return { sql, type: BOOLEAN, nullable: anyNullable(bounds(value)) };
  }),
  when: scalar([2, MANY], caseWhen),
  if: scalar(3, (args, context) => {
    const nullable = anyNullable(unify(args.slice(1), context));
    return { ...caseWhen(args, context), nullable, name: `(${callName("IF", args)})` };
  }),
  coalesce: scalar([1, MANY], coalesce),
  ...named("nvl ifnull", scalar(2, coalesce)),
  nvl2: scalar(3, ([test, a, b], context) => {
    const present = { ...test, sql: `(${test.sql} IS NOT NULL)`, type: BOOLEAN, constant: undefined };
    return { ...caseWhen([present, a, b], context), name: undefined };
  }),
  nullif: scalar(2, ([a, b], context) => nullIf(a, b, context)),
  nullifzero: scalar(1, ([x], context) => nullIf(x, constant(INT, 0), context)),
  zeroifnull: scalar(1, ([x], context) => coalesce([x, constant(INT, 0)], context)),
  nanvl: scalar(2, (args, context) => {
    const inputs = unify(
      args.map((arg) => floating(arg, context)),
      context,
    );
    return compute(context, inputs, inputs[0]!.type, ([x, other]) => when(`isnan(${x})`, other, x));
  }),
  least: extreme("least", "min"),
  greatest: extreme("greatest", "max"),
  typeof: scalar(1, ([x]) => ({ sql: quoteString(simpleTypeName(x.type)), type: STRING, nullable: false })),
  raise_error: scalar(1, ([message], context) => ({
    sql: as(userError(argument(message, STRING, context).sql), VOID),
    type: VOID,
    nullable: true,
    name: `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message.name}))`,
  })),
  assert_true: scalar([1, 2], ([test, message = constant(STRING, `'${test.name}' is not true!`)], context) => ({
    sql: as(when(condition(test, context).sql, "NULL", userError(argument(message, STRING, context).sql)), VOID),
    type: VOID,
    nullable: true,
    name: callName(context.name, [test, message]),
  })),
};
