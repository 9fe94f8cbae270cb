// Functions of a whole column. Each reads all of the rows first, and is then a constant.
import type { DataType } from "../../frame/data-type.js";
import { as, when } from "../functions/sql-text.js";
import { collated, wrongType } from "./coercion.js";
import { type Arguments, define, defineEach, type RContext, type RFunction, type RFunctions } from "./definition.js";
import { numberText } from "./deparse.js";
import {
  type Constant,
  DOUBLE,
  INF,
  INTEGER,
  isMoment,
  isNumber,
  isVector,
  isWhole,
  LOGICAL,
  NAN,
  type Value,
  type Vector,
} from "./values.js";
import { concatenate } from "./vectors.js";

const MOST_DISTINCT = 1_000_000;
const ANY_MISSING = "count(x) < count(*)";
// Compensated summation makes NaN of an infinity.
const SUM = `coalesce(${when("isfinite(sum(x::DOUBLE))", "fsum(x::DOUBLE)", "sum(x::DOUBLE)")}, 0)`;
const VARIANCE = when(
  ...["bool_or(isnan(x::DOUBLE)) OR count(x) < 2", "NULL"],
  ...["bool_or(isinf(x::DOUBLE))", NAN],
  "var_samp(x::DOUBLE) FILTER (isfinite(x::DOUBLE))",
);

function complete({ type }: Value, from: string): string {
  return `(FROM ${from} WHERE x IS NOT NULL${type.kind === "float64" ? " AND NOT isnan(x)" : ""})`;
}

/** NA if a value is, unless `skip`. */
function summarise(
  context: RContext,
  x: Value,
  type: DataType,
  sql: string,
  skip: boolean,
  topic: string = "",
): Promise<Vector> {
  const select = (from: string): string =>
    `SELECT ${as(when(ANY_MISSING, "NULL", sql), type)} FROM ${skip ? complete(x, from) : from}`;
  return context.learn(topic, async () => ({ type, values: await context.query(x, type, select) }));
}

function numbers(context: RContext, x: Value): Value {
  if (isNumber(x)) return x;
  throw wrongType(context, "numbers", x);
}

type Reduce = (context: RContext, x: Value, skip: boolean, topic: string) => Promise<Vector>;

/** Each argument is reduced, and then those results are. */
async function reduceAll(args: Arguments, context: RContext, reduce: Reduce, topic: string = ""): Promise<Vector> {
  const skip = args.flag("na.rm");
  const parts: Vector[] = [];
  for (const [at, x] of args.rest.entries()) parts.push(await reduce(context, x, skip, `${topic}${at}`));
  if (parts.length === 0) throw context.fail("INVALID_ARGUMENT", "a value", "none");
  return parts.length === 1 ? parts[0]! : reduce(context, concatenate(parts), skip, `${topic}all`);
}

function extreme(name: "min" | "max"): Reduce {
  return (context, x, skip, topic) => {
    if (x.type.kind === "factor") throw wrongType(context, "numbers, dates or strings", x);
    const type = isWhole(x) ? INTEGER : isNumber(x) ? DOUBLE : x.type;
    const best = `${name}(${collated("x", type)})`;
    const ofDoubles = when("bool_or(isnan(x))", NAN, `coalesce(${best}, ${name === "max" ? "-" : ""}${INF})`);
    return summarise(context, x, type, type === DOUBLE ? ofDoubles : best, skip, topic);
  };
}

const sum: Reduce = async (context, x, skip, topic) => {
  const total = await summarise(context, numbers(context, x), DOUBLE, SUM, skip, topic);
  const [value] = total.values;
  return isWhole(x) ? { type: INTEGER, values: [Math.abs(value as number) < 2 ** 31 ? value! : null] } : total;
};

function quantifier(decisive: boolean): Reduce {
  return (context, x, skip, topic) => {
    const sql = when(
      `bool_or(x::BOOLEAN = ${decisive})`,
      `${decisive}`,
      `${skip} OR NOT ${ANY_MISSING}`,
      `${!decisive}`,
    );
    const select = (from: string): string => `SELECT ${sql} FROM ${from}`;
    return context.learn(topic, async () => ({
      type: LOGICAL,
      values: await context.query(numbers(context, x), LOGICAL, select),
    }));
  };
}

/** R's type 7. It sorts, which unlike DuckDB's own quantiles can spill to disk. Nothing if a value is missing. */
async function quantiles(
  context: RContext,
  x: Value,
  probs: readonly number[],
  skip: boolean,
): Promise<readonly Constant[]> {
  const found = await context.learn("quantiles", async () => {
    const counts = (from: string): string =>
      `SELECT unnest([count(*), count(x) FILTER (NOT isnan(x::DOUBLE))])::DOUBLE FROM ${from}`;
    const [rows, count] = (await context.query(numbers(context, x), DOUBLE, counts)) as [number, number];
    if (count < rows && !skip) return { type: DOUBLE, values: [] };
    if (count === 0 || probs.length === 0) return { type: DOUBLE, values: probs.map(() => null) };
    const places = probs.map((p) => 1 + (count - 1) * p);
    const ranks = [...new Set(places.flatMap((place) => [Math.floor(place), Math.ceil(place)]))].sort((a, b) => a - b);
    const ranked = (from: string): string =>
      `(SELECT x, row_number() OVER (ORDER BY x) AS n FROM ${complete(x, from)})`;
    const select = (from: string): string =>
      `SELECT x::DOUBLE FROM ${ranked(from)} WHERE n IN (${ranks.join()}) ORDER BY n`;
    const sorted = (await context.query(x, DOUBLE, select)) as number[];
    const values = places.map((place) => {
      const [low, high] = [Math.floor(place), Math.ceil(place)].map((rank) => sorted[ranks.indexOf(rank)]!);
      return low === high ? low! : (1 - (place % 1)) * low! + (place % 1) * high!;
    });
    return { type: DOUBLE, values };
  });
  return found.values;
}

const quantile = define("*x #probs? #na.rm? #names?", async (args, context) => {
  const probs = args.numbers("probs") ?? [0, 0.25, 0.5, 0.75, 1];
  const odd = probs.find((p) => p < 0 || p > 1);
  if (odd !== undefined) throw context.fail("INVALID_ARGUMENT", "probs from 0 to 1", String(odd));
  const values = await quantiles(context, args.value("x"), probs, args.flag("na.rm"));
  if (values.length < probs.length)
    throw context.fail("INVALID_DATA", "no missing values", "some", "Set na.rm = TRUE.");
  const names = args.flag("names", true) ? probs.map((p) => `${numberText(100 * p, 7)}%`) : undefined;
  return { type: DOUBLE, values, names };
});

const scale = define("x #center? #scale?", async (args, context) => {
  const step = async (x: Value, name: string, operator: string, sql: string): Promise<Value> => {
    const given = args.vector(name)?.type.kind === "boolean" ? args.flag(name) : (args.number(name) ?? true);
    if (given === false) return x;
    const by = given === true ? await summarise(context, x, DOUBLE, sql, true, name) : args.value(name);
    return context.call(operator, x, by);
  };
  const numeric = await context.call("as.numeric", numbers(context, args.x));
  const centred = await step(numeric, "center", "-", `${SUM} / count(x)`);
  return step(centred, "scale", "/", "sqrt(fsum(x * x) / greatest(count(x) - 1, 1))");
});

function reduction(reduce: Reduce): RFunction {
  return define("*... #na.rm?", (args, context) => reduceAll(args, context, reduce));
}

export const SUMMARIES: RFunctions = {
  sum: reduction(sum),
  min: reduction(extreme("min")),
  max: reduction(extreme("max")),
  any: reduction(quantifier(true)),
  all: reduction(quantifier(false)),
  range: define("*... #na.rm?", async (args, context) =>
    concatenate([
      await reduceAll(args, context, extreme("min"), "min"),
      await reduceAll(args, context, extreme("max"), "max"),
    ]),
  ),
  ...defineEach({ mean: `${SUM} / count(x)`, var: VARIANCE, sd: `sqrt(${VARIANCE})` }, (sql) =>
    define("*x #na.rm?", (args, context) =>
      summarise(context, numbers(context, args.value("x")), DOUBLE, sql, args.flag("na.rm")),
    ),
  ),
  median: define("*x #na.rm?", async (args, context) => {
    const [middle = null] = await quantiles(context, args.value("x"), [0.5], args.flag("na.rm"));
    return { type: DOUBLE, values: [middle] };
  }),
  quantile,
  scale,
  length: define("*x", (args, context) => {
    const x = args.value("x");
    if (isVector(x)) return { type: INTEGER, values: [x.values.length] };
    const select = (from: string): string => `SELECT count(*)::INTEGER FROM ${from}`;
    return context.learn("", async () => ({ type: INTEGER, values: await context.query(x, INTEGER, select) }));
  }),
  unique: define("*x", (args, context) => {
    const x = args.value("x");
    const type = x.type.kind === "factor" ? ({ kind: "string" } as const) : x.type.kind === "int64" ? DOUBLE : x.type;
    const numbered = (from: string): string => `(SELECT x, row_number() OVER () AS n FROM ${from})`;
    const select = (from: string): string =>
      `SELECT ${as("x", type)} FROM ${numbered(from)} GROUP BY x ORDER BY min(n) LIMIT ${MOST_DISTINCT + 1}`;
    return context.learn("", async () => {
      const values = await context.query(x, type, select);
      if (values.length > MOST_DISTINCT)
        throw context.fail("LIMIT_EXCEEDED", `at most ${MOST_DISTINCT} values`, "more");
      return { type, values };
    });
  }),
  sort: define("#x #decreasing?", async (args, context) => {
    const x = args.vector("x")!;
    if (!isNumber(x) && !isMoment(x) && x.type.kind !== "string")
      throw wrongType(context, "numbers, dates or strings", x);
    const order = `${collated("x", x.type)} ${args.flag("decreasing") ? "DESC" : "ASC"}`;
    const select = (from: string): string => `SELECT x FROM ${complete(x, from)} ORDER BY ${order}`;
    return { type: x.type, values: await context.query(x, x.type, select) };
  }),
};
