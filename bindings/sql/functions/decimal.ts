// Decimal arithmetic with Spark's result types. DuckDB divides decimals as doubles and cannot round a product that is
// wider than 38 digits, so those two work on the unscaled integers.
import type { DecimalType } from "../../frame/data-type.js";
import type { FunctionContext, Typed } from "./definition.js";
import { as, bind, fold, share, when } from "./sql-text.js";
import { MAX_PRECISION, asDecimal, decimal } from "./types.js";

/** A decimal or an integer. */
type Operand = Pick<Typed, "sql" | "type">;

/** Past 38 digits the scale gives way, but not below 6. */
function adjusted(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, 6)));
}

export function decimalResult(operator: string, a: DecimalType, b: DecimalType): DecimalType {
  const [wholeA, wholeB, scale] = [a.precision - a.scale, b.precision - b.scale, Math.max(a.scale, b.scale)];
  if (operator === "*") return adjusted(a.precision + b.precision + 1, a.scale + b.scale);
  if (operator === "%") return adjusted(Math.min(wholeA, wholeB) + scale, scale);
  if (operator !== "/") return adjusted(Math.max(wholeA, wholeB) + scale + 1, scale);
  const fraction = Math.max(6, a.scale + b.precision + 1);
  return adjusted(wholeA + b.scale + fraction, fraction);
}

export function tenTo(power: number): string {
  return as(`'1${"0".repeat(power)}'`, "HUGEINT");
}

export function unscaled({ sql, type }: Operand): string {
  const { precision, scale } = asDecimal(type);
  if (scale === 0) return as(sql, "HUGEINT");
  if (precision + scale >= MAX_PRECISION) return as(`replace(${as(sql, "VARCHAR")}, '.', '')`, "HUGEINT");
  return as(`${as(sql, decimal(38, scale))} * ${as(tenTo(scale), decimal(38, 0))}`, "HUGEINT");
}

/** A DECIMAL(38, scale) from its unscaled integer. */
export function rescaled(integer: string, scale: number): string {
  const whole = as(integer, decimal(38, 0));
  return scale === 0 ? whole : `(${whole} * ${as(`'0.${"1".padStart(scale, "0")}'`, decimal(scale, scale))})`;
}

/** Drops the last digits of an integer, rounding halves away from zero. */
function roundOff(context: FunctionContext, integer: string, digits: number): string {
  return bind(context, integer, (n) => `(${n} + sign(${n}) * 5 * ${tenTo(digits - 1)}) // ${tenTo(digits)}`);
}

/** The product at the scale of `type`, to be cast to it. */
export function decimalProduct(context: FunctionContext, a: Operand, b: Operand, type: DecimalType): string {
  const [left, right] = [asDecimal(a.type), asDecimal(b.type)];
  const dropped = left.scale + right.scale - type.scale;
  // DuckDB keeps a product of two 64-bit decimals in 64 bits, even if it may not fit.
  if (dropped === 0)
    return `(${as(a.sql, decimal(type.precision > 18 ? 38 : left.precision, left.scale))} * ${as(b.sql, right)})`;
  // With x = xh B + xl and y likewise, xy / B = xh y + xl yh + xl yl / B, and no term overflows before the sum does.
  const early = Math.min(dropped - 1, 19);
  const base = tenTo(early);
  const product = bind(context, `[${unscaled(a)}, ${unscaled(b)}]`, (pair) => {
    const [x, y] = [`${pair}[1]`, `${pair}[2]`];
    return `(${x} // ${base}) * ${y} + (${x} % ${base}) * (${y} // ${base}) + (${x} % ${base}) * (${y} % ${base}) // ${base}`;
  });
  return rescaled(roundOff(context, product, dropped - early), type.scale);
}

/** The quotient at `scale`, rounded half up. The divisor is not zero. 64 bits are far quicker where they suffice. */
export function decimalQuotient(context: FunctionContext, a: Operand, b: Operand, scale: number): string {
  const [left, right] = [asDecimal(a.type), asDecimal(b.type)];
  // One digit more than is kept decides the rounding.
  const shift = scale - left.scale + right.scale + 1;
  const [roomLeft, roomRight] = [17 - left.scale - Math.max(shift, left.scale), 17 - 2 * right.scale];
  if (shift < 0 || scale > 17 || Math.min(roomLeft, roomRight) < 1) return wideQuotient(context, a, b, scale, shift);
  return share(context, [a.sql, b.sql], (x, y) => {
    const power = (digits: number): string => String(10n ** BigInt(digits));
    const integer = (sql: string, type: DecimalType): string =>
      as(`${as(sql, decimal(18, type.scale))} * ${as(power(type.scale), decimal(18, 0))}`, "BIGINT");
    const rounded = `(${integer(x, left)} * ${power(shift)} // ${integer(y, right)} + 5 * sign(${x}) * sign(${y})) // 10`;
    const narrow = `${as(rounded, decimal(18, 0))} * ${as(`'1e-${scale}'`, decimal(scale + 1, scale))}`;
    const fits = `abs(${as(x, "DOUBLE")}) < 1e${roomLeft} AND abs(${as(y, "DOUBLE")}) < 1e${roomRight}`;
    return when(
      fits,
      as(narrow, decimal(38, scale)),
      wideQuotient(context, { ...a, sql: x }, { ...b, sql: y }, scale, shift),
    );
  });
}

function wideQuotient(context: FunctionContext, a: Operand, b: Operand, scale: number, shift: number): string {
  const quotient = share(context, [unscaled(a), unscaled(b)], (x, y) => {
    if (shift <= 0) return `${x} // ${y} // ${tenTo(-shift)}`;
    const direct = (): string => `${x} * ${tenTo(shift)} // ${y}`;
    if (asDecimal(a.type).precision + shift <= MAX_PRECISION) return direct();
    const steps = `list_resize(${as("[]", "HUGEINT[][]")}, ${shift})`;
    const long = fold(context, steps, `[${x} // ${y}, ${x} % ${y}]`, (state) => {
      return `[${state}[1] * 10 + ${state}[2] * 10 // ${y}, ${state}[2] * 10 % ${y}]`;
    });
    return shift >= MAX_PRECISION
      ? `${long}[1]`
      : when(`abs(${x}) < ${tenTo(MAX_PRECISION - shift)}`, direct(), `${long}[1]`);
  });
  return rescaled(roundOff(context, quotient, 1), scale);
}
