// Arithmetic and bitwise operators. Overflow and division by zero are errors; the try_ forms give null.
import { type DataType, isNumeric } from "../../frame/data-type.js";
import { coerce, commonType, integral, argument, numeric } from "./coercion.js";
import { decimalProduct, decimalQuotient, decimalResult } from "./decimal.js";
import { type Definitions, anyNullable, callName, compute, intervalScalar, named, scalar } from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { differingTypes, typeLabel, typeMismatch, wrongType } from "./errors.js";
import { datetimeArithmetic } from "./interval.js";
import { constant, integerValue } from "./literal.js";
import { as, raise, share, tryAs, when } from "./sql-text.js";
import { BYTE, DOUBLE, INT, LONG, asDecimal, bitsOf, decimal, isDatetime, isFloating, isIntegral } from "./types.js";

type Operator = "+" | "-" | "*" | "/" | "%" | "div" | "pmod";

/** Beside a decimal, an integer literal has only as many digits as it needs. */
function decimalOperand(input: Typed, context: FunctionContext): Typed {
  const value = input.constant?.value;
  const narrow = value != null && bitsOf(input.type) > 8 && input.name === String(value);
  return coerce(input, narrow ? decimal(String(value).replace("-", "").length, 0) : asDecimal(input.type), context);
}

/** Both operands in one type, or as two decimals. */
export function operands(a: Typed, b: Typed, context: FunctionContext): [Typed, Typed] {
  const type = commonType([a.type, b.type]);
  if (!type) throw differingTypes(context, "BINARY_OP_DIFF_TYPES", [a, b]);
  if (type.kind === "decimal" && isNumeric(a.type) && isNumeric(b.type)) {
    return [decimalOperand(a, context), decimalOperand(b, context)];
  }
  return [coerce(a, type, context), coerce(b, type, context)];
}

function wrongOperands(context: FunctionContext, wanted: string, input: Typed): Error {
  return typeMismatch(context, "BINARY_OP_WRONG_TYPE", wanted, `"${input.name}" of type ${typeLabel(input)}`);
}

function numericOperands(operator: Operator, left: Typed, right: Typed, context: FunctionContext): [Typed, Typed] {
  const [a, b] = operands(left, right, context);
  const to = (type: DataType): [Typed, Typed] => [coerce(a, type, context), coerce(b, type, context)];
  if (a.type.kind === "null") return to(operator === "div" ? LONG : DOUBLE);
  if (!isNumeric(a.type)) throw wrongOperands(context, "numbers", left);
  if (a.type.kind === "decimal") return [a, b];
  if (operator === "div" && isFloating(a.type)) throw wrongOperands(context, "integers or decimals", a);
  return operator === "/" ? to(DOUBLE) : operator === "div" ? to(LONG) : [a, b];
}

/** SQL that is null or an error for a zero divisor. A null dividend gives null first, as in Spark. */
function dividing(
  operator: Operator,
  a: Typed,
  b: Typed,
  lenient: boolean,
  context: FunctionContext,
  body: (x: string, y: string) => string,
): string {
  if (b.constant && Number(b.constant.value) !== 0) return share(context, [a.sql, b.sql], body);
  const failure =
    operator === "%" || operator === "pmod"
      ? raise("REMAINDER_BY_ZERO", "Remainder by zero. Use try_mod to get NULL instead.")
      : raise("DIVIDE_BY_ZERO", "Division by zero. Use try_divide to get NULL instead.");
  return share(context, [a.sql, b.sql], (x, y) => {
    if (lenient) return when(`${y} <> 0`, body(x, y));
    return when(a.nullable ? `${y} = 0 AND ${x} IS NOT NULL` : `${y} = 0`, failure, body(x, y));
  });
}

function remainder(operator: Operator, x: string, y: string, divisor: Typed): string {
  // The smallest integer over -1 overflows, though the remainder does not.
  const safe = isIntegral(divisor.type) && !(divisor.constant && Number(divisor.constant.value) !== -1);
  const by = safe ? when(`${y} = -1`, as("1", divisor.type), y) : y;
  return operator === "%"
    ? `(${x} % ${by})`
    : when(`${x} % ${by} < 0`, `(${x} % ${by} + ${y}) % ${by}`, `${x} % ${by}`);
}

function decimalArithmetic(operator: Operator, a: Typed, b: Typed, lenient: boolean, context: FunctionContext): Result {
  const [left, right] = [asDecimal(a.type), asDecimal(b.type)];
  const type = decimalResult(operator === "pmod" ? "%" : operator, left, right);
  const scale = Math.max(left.scale, right.scale);
  const aligned = (sql: string): string =>
    as(sql, decimal(Math.max(left.precision - left.scale, right.precision - right.scale) + scale + 1, scale));
  if (operator === "+" || operator === "-" || operator === "*") {
    const exact = (x: string, y: string): string =>
      operator === "*"
        ? decimalProduct(context, { ...a, sql: x }, { ...b, sql: y }, type)
        : `${aligned(x)} ${operator} ${aligned(y)}`;
    const sql = lenient ? attempt(context, a, b, (x, y) => as(exact(x, y), type)) : as(exact(a.sql, b.sql), type);
    return { sql, type, nullable: lenient || anyNullable([a, b]) };
  }
  const divide = (x: string, y: string): string => {
    if (operator === "/") return decimalQuotient(context, { ...a, sql: x }, { ...b, sql: y }, type.scale);
    if (operator !== "div") return remainder(operator, aligned(x), aligned(y), b);
    const multiple = { sql: `(${aligned(x)} - ${aligned(x)} % ${aligned(y)})`, type: decimal(38, scale) };
    return decimalQuotient(context, multiple, { ...b, sql: y }, 0);
  };
  const result = operator === "div" ? LONG : type;
  const sql = lenient
    ? attempt(context, a, b, (x, y) => as(when(`${y} <> 0`, divide(x, y)), result))
    : as(dividing(operator, a, b, false, context, divide), result);
  return { sql, type: result, nullable: true };
}

/** Null where `body` overflows. The operands are computed outside, so that their own errors still show. */
function attempt(context: FunctionContext, a: Typed, b: Typed, body: (x: string, y: string) => string): string {
  const pair = context.freshName();
  return `list_transform([{a: ${a.sql}, b: ${b.sql}}], lambda ${pair}: TRY(${body(`${pair}['a']`, `${pair}['b']`)}))[1]`;
}

/** Sums such as `60 * 60` and `1 / 4` are constants, which may stand where a literal must and need no check for zero. */
function folded(operator: Operator, a: Typed, b: Typed): Typed | undefined {
  const [x, y] = [a.constant?.value, b.constant?.value] as (number | bigint | null | undefined)[];
  if (x == null || y == null) return undefined;
  if (operator === "/") return y === 0 ? undefined : constant(DOUBLE, Number(x) / Number(y));
  if (!isIntegral(a.type) || (operator !== "+" && operator !== "-" && operator !== "*")) return undefined;
  const [m, n] = [BigInt(x), BigInt(y)];
  const value = integerValue({ "+": m + n, "-": m - n, "*": m * n }[operator], a.type);
  return value === undefined ? undefined : constant(a.type, value);
}

function arithmetic(operator: Operator, left: Typed, right: Typed, lenient: boolean, context: FunctionContext): Result {
  const [a, b] = numericOperands(operator, left, right, context);
  const { type } = a;
  if (type.kind === "decimal") return decimalArithmetic(operator, a, b, lenient, context);
  const known = folded(operator, a, b);
  if (known) return { ...known, nullable: lenient || operator === "/" || anyNullable([a, b]) };
  if (operator === "+" || operator === "-" || operator === "*") {
    const wide = lenient && isIntegral(type);
    const sql = wide ? tryAs(`${as(a.sql, "HUGEINT")} ${operator} ${b.sql}`, type) : `(${a.sql} ${operator} ${b.sql})`;
    return { sql, type, nullable: lenient || anyNullable([a, b]) };
  }
  const sql = dividing(operator, a, b, lenient, context, (x, y) => {
    if (operator === "/" || operator === "div") return `(${x} ${operator === "/" ? "/" : "//"} ${y})`;
    return remainder(operator, x, y, b);
  });
  return { sql, type, nullable: true };
}

function binary(operator: Operator, form: "infix" | "call" | "try"): ScalarFunction {
  return intervalScalar(2, ([a, b], context) => {
    const name = form === "infix" ? `(${a.name} ${operator} ${b.name})` : callName(context.name, [a, b]);
    if (![a, b].some((input) => input.interval || isDatetime(input.type))) {
      return { ...arithmetic(operator, a, b, form === "try", context), name };
    }
    const result = datetimeArithmetic(operator, a, b, context);
    return form === "try" ? { ...result, nullable: true, name } : { name, ...result };
  });
}

function negated({ constant: known, type }: Typed): Typed | undefined {
  const value = known?.value;
  if (value == null) return undefined;
  if (typeof value === "string") return constant(type, /^-|^[0.]*$/.test(value) ? value.replace("-", "") : `-${value}`);
  const result = isIntegral(type) ? integerValue(-BigInt(value as number), type) : -Number(value);
  return result === undefined ? undefined : constant(type, result);
}

const negative: ScalarFunction = intervalScalar(1, ([input], context) => {
  const x = input.interval ? input : numeric(input, context);
  const { type, nullable, interval, intervalUnit } = x;
  const result = negated(x) ?? { sql: `(- ${x.sql})`, type, interval, intervalUnit };
  return { ...result, nullable, name: context.name === "-" ? `(- ${x.name})` : undefined };
});

const positive: ScalarFunction = scalar(1, ([input], context) => {
  const { sql, type, nullable, name } = numeric(input, context);
  return { sql, type, nullable, name: `(+ ${name})` };
});

/** With one operand, `+` and `-` are signs. */
function orSign(operator: ScalarFunction, sign: ScalarFunction): ScalarFunction {
  return intervalScalar([1, 2], (args, context) => (args.length === 1 ? sign : operator).compile(args, context));
}

function bitwise(symbol: string): ScalarFunction {
  return scalar(2, ([left, right], context) => {
    const [a, b] = operands(left, right, context);
    if (!isIntegral(a.type) && a.type.kind !== "null") throw wrongOperands(context, "integers", a);
    const sql = symbol === "^" ? `xor(${a.sql}, ${b.sql})` : `(${a.sql} ${symbol} ${b.sql})`;
    const type = a.type.kind === "null" ? INT : a.type;
    return { sql, type, nullable: anyNullable([a, b]), name: `(${a.name} ${symbol} ${b.name})` };
  });
}

/** The low bits of a wider integer, as a signed one. */
export function wrapped(sql: string, bits: number): string {
  const half = 1n << BigInt(bits - 1);
  return `(((${as(sql, "HUGEINT")} + ${half}) & ${2n * half - 1n}) - ${half})`;
}

/** As in Java, the count is taken modulo the width, and bits that leave are lost. */
function shift(symbol: "<<" | ">>" | ">>>"): ScalarFunction {
  return scalar(2, ([value, count], context) => {
    const type = value.type.kind === "int64" ? LONG : INT;
    const bits = bitsOf(type);
    const result = compute(context, [argument(value, type, context), argument(count, INT, context)], type, ([x, n]) => {
      const by = `(${n} & ${bits - 1})`;
      if (symbol === ">>") return `${x} >> ${by}`;
      const unsigned = `(${as(x, "HUGEINT")} & ${(1n << BigInt(bits)) - 1n})`;
      return wrapped(
        symbol === "<<" ? `${as(x, "HUGEINT")} * (${as("1", "HUGEINT")} << ${by})` : `${unsigned} >> ${by}`,
        bits,
      );
    });
    return context.name === symbol ? { ...result, name: `(${value.name} ${symbol} ${count.name})` } : result;
  });
}

export const arithmeticFunctions: Definitions = {
  "+": orSign(binary("+", "infix"), positive),
  "-": orSign(binary("-", "infix"), negative),
  "*": binary("*", "infix"),
  "/": binary("/", "infix"),
  "%": binary("%", "infix"),
  div: binary("div", "infix"),
  mod: binary("%", "call"),
  pmod: binary("pmod", "call"),
  try_add: binary("+", "try"),
  try_subtract: binary("-", "try"),
  try_multiply: binary("*", "try"),
  try_divide: binary("/", "try"),
  try_mod: binary("%", "try"),
  negative,
  positive,
  "&": bitwise("&"),
  "|": bitwise("|"),
  "^": bitwise("^"),
  "~": scalar(1, ([input], context) => {
    const { sql, type, nullable, name } = integral(input, context);
    return { sql: `(~ ${sql})`, type, nullable, name: `~${name}` };
  }),
  ...named("<< shiftleft", shift("<<")),
  ...named(">> shiftright", shift(">>")),
  ...named(">>> shiftrightunsigned", shift(">>>")),
  bit_count: scalar(1, ([x], context) => {
    if (!isIntegral(x.type) && x.type.kind !== "boolean") throw wrongType(context, "an integer or a boolean", x);
    return compute(context, [x], INT, ([value]) => `bit_count(${as(value, LONG)})`);
  }),
  ...named(
    "bit_get getbit",
    scalar(2, ([input, position], context) => {
      const x = integral(input, context);
      const failure = (at: string): string =>
        raise("INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE", `There is no bit {} in ${bitsOf(x.type)} bits.`, at);
      return compute(context, [x, argument(position, INT, context)], BYTE, ([value, at]) =>
        when(
          `${at} BETWEEN 0 AND ${bitsOf(x.type) - 1}`,
          `(${value} >> ${at}) & 1`,
          `${value} IS NOT NULL`,
          failure(at),
        ),
      );
    }),
  ),
};
