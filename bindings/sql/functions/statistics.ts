// Aggregates of spread, shape, association and rank.
import { aggregate, counted, mean, nullable, present } from "./aggregates.js";
import { argument, foldableNumber, literalFlag, literalNumber, numeric, orderable } from "./coercion.js";
import { type Definitions, callName, named } from "./define.js";
import type { AggregateContext, AggregateFunction, Result, Typed } from "./definition.js";
import { invalid, typeMismatch, unsupported } from "./errors.js";
import { constant } from "./literal.js";
import { as, each, raise, when } from "./sql-text.js";
import { DOUBLE, INT, isDatetime, isFloating, isText, listOf } from "./types.js";

/**
 * One of DuckDB's moments, over the rows where no input is null. Those raise an error at NaN or infinity, so such a
 * value is swapped for an arbitrary one and the result is made NaN afterwards.
 */
function moment(context: AggregateContext, name: string, inputs: readonly Typed[], filter?: string): string {
  const values = inputs.map((input) => argument(input, DOUBLE, context).sql);
  const risky = values.filter((_, at) => isFloating(inputs[at]!.type) || isText(inputs[at]!.type));
  const safe = values.map((x) => (risky.includes(x) ? when(`NOT isfinite(${x})`, "pi()", x) : x));
  const result = context.aggregate(name, safe, { filter });
  if (risky.length === 0) return result;
  const zeroOrNaN = values.map((x) => `${x} * 0`).join(" + ");
  return `(${result} + ${context.aggregate("sum", [zeroOrNaN], { filter, distinct: false })})`;
}

function spread(name: string, arity: number = 1): AggregateFunction {
  return aggregate(arity, (args, context) => nullable(moment(context, name, args), DOUBLE));
}

/** From the central moments, in two passes over the group's values: DuckDB's sums of powers lose too many digits. */
function shape(power: number, body: (central: string, variance: string) => string): AggregateFunction {
  return aggregate(1, ([input], context) => {
    const x = argument(input, DOUBLE, context);
    const [values, centre] = [
      context.aggregate("list", [x.sql], { filter: present(x) }),
      context.aggregate("avg", [x.sql]),
    ];
    const central = `list_avg(${each(context, values, (value) => `pow(${value} - ${centre}, ${power})`)})`;
    return nullable(as(body(central, `nullif(${moment(context, "var_pop", [input])}, 0)`), DOUBLE), DOUBLE);
  });
}

/** Summaries of the rows in which both y and x are present. */
interface Pairs {
  readonly count: () => string;
  readonly mean: (side: "y" | "x") => string;
  readonly variance: (side: "y" | "x") => string;
  readonly covariance: () => string;
}

function pairsOf(y: Typed, x: Typed, context: AggregateContext): Pairs {
  if (context.distinct) throw unsupported(context, "DISTINCT");
  const [filter, sides] = [present(y, x), { y, x }];
  return {
    count: () => context.aggregate("count", ["*"], { filter }),
    mean: (side) => context.aggregate("avg", [argument(sides[side], DOUBLE, context).sql], { filter }),
    variance: (side) => moment(context, "var_pop", [sides[side]], filter),
    covariance: () => moment(context, "covar_pop", [y, x]),
  };
}

function paired(body: (pairs: Pairs) => string): AggregateFunction {
  return aggregate(2, ([y, x], context) => nullable(as(body(pairsOf(y, x, context)), DOUBLE), DOUBLE));
}

const slope = (pairs: Pairs): string => `${pairs.covariance()} / nullif(${pairs.variance("x")}, 0)`;

function correlation(pairs: Pairs): string {
  const scale = `sqrt(${pairs.variance("y")} * ${pairs.variance("x")})`;
  const constantColumn = raise("DIVIDE_BY_ZERO", "corr: division by zero, since one of the columns is constant.");
  return when(`${pairs.count()} < 2`, "NULL", `${scale} = 0`, constantColumn, `${pairs.covariance()} / ${scale}`);
}

function determination(pairs: Pairs): string {
  const [y, x] = [pairs.variance("y"), pairs.variance("x")];
  return when(`${x} = 0`, "NULL", `${y} = 0`, "1", `pow(${pairs.covariance()}, 2) / (${x} * ${y})`);
}

/** A literal fraction, or an array of them. */
function fractionsOf(input: Typed, context: AggregateContext): number[] {
  const fractions = (input.items ?? [input]).map((item) => foldableNumber(item, "a percentage", context));
  if (fractions.length > 0 && fractions.every((p) => p !== null && p >= 0 && p <= 1)) return fractions as number[];
  throw typeMismatch(context, "VALUE_OUT_OF_RANGE", "percentages from 0 to 1", input.name);
}

const double = (value: number): string => as(`'${value}'`, DOUBLE);

/** The values at the ranks ceil(p n). DuckDB's rank is one less when p n is a hair above a whole number. */
function atRanks(
  context: AggregateContext,
  x: string,
  fractions: readonly number[],
  descending: boolean = false,
): string[] {
  const asked = fractions.flatMap((p) => [p, Math.min(p + 1e-13, 1)]);
  const values = context.aggregate("quantile_disc", [descending ? `- ${x}` : x, `[${asked.map(double).join(", ")}]`]);
  const n = context.aggregate("count", [x]);
  return fractions.map((p, at) => {
    const short = `ceil(${double(p)} * ${n}) > ${n} - floor(${n} - ${double(p)} * ${n})`;
    return `(${descending ? "- " : ""}${values}[${when(short, String(2 * at + 2), String(2 * at + 1))}])`;
  });
}

function interpolated(context: AggregateContext, input: Typed, fractions: readonly number[], asArray: boolean): Result {
  const x = argument(numeric(input, context), DOUBLE, context);
  const list = fractions.map(double).join(", ");
  return nullable(
    context.aggregate("quantile_cont", [x.sql, asArray ? `[${list}]` : list]),
    asArray ? listOf(DOUBLE, false) : DOUBLE,
  );
}

const percentile: AggregateFunction = aggregate([2, 3], ([x, p, frequency = constant(INT, 1)], context) => {
  if (literalNumber(frequency, "a frequency", context) !== 1) throw unsupported(context, "a frequency other than 1");
  const name = `percentile(${context.distinct ? "DISTINCT " : ""}${x.name}, ${p.name}, 1)`;
  return { ...interpolated(context, x, fractionsOf(p, context), p.type.kind === "list"), name };
});

/** Exact, whatever the accuracy: the value that Spark's sketch gives until it has to drop any. */
const approximatePercentile: AggregateFunction = aggregate(
  [2, 3],
  ([input, p, accuracy = constant(INT, 10000)], context) => {
    if ((foldableNumber(accuracy, "an accuracy", context) ?? 0) < 1)
      throw typeMismatch(context, "VALUE_OUT_OF_RANGE", "a positive accuracy", accuracy.name);
    const x = isDatetime(input.type) ? input : numeric(input, context);
    const values = atRanks(context, x.sql, fractionsOf(p, context));
    const name = callName(context.name, [x, p, accuracy]);
    if (p.type.kind !== "list") return { ...nullable(values[0]!, x.type), name };
    return { ...nullable(when(`${values[0]} IS NOT NULL`, `[${values.join(", ")}]`), listOf(x.type, false)), name };
  },
);

function inverseDistribution(continuous: boolean): AggregateFunction {
  return aggregate(
    1,
    ([p], context) => {
      const [order, ...others] = context.withinGroup;
      if (!order || others.length > 0) {
        throw invalid(
          context,
          "INVALID_WITHIN_GROUP_EXPRESSION",
          "WITHIN GROUP (ORDER BY one column)",
          `${context.withinGroup.length} columns`,
        );
      }
      if (p.type.kind === "list") throw unsupported(context, "an array of percentages", "Use percentile.");
      const { key, descending } = order;
      const [fraction] = fractionsOf(p, context) as [number];
      const result = continuous
        ? interpolated(context, key, [descending ? 1 - fraction : fraction], false)
        : nullable(
            atRanks(context, argument(numeric(key, context), DOUBLE, context).sql, [fraction], descending)[0]!,
            DOUBLE,
          );
      return {
        ...result,
        name: `${context.name}(${p.name}) WITHIN GROUP (ORDER BY ${key.name}${descending ? " DESC" : ""})`,
      };
    },
    { takes: ["withinGroup"] },
  );
}

/** Of values that are equally frequent Spark takes any, or the lowest if asked; we always take the lowest. */
const mode: AggregateFunction = aggregate([1, 2], ([input, flag], context) => {
  const { sql, type, name } = orderable(input, context);
  const lowest = literalFlag(flag, "deterministic", context);
  return {
    ...nullable(context.aggregate("mode", [sql], { orderBy: sql }), type),
    name: lowest ? `mode() WITHIN GROUP (ORDER BY ${name} DESC)` : `mode(${name})`,
  };
});

export const statisticsFunctions: Definitions = {
  ...named("stddev std stddev_samp", spread("stddev_samp")),
  stddev_pop: spread("stddev_pop"),
  ...named("variance var_samp", spread("var_samp")),
  var_pop: spread("var_pop"),
  covar_samp: spread("covar_samp", 2),
  covar_pop: spread("covar_pop", 2),
  skewness: shape(3, (central, variance) => `${central} / pow(${variance}, 1.5)`),
  kurtosis: shape(4, (central, variance) => `${central} / pow(${variance}, 2) - 3`),
  corr: paired(correlation),
  regr_count: aggregate(2, ([y, x], context) => counted(pairsOf(y, x, context).count())),
  regr_avgx: aggregate(2, ([y, x], context) => mean(x, context, present(y))),
  regr_avgy: aggregate(2, ([y, x], context) => mean(y, context, present(x))),
  regr_sxx: paired((pairs) => `${pairs.count()} * ${pairs.variance("x")}`),
  regr_syy: paired((pairs) => `${pairs.count()} * ${pairs.variance("y")}`),
  regr_sxy: paired((pairs) => `${pairs.count()} * ${pairs.covariance()}`),
  regr_slope: paired(slope),
  regr_intercept: paired((pairs) => `${pairs.mean("y")} - ${slope(pairs)} * ${pairs.mean("x")}`),
  regr_r2: paired(determination),
  percentile,
  median: aggregate(1, ([x], context) => interpolated(context, x, [0.5], false)),
  ...named("percentile_approx approx_percentile", approximatePercentile),
  percentile_cont: inverseDistribution(true),
  percentile_disc: inverseDistribution(false),
  mode,
  approx_count_distinct: aggregate([1, 2], ([x], context) => ({
    ...counted(context.aggregate("count", [x.sql], { distinct: true })),
    name: callName(context.name, [x]),
  })),
};
