// Arithmetic, rounding and bits.
import { type Column, type ColumnOrName } from "../sql/column.js";
import { type ColumnOrNumber, doubled, invoke } from "./invoke.js";

/**
 * The absolute value.
 * @example functions.abs("i")
 */
export function abs(col: ColumnOrName): Column {
  return invoke("abs", col);
}

/**
 * The square root; NaN below zero.
 * @example functions.sqrt("x")
 */
export function sqrt(col: ColumnOrName): Column {
  return invoke("sqrt", col);
}

/**
 * The cube root.
 * @example functions.cbrt("x")
 */
export function cbrt(col: ColumnOrName): Column {
  return invoke("cbrt", col);
}

/**
 * e to the power of the value.
 * @example functions.exp("x")
 */
export function exp(col: ColumnOrName): Column {
  return invoke("exp", col);
}

/**
 * `exp(col) - 1`, precise near zero.
 * @example functions.expm1("x")
 */
export function expm1(col: ColumnOrName): Column {
  return invoke("expm1", col);
}

/**
 * The natural logarithm; null unless the value is positive.
 * @example functions.ln("x")
 */
export function ln(col: ColumnOrName): Column {
  return invoke("ln", col);
}

/**
 * The logarithm to base 10; null unless the value is positive.
 * @example functions.log10("x")
 */
export function log10(col: ColumnOrName): Column {
  return invoke("log10", col);
}

/**
 * The logarithm to base 2; null unless the value is positive.
 * @example functions.log2("x")
 */
export function log2(col: ColumnOrName): Column {
  return invoke("log2", col);
}

/**
 * `ln(1 + col)`, precise near zero.
 * @example functions.log1p("x")
 */
export function log1p(col: ColumnOrName): Column {
  return invoke("log1p", col);
}

/**
 * `base` to the power of `exponent`.
 * @example functions.pow("x", 2)
 */
export function pow(base: ColumnOrNumber, exponent: ColumnOrNumber): Column {
  return invoke("power", base, exponent);
}

/**
 * The same as `pow`.
 * @example functions.power(2, "i")
 */
export function power(base: ColumnOrNumber, exponent: ColumnOrNumber): Column {
  return invoke("power", base, exponent);
}

/**
 * `sqrt(a² + b²)`, without overflow.
 * @example functions.hypot("x", "i")
 */
export function hypot(a: ColumnOrNumber, b: ColumnOrNumber): Column {
  return invoke("hypot", a, b);
}

/**
 * The sine of an angle in radians.
 * @example functions.sin("x")
 */
export function sin(col: ColumnOrName): Column {
  return invoke("sin", col);
}

/**
 * The cosine of an angle in radians.
 * @example functions.cos("x")
 */
export function cos(col: ColumnOrName): Column {
  return invoke("cos", col);
}

/**
 * The tangent of an angle in radians.
 * @example functions.tan("x")
 */
export function tan(col: ColumnOrName): Column {
  return invoke("tan", col);
}

/**
 * The cotangent of an angle in radians.
 * @example functions.cot("x")
 */
export function cot(col: ColumnOrName): Column {
  return invoke("cot", col);
}

/**
 * The secant of an angle in radians.
 * @example functions.sec("x")
 */
export function sec(col: ColumnOrName): Column {
  return invoke("sec", col);
}

/**
 * The cosecant of an angle in radians.
 * @example functions.csc("x")
 */
export function csc(col: ColumnOrName): Column {
  return invoke("csc", col);
}

/**
 * The inverse sine, in radians.
 * @example functions.asin("x")
 */
export function asin(col: ColumnOrName): Column {
  return invoke("asin", col);
}

/**
 * The inverse cosine, in radians.
 * @example functions.acos("x")
 */
export function acos(col: ColumnOrName): Column {
  return invoke("acos", col);
}

/**
 * The inverse tangent, in radians.
 * @example functions.atan("x")
 */
export function atan(col: ColumnOrName): Column {
  return invoke("atan", col);
}

/**
 * The angle of the point (x, y), in radians.
 * @example functions.atan2("x", 1)
 */
export function atan2(y: ColumnOrNumber, x: ColumnOrNumber): Column {
  return invoke("atan2", y, x);
}

/**
 * The hyperbolic sine.
 * @example functions.sinh("x")
 */
export function sinh(col: ColumnOrName): Column {
  return invoke("sinh", col);
}

/**
 * The hyperbolic cosine.
 * @example functions.cosh("x")
 */
export function cosh(col: ColumnOrName): Column {
  return invoke("cosh", col);
}

/**
 * The hyperbolic tangent.
 * @example functions.tanh("x")
 */
export function tanh(col: ColumnOrName): Column {
  return invoke("tanh", col);
}

/**
 * The inverse hyperbolic sine.
 * @example functions.asinh("x")
 */
export function asinh(col: ColumnOrName): Column {
  return invoke("asinh", col);
}

/**
 * The inverse hyperbolic cosine.
 * @example functions.acosh("x")
 */
export function acosh(col: ColumnOrName): Column {
  return invoke("acosh", col);
}

/**
 * The inverse hyperbolic tangent.
 * @example functions.atanh("x")
 */
export function atanh(col: ColumnOrName): Column {
  return invoke("atanh", col);
}

/**
 * Radians as degrees.
 * @example functions.degrees("x")
 */
export function degrees(col: ColumnOrName): Column {
  return invoke("degrees", col);
}

/**
 * Degrees as radians.
 * @example functions.radians("x")
 */
export function radians(col: ColumnOrName): Column {
  return invoke("radians", col);
}

/**
 * -1, 0 or 1 as a double.
 * @example functions.signum("x")
 */
export function signum(col: ColumnOrName): Column {
  return invoke("signum", col);
}

/**
 * The same as `signum`.
 * @example functions.sign("i")
 */
export function sign(col: ColumnOrName): Column {
  return invoke("sign", col);
}

/**
 * The value with the opposite sign.
 * @example functions.negative("i")
 */
export function negative(col: ColumnOrName): Column {
  return invoke("negative", col);
}

/**
 * The same as `negative`.
 * @example functions.negate("x")
 */
export function negate(col: ColumnOrName): Column {
  return invoke("negative", col);
}

/**
 * The value itself.
 * @example functions.positive("i")
 */
export function positive(col: ColumnOrName): Column {
  return invoke("positive", col);
}

/**
 * The number π.
 * @example functions.pi()
 */
export function pi(): Column {
  return invoke("pi");
}

/**
 * Euler's number.
 * @example functions.e()
 */
export function e(): Column {
  return invoke("e");
}

/**
 * The factorial of 0 to 20; null for other values.
 * @example functions.factorial("i")
 */
export function factorial(col: ColumnOrName): Column {
  return invoke("factorial", col);
}

/**
 * Rounds to `scale` decimal places (default 0), halves away from zero.
 * @example functions.round("x", 1)
 */
export function round(col: ColumnOrName, scale?: Column | number): Column {
  return invoke("round", col, scale);
}

/**
 * Rounds to `scale` decimal places (default 0), halves to even.
 * @example functions.bround("x")
 */
export function bround(col: ColumnOrName, scale?: Column | number): Column {
  return invoke("bround", col, scale);
}

/**
 * The nearest whole number as a double, halves to even.
 * @example functions.rint("x")
 */
export function rint(col: ColumnOrName): Column {
  return invoke("rint", col);
}

/**
 * Rounds up to a whole number, or to `scale` decimal places.
 * @example functions.ceil("x")
 */
export function ceil(col: ColumnOrName, scale?: Column | number): Column {
  return invoke("ceil", col, scale);
}

/**
 * The same as `ceil`.
 * @example functions.ceiling("x", 1)
 */
export function ceiling(col: ColumnOrName, scale?: Column | number): Column {
  return invoke("ceiling", col, scale);
}

/**
 * Rounds down to a whole number, or to `scale` decimal places.
 * @example functions.floor("x")
 */
export function floor(col: ColumnOrName, scale?: Column | number): Column {
  return invoke("floor", col, scale);
}

/**
 * The remainder, never negative for a positive divisor.
 * @example functions.pmod("i", 3)
 */
export function pmod(dividend: ColumnOrNumber, divisor: ColumnOrNumber): Column {
  return invoke("pmod", dividend, divisor);
}

/**
 * The number from 1 of the value's bucket, of `count` equal ones; 0 below and `count + 1` above them.
 * @example functions.width_bucket("x", functions.lit(0), functions.lit(10), 5)
 */
export function width_bucket(
  value: ColumnOrNumber,
  min: ColumnOrNumber,
  max: ColumnOrNumber,
  count: ColumnOrNumber,
): Column {
  return invoke("width_bucket", value, min, max, count);
}

/**
 * The sum, or null on overflow.
 * @example functions.try_add("i", "id")
 */
export function try_add(left: ColumnOrNumber, right: ColumnOrNumber): Column {
  return invoke("try_add", left, right);
}

/**
 * The difference, or null on overflow.
 * @example functions.try_subtract("i", "id")
 */
export function try_subtract(left: ColumnOrNumber, right: ColumnOrNumber): Column {
  return invoke("try_subtract", left, right);
}

/**
 * The product, or null on overflow.
 * @example functions.try_multiply("i", "id")
 */
export function try_multiply(left: ColumnOrNumber, right: ColumnOrNumber): Column {
  return invoke("try_multiply", left, right);
}

/**
 * The quotient, or null for a divisor of zero.
 * @example functions.try_divide("x", "i")
 */
export function try_divide(left: ColumnOrNumber, right: ColumnOrNumber): Column {
  return invoke("try_divide", left, right);
}

/**
 * The remainder, or null for a divisor of zero.
 * @example functions.try_mod("id", "i")
 */
export function try_mod(left: ColumnOrNumber, right: ColumnOrNumber): Column {
  return invoke("try_mod", left, right);
}

/**
 * Flips every bit.
 * @example functions.bitwise_not("i")
 */
export function bitwise_not(col: ColumnOrName): Column {
  return invoke("~", col);
}

/**
 * How many of the 64 bits are set.
 * @example functions.bit_count("i")
 */
export function bit_count(col: ColumnOrName): Column {
  return invoke("bit_count", col);
}

/**
 * The bit at a position, counted from 0 at the right.
 * @example functions.bit_get("i", functions.lit(1))
 */
export function bit_get(col: ColumnOrName, position: ColumnOrNumber): Column {
  return invoke("bit_get", col, position);
}

/**
 * The same as `bit_get`.
 * @example functions.getbit("i", "id")
 */
export function getbit(col: ColumnOrName, position: ColumnOrNumber): Column {
  return invoke("getbit", col, position);
}

/**
 * Shifts the bits left.
 * @example functions.shiftleft("i", 2)
 */
export function shiftleft(col: ColumnOrName, bits: Column | number): Column {
  return invoke("shiftleft", col, bits);
}

/**
 * Shifts the bits right, keeping the sign.
 * @example functions.shiftright("i", 1)
 */
export function shiftright(col: ColumnOrName, bits: Column | number): Column {
  return invoke("shiftright", col, bits);
}

/**
 * Shifts the bits right, filling with zeros.
 * @example functions.shiftrightunsigned("i", 1)
 */
export function shiftrightunsigned(col: ColumnOrName, bits: Column | number): Column {
  return invoke("shiftrightunsigned", col, bits);
}

/**
 * A 64-bit integer in binary digits.
 * @example functions.bin("i")
 */
export function bin(col: ColumnOrName): Column {
  return invoke("bin", col);
}

/**
 * An integer, a string or bytes in hexadecimal digits.
 * @example functions.hex("s")
 */
export function hex(col: ColumnOrName): Column {
  return invoke("hex", col);
}

/**
 * The bytes that hexadecimal digits spell; null if they are not such.
 * @example functions.unhex(functions.hex("s"))
 */
export function unhex(col: ColumnOrName): Column {
  return invoke("unhex", col);
}

/**
 * A number's digits in another base, from 2 to 36.
 * @example functions.conv("id", 10, 2)
 */
export function conv(col: ColumnOrName, fromBase: Column | number, toBase: Column | number): Column {
  return invoke("conv", col, fromBase, toBase);
}

/**
 * A uniform draw from [0, 1). A seed gives the same rows every time, though not Spark's.
 * @example functions.rand(42)
 */
export function rand(seed?: Column | number): Column {
  return invoke("rand", seed);
}

/**
 * A standard normal draw. A seed gives the same rows every time, though not Spark's.
 * @example functions.randn(42)
 */
export function randn(seed?: Column | number): Column {
  return invoke("randn", seed);
}

/**
 * The natural logarithm of a column; or, after a base, the logarithm to that base. Null unless both are positive.
 * @example functions.log(2, "x")
 */
export function log(baseOrCol: ColumnOrNumber, col?: ColumnOrName): Column {
  return col === undefined ? invoke("ln", baseOrCol) : invoke("log", doubled(baseOrCol), col);
}
