// format_number and format_string.
import { quoteString } from "../../duckdb/types.js";
import { argument, coerce, literalNumber, literalValue, numeric } from "./coercion.js";
import { type Definitions, MANY, compute, named, scalar } from "./define.js";
import type { FunctionContext, ScalarFunction, Typed } from "./definition.js";
import { invalid, unsupported, wrongType } from "./errors.js";
import { decimalFromNumber } from "./from-text.js";
import { upperCase } from "./letter-case.js";
import { type Rounding, roundExact } from "./rounding.js";
import { as, bind, raise, when } from "./sql-text.js";
import { toText } from "./to-text.js";
import { DOUBLE, INT, STRING, bitsOf, decimal, isDatetime, isFloating, isIntegral, isNested, isText } from "./types.js";

/** Commas between the thousands of a number without a sign. */
function grouped(context: FunctionContext, digits: string): string {
  return bind(context, digits, (text) => {
    const whole = `reverse(regexp_replace(reverse(split_part(${text}, '.', 1)), '(\\d{3})\\B', '\\1,', 'g'))`;
    return `${whole} || regexp_extract(${text}, '\\..*')`;
  });
}

/** The size of a finite number with `places` digits after the point. A double counts as its shortest spelling. */
function fixedDigits(context: FunctionContext, x: Pick<Typed, "sql" | "type">, places: number, mode: Rounding): string {
  if (places > 20) throw unsupported(context, "more than 20 decimal places");
  const size = `abs(${isIntegral(x.type) ? as(x.sql, "HUGEINT") : x.sql})`;
  if (!isFloating(x.type)) return as(roundExact(context, { ...x, sql: size }, places, mode), "VARCHAR");
  const tooLong = raise(
    "UNSUPPORTED_FEATURE",
    `${context.name}: a number of more than 38 digits, such as {}, is not supported.`,
    size,
  );
  return `coalesce(${as(decimalFromNumber(as(size, "VARCHAR"), decimal(38, places)), "VARCHAR")}, ${tooLong})`;
}

function isNegative({ sql, type }: Pick<Typed, "sql" | "type">): string {
  return isFloating(type) ? `(signbit(${sql}) AND NOT isnan(${sql}))` : `${sql} < 0`;
}

function widened(x: Typed, context: FunctionContext): Typed {
  return isFloating(x.type) ? coerce(x, DOUBLE, context) : x;
}

const formatNumber: ScalarFunction = scalar(2, ([input, digits], context) => {
  if (isText(digits.type)) throw unsupported(context, "a pattern as the format", "Give the number of decimal places.");
  const places = literalNumber(argument(digits, INT, context), "a number of places", context);
  const x = widened(numeric(input, context), context);
  const result = compute(context, [x], STRING, ([sql]) => {
    if (places === null || places < 0) return "NULL";
    const exact = fixedDigits(context, { ...x, sql }, places, "halfEven");
    // Java rounds the binary value here, as printf does, but pads the shortest spelling with zeros.
    const rounds = `abs(${sql}) < 1e${15 - places} OR ${as(exact, DOUBLE)} <> abs(${sql})`;
    const short = [rounds, `printf('%.${places}f', abs(${sql}))`];
    const text = isFloating(x.type) ? when(`isnan(${sql})`, "'NaN'", `isinf(${sql})`, "'∞'", ...short, exact) : exact;
    return `${when(isNegative({ ...x, sql }), "'-'", "''")} || ${grouped(context, text)}`;
  });
  return { ...result, nullable: true };
});

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly conversion: string;
}

function formatNumeric(context: FunctionContext, x: Typed, { flags, width, precision, conversion }: Specifier): string {
  if (conversion === "f" ? !isFloating(x.type) : !isIntegral(x.type)) {
    if (x.type.kind === "decimal") throw unsupported(context, `%${conversion} of a DECIMAL`, "Cast it to DOUBLE.");
    throw wrongType(context, `${conversion === "f" ? "a DOUBLE" : "an integer"} for %${conversion}`, x);
  }
  const positive = quoteString(/[+ ]/.exec(flags)?.[0] ?? "");
  const decimalDigits = "df".includes(conversion);
  const sign = decimalDigits ? when(isNegative(x), "'-'", positive) : "''";
  const unsigned = as(`${as(x.sql, "HUGEINT")} & ${2n ** BigInt(bitsOf(x.type)) - 1n}`, "UBIGINT");
  let digits = decimalDigits
    ? fixedDigits(context, x, conversion === "f" ? (precision ?? 6) : 0, "halfUp")
    : `printf('%${conversion}', ${unsigned})`;
  if (flags.includes(",")) digits = grouped(context, digits);
  if (flags.includes("0"))
    digits = bind(context, digits, (text) => `repeat('0', ${width} - length(${sign} || ${text})) || ${text}`);
  if (conversion !== "f") return `${sign} || ${digits}`;
  return when(`isnan(${x.sql})`, "'NaN'", `${sign} || ${when(`isinf(${x.sql})`, "'Infinity'", digits)}`);
}

function formatOne(context: FunctionContext, x: Typed, specifier: Specifier): string {
  const { flags, width, precision, conversion } = specifier;
  const cut = (text: string): string => (precision === undefined ? text : `left(${text}, ${precision})`);
  let text: string;
  if (x.type.kind === "null") text = cut("'null'");
  else if (conversion === "s" || conversion === "S") {
    // Spark hands Java its inner form of these, such as a count of days.
    if (isNested(x.type) || isDatetime(x.type) || x.type.kind === "binary")
      throw unsupported(context, `%s of "${x.name}"`, "Cast it to STRING.");
    text = cut(`coalesce(${toText(context, x.sql, x.type)}, 'null')`);
  } else text = `coalesce(${formatNumeric(context, widened(x, context), specifier)}, ${cut("'null'")})`;
  if (conversion === "S" || conversion === "X") text = upperCase(context, text);
  if (width === 0) return text;
  return bind(context, text, (value) => {
    // Java counts a character beyond U+FFFF twice.
    const spaces = `repeat(' ', ${width} - length(regexp_replace(${value}, '[^\\x00-\\x{ffff}]', '..', 'g')))`;
    return flags.includes("-") ? `${value} || ${spaces}` : `${spaces} || ${value}`;
  });
}

const formatString: ScalarFunction = scalar([1, MANY], ([first, ...inputs], context) => {
  const format = literalValue(argument(first, STRING, context), "a format", context);
  const result = compute(context, inputs, STRING, (values) => {
    if (format === null) return "NULL";
    let next = 0;
    const pieces = [...format.matchAll(/[^%]+|%(?:(\d+)\$)?([-+ 0,#(<]*)(\d*)(?:\.(\d+))?(.?)/gs)].map((match) => {
      const [whole, index, flags = "", width, precision, conversion] = match;
      if (conversion === undefined) return quoteString(whole);
      if (whole === "%%" || whole === "%n") return whole === "%%" ? "'%'" : "chr(10)";
      if (!/^[sSdfxXo]$/.test(conversion) || /[#(<]/.test(flags)) throw unsupported(context, `the specifier ${whole}`);
      const at = index === undefined ? next++ : Number(index) - 1;
      const input = inputs[at];
      if (!input)
        throw invalid(context, "INVALID_PARAMETER_VALUE", `an argument for ${whole}`, `${inputs.length} arguments`);
      const specifier = {
        flags,
        width: Number(width),
        precision: precision ? Number(precision) : undefined,
        conversion,
      };
      return formatOne(context, { ...input, sql: values[at]!, constant: undefined }, specifier);
    });
    return pieces.join(" || ") || "''";
  });
  return { ...result, nullable: first.nullable };
});

export const formattingFunctions: Definitions = {
  format_number: formatNumber,
  ...named("format_string printf", formatString),
};
