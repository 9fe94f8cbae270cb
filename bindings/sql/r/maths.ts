// R's functions of numbers. Where DuckDB raises an error, R gives NaN or an infinity.
import { as, when } from "../functions/sql-text.js";
import { narrowed, numberOf } from "./coercion.js";
import { define, defineEach, type RContext, type RFunctions } from "./definition.js";
import { double, INF, integer, isWhole, NAN } from "./values.js";

type Formula = (x: string) => string;

const logarithm =
  (name: string): Formula =>
  (x) =>
    when(`${x} < 0`, NAN, `${x} = 0`, `-${INF}`, `${name}(${x})`);
const periodic =
  (name: string): Formula =>
  (x) =>
    when(`NOT isfinite(${x})`, NAN, `${name}(${x})`);
const ofUnitRange =
  (name: string): Formula =>
  (x) =>
    when(`abs(${x}) > 1`, NAN, `${name}(${x})`);

export const ln: Formula = logarithm("ln");
const atPole: Formula = (x) => `${x} <= 0 AND ${x} = floor(${x})`;
const gamma: Formula = (x) => when(atPole(x), NAN, `gamma(${x})`);
const lgamma: Formula = (x) => when(atPole(x), INF, `lgamma(${x})`);

const OF_ONE_NUMBER: Readonly<Record<string, Formula>> = {
  sqrt: (x) => when(`${x} < 0`, NAN, `sqrt(${x})`),
  exp: (x) => `exp(${x})`,
  // Kahan's forms cancel the rounding of 1 + x, and of exp(x).
  log1p: (x) => when(`1 + ${x} = 1`, x, `abs(${x}) < 1`, `ln(1 + ${x}) * ${x} / ((1 + ${x}) - 1)`, ln(`(1 + ${x})`)),
  expm1: (x) => when(`exp(${x}) = 1`, x, `abs(${x}) < 1`, `(exp(${x}) - 1) * ${x} / ln(exp(${x}))`, `exp(${x}) - 1`),
  log2: logarithm("log2"),
  log10: logarithm("log10"),
  sin: periodic("sin"),
  cos: periodic("cos"),
  tan: periodic("tan"),
  asin: ofUnitRange("asin"),
  acos: ofUnitRange("acos"),
  atanh: (x) => when(`abs(${x}) = 1`, `${x} * ${INF}`, ofUnitRange("atanh")(x)),
  ...Object.fromEntries(
    ["atan", "sinh", "cosh", "tanh", "asinh", "acosh", "floor", "ceiling", "trunc"].map((name) => [
      name,
      (x: string) => `${name}(${x})`,
    ]),
  ),
  sign: (x) => when(`isnan(${x})`, x, as(`sign(${x})`, "DOUBLE")),
  gamma,
  lgamma,
  factorial: (x) => gamma(`(${x} + 1)`),
  lfactorial: (x) => lgamma(`(${x} + 1)`),
  plogis: (x) => `(1 / (1 + exp(-${x})))`,
  qlogis: (x) => ln(`(${x} / (1 - ${x}))`),
};

function halfToEven(x: string): string {
  return when(`abs(${x} - trunc(${x})) = 0.5`, `2 * round(${x} / 2)`, `round(${x})`);
}

/** R takes whichever of the two neighbouring decimals is nearer in floating point, and in a tie the even one. */
function rounded(context: RContext, x: string, digits: string): string {
  const scale = context.bind(`pow(10, ${digits})`);
  const scaled = context.bind(`(abs(${x}) * ${scale})`);
  const [down, up] = ["floor", "ceil"].map((side) => {
    const whole = `${side}(${scaled})`;
    return context.bind(when(`${digits} < 0`, `${whole} * pow(10, -${digits})`, `${whole} / ${scale}`));
  });
  const [below, above] = [`abs(${x}) - ${down}`, `${up} - abs(${x})`];
  const size = when(`${below} < ${above} OR (${below} = ${above} AND floor(${scaled}) % 2 = 0)`, down!, up!);
  return when(`${scaled} >= 1e15`, x, `sign(${x}) * ${size}`);
}

export const MATHS: RFunctions = {
  ...defineEach(OF_ONE_NUMBER, (formula) => define("x", ({ x }, context) => double(formula(numberOf(context, x))))),
  abs: define("x", ({ x }, context) => {
    const size = `abs(${numberOf(context, x)})`;
    return isWhole(x) ? integer(narrowed(context, size)) : { ...double(size), unit: x.unit };
  }),
  log: define("x base?", (args, context) => {
    const x = numberOf(context, args.x);
    if (!args.has("base")) return double(ln(x));
    const base = args.atom("base");
    if (base.constant === 2 || base.constant === 10) return double(logarithm(`log${base.constant}`)(x));
    return double(`(${ln(x)} / ${ln(numberOf(context, base))})`);
  }),
  atan2: define("y x", (args, context) =>
    double(`atan2(${numberOf(context, args.atom("y"))}, ${numberOf(context, args.x)})`),
  ),
  round: define("x digits?", (args, context) => {
    const x = numberOf(context, args.x);
    const digits = args.has("digits") ? args.atom("digits") : undefined;
    const sql =
      !digits || digits.constant === 0
        ? halfToEven(x)
        : rounded(context, x, `floor(${numberOf(context, digits)} + 0.5)`);
    return { ...double(sql), unit: args.x.unit };
  }),
  signif: define("x #digits?", (args, context) => {
    const x = numberOf(context, args.x);
    const digits = Math.min(Math.max(Math.round(args.number("digits") ?? 6), 1), 22);
    const shift = context.bind(`(${digits - 1} - floor(${logarithm("log10")(`abs(${x})`)}))`);
    const scale = context.bind(`pow(10, abs(${shift}))`);
    const whole = halfToEven(context.bind(when(`${shift} > 0`, `${x} * ${scale}`, `${x} / ${scale}`)));
    const sql = when(`NOT isfinite(${scale})`, x, `${shift} > 0`, `${whole} / ${scale}`, `${whole} * ${scale}`);
    return double(sql);
  }),
};
