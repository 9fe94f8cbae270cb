// Mathematical functions. Outside its domain DuckDB raises an error, where Spark gives NaN or, for logarithms, null.
import { argument, literalNumber, numeric } from "./coercion.js";
import { type Body, type Definitions, NULLABLE, compute, fixed, scalar } from "./define.js";
import type { ScalarFunction } from "./definition.js";
import { unsupported } from "./errors.js";
import { NAN, as, bind, each, fold, joinText, raise, unlessNull, when } from "./sql-text.js";
import { BINARY, DOUBLE, INT, LONG, STRING, isText } from "./types.js";

const INFINITY: string = "CAST('Infinity' AS DOUBLE)";

/** Spark shows these in capitals. */
function unary(name: string, body: (x: string) => string = (x) => `${name}(${x})`): Definitions {
  return { [name]: fixed([DOUBLE], DOUBLE, ([x]) => body(x), { nullable: true, shownAs: name.toUpperCase() }) };
}

function periodic(name: string, body: (x: string) => string = (x) => `${name}(${x})`): Definitions {
  return unary(name, (x) => when(`isinf(${x})`, NAN, body(x)));
}

function logarithm(name: string, x: string): string {
  return when(`${x} > 0`, `${name}(${x})`);
}

/** Kahan's forms keep the digits that exp(x) - 1 and ln(1 + x) lose near 0. */
function expm1(x: string): string {
  return when(`exp(${x}) = 1`, x, `abs(${x}) < 1`, `(exp(${x}) - 1) * ${x} / ln(exp(${x}))`, `exp(${x}) - 1`);
}

function log1p(x: string): string {
  return when(`1 + ${x} = 1`, x, `${x} > 1`, `ln(1 + ${x})`, `${x} > -1`, `ln(1 + ${x}) * ${x} / ((1 + ${x}) - 1)`);
}

const signum = (x: string): string => when(`isnan(${x}) OR ${x} = 0`, x, `sign(${x})`);

/** C gives 1 for 1 to the power of NaN or infinity; Java gives NaN. */
const power: Body = ([x, y]) => when(`abs(${x}) = 1 AND NOT isfinite(${y})`, NAN, `pow(${x}, ${y})`);

const hypot: Body = ([x, y], context) =>
  bind(context, unlessNull([x, y], `greatest(abs(${x}), abs(${y}))`), (large) =>
    when(
      `${large} BETWEEN 1e-150 AND 1e150 OR ${large} = 0`,
      `sqrt(${x} * ${x} + ${y} * ${y})`,
      `${large} IS NOT NULL AND (isinf(${x}) OR isinf(${y}))`,
      INFINITY,
      `${large} * sqrt(pow(${x} / ${large}, 2) + pow(${y} / ${large}, 2))`,
    ),
  );

const widthBucket: Body = ([x, low, high, count]) => {
  const valid = `${count} BETWEEN 1 AND 9223372036854775806 AND NOT isnan(${x}) AND isfinite(${low}) AND isfinite(${high}) AND ${low} <> ${high}`;
  const rising = `${low} < ${high}`;
  const before = when(rising, `${x} < ${low}`, `${x} > ${low}`);
  const after = when(rising, `${x} >= ${high}`, `${x} <= ${high}`);
  return when(
    valid,
    when(
      before,
      "0",
      after,
      `${count} + 1`,
      `${as(`trunc(${count} * (${x} - ${low}) / (${high} - ${low}))`, LONG)} + 1`,
    ),
  );
};

const DIGITS: string = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** Reads the leading digits as an unsigned 64-bit number. */
const conv: ScalarFunction = scalar(3, ([input, from, to], context) => {
  const [source, target] = [from, to].map(
    (base) => literalNumber(argument(base, INT, context), "a base", context) ?? 0,
  ) as [number, number];
  if (target < 0) throw unsupported(context, "a negative base");
  const result = compute(context, [argument(input, STRING, context)], STRING, ([text]) => {
    if (Math.min(source, target) < 2 || Math.max(source, target) > 36) return "NULL";
    const digits = `regexp_extract(upper(trim(${text}, ' ')), '^-?([${DIGITS.slice(0, source)}]*)', 1)`;
    const values = each(context, `string_split('0' || ${digits}, '')`, (digit) =>
      as(`instr('${DIGITS}', ${digit}) - 1`, "HUGEINT"),
    );
    const magnitude = fold(context, values, as("0", "HUGEINT"), (sum, digit) =>
      when(
        `${sum} * ${source} + ${digit} < ${2n ** 64n}`,
        `${sum} * ${source} + ${digit}`,
        raise("ARITHMETIC_OVERFLOW", "Overflow in conv: the number has more than 64 bits."),
      ),
    );
    const spelt = bind(context, magnitude, (size) => {
      const negative = when(`${size} < ${2n ** 63n}`, `-${size} & ${2n ** 64n - 1n}`, String(2n ** 64n - 1n));
      const number = when(`starts_with(trim(${text}, ' '), '-')`, negative, size);
      const powers = Array.from(
        { length: Math.ceil(64 / Math.log2(target)) },
        (_, at) => BigInt(target) ** BigInt(at),
      ).reverse();
      const all = each(
        context,
        as(`[${powers.join(", ")}]`, "HUGEINT[]"),
        (unit) => `'${DIGITS}'[${as(`${number} // ${unit} % ${target} + 1`, INT)}]`,
      );
      return `coalesce(nullif(ltrim(${joinText(all)}, '0'), ''), '0')`;
    });
    return when(`trim(${text}, ' ') <> ''`, spelt);
  });
  return { ...result, nullable: true };
});

export const mathsFunctions: Definitions = {
  abs: scalar(1, ([input], context) => {
    const { sql, type, nullable } = numeric(input, context);
    return { sql: `abs(${sql})`, type, nullable };
  }),
  ...unary("sqrt", (x) => when(`${x} < 0`, NAN, `sqrt(${x})`)),
  ...unary("cbrt"),
  ...unary("exp"),
  ...unary("expm1", expm1),
  ...unary("log10", (x) => logarithm("log10", x)),
  ...unary("log2", (x) => `${logarithm("ln", x)} / ln(2)`),
  ...unary("log1p", log1p),
  ln: fixed([DOUBLE], DOUBLE, ([x]) => logarithm("ln", x), NULLABLE),
  log: scalar([1, 2], (args, context) => {
    const inputs = args.map((arg) => argument(arg, DOUBLE, context));
    const result = compute(context, inputs, DOUBLE, ([first, second]) =>
      args.length === 1 ? logarithm("ln", first) : `${logarithm("ln", second)} / ${logarithm("ln", first)}`,
    );
    return {
      ...result,
      nullable: true,
      name: `LOG(${args.length === 1 ? "E()" : args[0].name}, ${args.at(-1)!.name})`,
    };
  }),
  pow: fixed([DOUBLE, DOUBLE], DOUBLE, power),
  power: fixed([DOUBLE, DOUBLE], DOUBLE, power, { shownAs: "POWER" }),
  hypot: fixed([DOUBLE, DOUBLE], DOUBLE, hypot, { shownAs: "HYPOT" }),
  ...periodic("sin"),
  ...periodic("cos"),
  ...periodic("tan"),
  ...periodic("cot", (x) => `1 / tan(${x})`),
  ...periodic("sec", (x) => `1 / cos(${x})`),
  ...periodic("csc", (x) => `1 / sin(${x})`),
  ...unary("asin", (x) => when(`abs(${x}) > 1`, NAN, `asin(${x})`)),
  ...unary("acos", (x) => when(`abs(${x}) > 1`, NAN, `acos(${x})`)),
  ...unary("atan"),
  atan2: fixed([DOUBLE, DOUBLE], DOUBLE, ([y, x]) => `atan2(${y} + 0e0, ${x} + 0e0)`, { shownAs: "ATAN2" }),
  ...unary("sinh"),
  ...unary("cosh"),
  ...unary("tanh"),
  ...unary("asinh", (x) => when(`abs(${x}) < 1`, `ln(${x} + sqrt(${x} * ${x} + 1))`, `asinh(${x})`)),
  ...unary("acosh"),
  ...unary("atanh", (x) => when(`abs(${x}) > 1`, NAN, `${x} = -1`, `-${INFINITY}`, `atanh(${x})`)),
  ...unary("degrees", (x) => `${x} * ${180 / Math.PI}e0`),
  ...unary("radians", (x) => `${x} * ${Math.PI / 180}e0`),
  ...unary("signum", signum),
  sign: fixed([DOUBLE], DOUBLE, ([x]) => signum(x), NULLABLE),
  pi: fixed([], DOUBLE, () => "pi()", { shownAs: "PI" }),
  e: fixed([], DOUBLE, () => `${Math.E}e0`, { shownAs: "E" }),
  factorial: fixed([INT], LONG, ([n]) => when(`${n} BETWEEN 0 AND 20`, `factorial(${n})`), NULLABLE),
  width_bucket: fixed([DOUBLE, DOUBLE, DOUBLE, LONG], LONG, widthBucket, NULLABLE),
  bin: fixed([LONG], STRING, ([n]) => `bin(${n})`),
  hex: scalar(1, ([x], context) => {
    const input = isText(x.type) || x.type.kind === "binary" ? x : argument(x, LONG, context);
    return compute(context, [input], STRING, ([value]) => `hex(${value})`);
  }),
  unhex: fixed(
    [STRING],
    BINARY,
    ([text]) => when(`regexp_full_match(${text}, '[0-9a-fA-F]*')`, `unhex(${text})`),
    NULLABLE,
  ),
  conv,
};
