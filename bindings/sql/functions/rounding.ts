// round, bround, rint, ceil and floor.
import type { DecimalType } from "../../frame/data-type.js";
import { argument, coerce, foldableNumber, numeric } from "./coercion.js";
import { rescaled, tenTo, unscaled } from "./decimal.js";
import { type Definitions, NULLABLE, callName, compute, fixed, scalar } from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { unsupported } from "./errors.js";
import { constant } from "./literal.js";
import { as, bind, raise, share, tryAs, when } from "./sql-text.js";
import { DOUBLE, INT, LONG, asDecimal, decimal, isFloating, isIntegral } from "./types.js";

export type Rounding = "halfUp" | "halfEven" | "ceil" | "floor";

/** A decimal or integer at another scale, as a DECIMAL(38, max(scale, 0)). */
export function roundExact(
  context: FunctionContext,
  input: Pick<Typed, "sql" | "type">,
  scale: number,
  mode: Rounding,
): string {
  const dropped = asDecimal(input.type).scale - scale;
  if (dropped <= 0) return as(input.sql, decimal(38, Math.max(scale, 0)));
  if (dropped > 37) throw unsupported(context, "rounding away more than 37 digits");
  if (mode === "halfUp" && scale >= 0) return as(input.sql, decimal(38, scale));
  const unit = tenTo(dropped);
  const kept = share(context, [unscaled(input)], (n) => {
    const [whole, rest] = [`${n} // ${unit}`, `${n} % ${unit}`];
    const away = {
      halfUp: `2 * abs(${rest}) >= ${unit}`,
      halfEven: `2 * abs(${rest}) + abs(${whole} % 2) > ${unit}`,
      ceil: `${rest} > 0`,
      floor: `${rest} < 0`,
    }[mode];
    return `(${whole} + ${when(away, `sign(${n})`, "0")})`;
  });
  return rescaled(scale < 0 ? `${kept} * ${tenTo(-scale)}` : kept, Math.max(scale, 0));
}

/**
 * Spark rounds a double's shortest decimal spelling, so 1.005 goes up. That spelling reaches a tie exactly when the
 * double is at least the double nearest the tie, as long as the tie has at most 15 digits. Longer ones go by text.
 */
function roundDouble(context: FunctionContext, x: string, scale: number, mode: Rounding): string {
  if (Math.abs(scale) > 20) throw unsupported(context, "rounding a DOUBLE at more than 20 digits from the point");
  // Adding zero turns -0.0 into 0.0.
  if (scale === 0 && mode === "halfUp") return `round(${x}) + 0e0`;
  const [up, down] = (scale >= 0 ? ["*", "/"] : ["/", "*"]).map((symbol) => `${symbol} 1e${Math.abs(scale)}`);
  const size = `abs(${x}) ${up}`;
  const whole = `floor(${size})`;
  const tie = `(${whole} + 0.5) ${down}`;
  const away =
    mode === "halfUp" ? `abs(${x}) >= ${tie}` : `abs(${x}) > ${tie} OR (abs(${x}) = ${tie} AND ${whole} % 2 = 1)`;
  const quick = `sign(${x}) * (${whole} + ${as(away, INT)}) ${down} + 0e0`;
  const spelt = decimal(38, Math.max(scale + 4, 0));
  const byText = as(roundExact(context, { sql: as(as(x, "VARCHAR"), spelt), type: spelt }, scale, mode), "VARCHAR");
  return when(`${size} < 1e14`, quick, `${size} < 1e17`, as(byText, DOUBLE), x);
}

function roundedType({ precision, scale }: DecimalType, wanted: number): DecimalType {
  const whole = precision - scale + 1;
  if (wanted < 0) return decimal(Math.max(whole, 1 - wanted), 0);
  return decimal(whole + Math.min(scale, wanted), Math.min(scale, wanted));
}

function rounded(x: Typed, digits: Typed, mode: Rounding, context: FunctionContext): Result {
  const scale = foldableNumber(argument(digits, INT, context), "a scale", context);
  const type = x.type.kind === "decimal" ? roundedType(x.type, scale ?? 0) : x.type;
  const input = isFloating(type) ? coerce(x, DOUBLE, context) : x;
  const result = compute(context, [input], type, ([value]) => {
    if (scale === null) return "NULL";
    if (isFloating(type)) return roundDouble(context, value, scale, mode);
    if (scale >= asDecimal(x.type).scale) return value;
    const exact = roundExact(context, { ...x, sql: value }, scale, mode);
    if (!isIntegral(type)) return exact;
    return bind(
      context,
      exact,
      (n) => `coalesce(${tryAs(n, type)}, ${raise("ARITHMETIC_OVERFLOW", "Overflow in rounding to {}.", n)})`,
    );
  });
  return { ...result, nullable: true, name: callName(context.name, [x, digits]) };
}

function round(mode: Rounding): ScalarFunction {
  return scalar([1, 2], ([x, digits = constant(INT, 0)], context) =>
    rounded(numeric(x, context), digits, mode, context),
  );
}

function toWhole(mode: "ceil" | "floor"): ScalarFunction {
  return scalar([1, 2], (args, context) => {
    const x = numeric(args[0], context);
    if (args.length === 2) {
      const floating = x.type.kind === "float32" ? decimal(14, 7) : decimal(30, 15);
      return rounded(coerce(x, isFloating(x.type) ? floating : asDecimal(x.type), context), args[1], mode, context);
    }
    const name = callName(context.name === mode ? mode.toUpperCase() : context.name, [x]);
    const type = x.type.kind !== "decimal" ? LONG : x.type.scale === 0 ? x.type : roundedType(x.type, 0);
    const result = compute(context, [x], type, ([value]) => {
      if (!isFloating(x.type)) return isIntegral(x.type) ? value : `${mode}(${value})`;
      // Java's conversion to a long saturates.
      const extreme = when(
        `isnan(${value})`,
        "0",
        `${value} > 0`,
        "9223372036854775807",
        `${value} < 0`,
        "-9223372036854775808",
      );
      return `coalesce(${tryAs(`${mode}(${value})`, LONG)}, ${extreme})`;
    });
    return { ...result, nullable: true, name };
  });
}

export const roundingFunctions: Definitions = {
  round: round("halfUp"),
  bround: round("halfEven"),
  rint: fixed([DOUBLE], DOUBLE, ([x]) => when(`abs(${x} % 1) = 0.5`, `2 * round(${x} / 2)`, `round(${x})`), NULLABLE),
  ceil: toWhole("ceil"),
  ceiling: toWhole("ceil"),
  floor: toWhole("floor"),
};
