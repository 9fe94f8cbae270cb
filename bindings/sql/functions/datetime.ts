// Fields of dates and times, and the calendar's arithmetic. Wall clocks are those of the session's time zone.
import { UNIT_MICROS } from "./cast.js";
import { argument, literalValue } from "./coercion.js";
import { rescaled } from "./decimal.js";
import { type Body, type Definitions, NULLABLE, callName, compute, fixed, named, scalar } from "./define.js";
import type { FunctionContext, ScalarFunction, Typed } from "./definition.js";
import { invalid, wrongType } from "./errors.js";
import { TIME_UNITS, shiftInstant } from "./interval.js";
import { constant } from "./literal.js";
import { as, raise, share, when } from "./sql-text.js";
import { fromLocal, toLocal } from "./time-zone.js";
import { BOOLEAN, DATE, DOUBLE, INT, LONG, STRING, TIMESTAMP, bitsOf, decimal, isText } from "./types.js";

function dateField(body: (date: string) => string): ScalarFunction {
  return fixed([DATE], INT, ([date]) => body(date));
}

function timeField(name: string): ScalarFunction {
  return fixed([TIMESTAMP], INT, ([instant], context) => `${name}(${toLocal(context, instant)})`);
}

const FIELDS = {
  year: dateField((date) => `year(${date})`),
  quarter: dateField((date) => `quarter(${date})`),
  month: dateField((date) => `month(${date})`),
  weekofyear: dateField((date) => `week(${date})`),
  day: dateField((date) => `day(${date})`),
  dayofweek: dateField((date) => `dayofweek(${date}) + 1`),
  dayofyear: dateField((date) => `dayofyear(${date})`),
  hour: timeField("hour"),
  minute: timeField("minute"),
} satisfies Definitions;

const EXTRACTED: Definitions = {
  ...named("YEAR Y YEARS YR YRS", FIELDS.year),
  YEAROFWEEK: dateField((date) => `isoyear(${date})`),
  ...named("QUARTER QTR", FIELDS.quarter),
  ...named("MONTH MON MONS MONTHS", FIELDS.month),
  ...named("WEEK W WEEKS", FIELDS.weekofyear),
  ...named("DAY D DAYS", FIELDS.day),
  ...named("DAYOFWEEK DOW", FIELDS.dayofweek),
  ...named(
    "DAYOFWEEK_ISO DOW_ISO",
    dateField((date) => `isodow(${date})`),
  ),
  DOY: FIELDS.dayofyear,
  ...named("HOUR H HOURS HR HRS", FIELDS.hour),
  ...named("MINUTE M MIN MINS MINUTES", FIELDS.minute),
  ...named(
    "SECOND S SEC SECONDS SECS",
    fixed([TIMESTAMP], decimal(8, 6), ([instant], context) => rescaled(`microsecond(${toLocal(context, instant)})`, 6)),
  ),
};

const extract: ScalarFunction = scalar(2, ([field, source], context) => {
  const name = literalValue(field, "a field", context) ?? "NULL";
  const definition = EXTRACTED[name.toUpperCase()];
  if (definition?.kind !== "scalar")
    throw invalid(context, "INVALID_EXTRACT_FIELD", "a field such as YEAR, DOW or SECOND", `"${name}"`);
  const shown =
    context.name !== "date_part"
      ? `${context.name}(${name} FROM ${source.name})`
      : callName(context.name, [field, source]);
  return { ...definition.compile([source], context), name: shown };
});

function addDays(symbol: string): ScalarFunction {
  return scalar(2, ([date, days], context) => {
    if (!isText(days.type) && days.type.kind !== "null" && ![8, 16, 32].includes(bitsOf(days.type)))
      throw wrongType(context, "an INT", days);
    const inputs = [argument(date, DATE, context), argument(days, INT, context)];
    const result = compute(context, inputs, DATE, ([start, count]) => `${start} ${symbol} ${count}`);
    return { ...result, name: callName(symbol === "+" ? "date_add" : "date_sub", inputs) };
  });
}

const DATE_UNITS: Readonly<Record<string, string>> = {
  year: "YEAR YYYY YY",
  quarter: "QUARTER",
  month: "MONTH MM MON",
  week: "WEEK",
};
const CLOCK_UNITS: Readonly<Record<string, string>> = {
  ...{ day: "DAY DD", hour: "HOUR", minute: "MINUTE" },
  ...{ second: "SECOND", millisecond: "MILLISECOND", microsecond: "MICROSECOND" },
};

/** A choice by a unit's name, which DuckDB folds when that is a literal. An unknown unit gives null. */
function byUnit(given: string, units: Readonly<Record<string, string>>, body: (unit: string) => string): string {
  const literal = /^'(\w+)'$/.exec(given)?.[1]?.toUpperCase();
  const branches = Object.entries(units).map(([unit, names]) => ({ unit, names: names.split(" ") }));
  if (literal)
    return branches.filter(({ names }) => names.includes(literal)).map(({ unit }) => body(unit))[0] ?? "NULL";
  return when(...branches.flatMap(({ unit, names }) => [`upper(${given}) IN ('${names.join("', '")}')`, body(unit)]));
}

const dateTrunc: Body = ([given, instant], context) =>
  share(context, [toLocal(context, instant)], (local) =>
    byUnit(given, { ...DATE_UNITS, ...CLOCK_UNITS }, (unit) => {
      const start = as(`date_trunc('${unit}', ${local})`, TIMESTAMP);
      // Within a day the offset stays, even in an hour that comes twice.
      return unit in DATE_UNITS || unit === "day" || local === instant
        ? fromLocal(context, start)
        : `${instant} - (${local} - ${start})`;
    }),
  );

const WEEKDAYS: readonly string[] = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"];

const nextDay: Body = ([date, day]) => {
  const names = WEEKDAYS.flatMap((name) => [name.slice(0, 2), name.slice(0, 3), name]);
  const wanted = `(list_position(['${names.join("', '")}'], upper(${day})) + 2) // 3`;
  const checked = `coalesce(${wanted}, ${raise("ILLEGAL_DAY_OF_WEEK", "There is no day of the week '{}'.", day)})`;
  return when(`${date} IS NOT NULL`, `${date} + ${as(`(${checked} - isodow(${date}) + 6) % 7 + 1`, INT)}`);
};

/** Whole if the days of the month are the same or both the last; otherwise a month counts as 31 days. */
const monthsBetween: Body = ([end, start, roundOff], context) =>
  share(context, [toLocal(context, end), toLocal(context, start)], (a, b) => {
    const months = `((year(${a}) - year(${b})) * 12 + month(${a}) - month(${b}))`;
    const isLast = (x: string): string => `${as(x, DATE)} = last_day(${x})`;
    const seconds = (instant: string, local: string): string =>
      `(day(${local}) * 86400 + (epoch_us(${instant}) - epoch_us(${fromLocal(context, as(as(local, DATE), TIMESTAMP))})) // 1000000)`;
    const exact = `(${months} + (${seconds(end, a)} - ${seconds(start, b)}) / ${31 * 86400})`;
    const rounded = when(roundOff, `floor(${exact} * 1e8 + 0.5) / 1e8`, `NOT ${roundOff}`, exact);
    return when(`day(${a}) = day(${b}) OR (${isLast(a)} AND ${isLast(b)})`, months, rounded);
  });

/** A unit as months or as microseconds. */
function unitOf(given: Typed, context: FunctionContext): { months: boolean; size: bigint } {
  const name = (literalValue(given, "a unit", context) ?? "NULL").toUpperCase();
  const [field, size] = name === "QUARTER" ? ["MONTH", 3n] : (TIME_UNITS.get(name.replace("DAYOFYEAR", "DAY")) ?? []);
  if (size === undefined)
    throw invalid(context, "INVALID_PARAMETER_VALUE.DATETIME_UNIT", "a unit from YEAR to MICROSECOND", `"${name}"`);
  return { months: field === "YEAR" || field === "MONTH", size };
}

const timestampAdd: ScalarFunction = scalar(3, ([unit, count, start], context) => {
  const { months, size } = unitOf(unit, context);
  const inputs = [argument(count, LONG, context), argument(start, TIMESTAMP, context)];
  const result = compute(context, inputs, TIMESTAMP, ([n, instant]) =>
    months
      ? shiftInstant(context, instant, `to_months(${as(`${n} * ${size}`, INT)})`, "yearMonth")
      : size < UNIT_MICROS.DAY!
        ? `${instant} + to_microseconds(${n} * ${size})`
        : shiftInstant(context, instant, `to_microseconds(${n} * ${size})`, "dayTime"),
  );
  return { ...result, name: callName("timestampadd", [unit, count, start]) };
});

/** Whole units between two wall clocks, rounded towards zero. */
const timestampDiff: ScalarFunction = scalar(3, ([unit, start, end], context) => {
  const { months, size } = unitOf(unit, context);
  const inputs = [start, end].map((input) => argument(input, TIMESTAMP, context));
  const result = compute(context, inputs, LONG, ([from, to]) =>
    share(context, [toLocal(context, from), toLocal(context, to)], (a, b) => {
      if (!months) return `(epoch_us(${b}) - epoch_us(${a})) // ${size}`;
      const [timeA, timeB] = [as(a, "TIME"), as(b, "TIME")];
      const [dateA, dateB] = [as(a, DATE), as(b, DATE)];
      const lastWhole = `(${dateB} + ${when(`${dateB} > ${dateA} AND ${timeB} < ${timeA}`, "-1", `${dateB} < ${dateA} AND ${timeB} > ${timeA}`, "1", "0")})`;
      const packed = (date: string): string => `((year(${date}) * 12 + month(${date})) * 32 + day(${date}))`;
      return `(${packed(lastWhole)} - ${packed(dateA)}) // 32 // ${size}`;
    }),
  );
  return { ...result, name: callName("timestampdiff", [unit, start, end]) };
});

/** With three arguments, the first is a unit. */
function orWithUnit(plain: ScalarFunction, withUnit: ScalarFunction): ScalarFunction {
  return scalar([2, 3], (args, context) => (args.length === 2 ? plain : withUnit).compile(args, context));
}

export const datetimeFunctions: Definitions = {
  ...FIELDS,
  dayofmonth: FIELDS.day,
  weekday: dateField((date) => `isodow(${date}) - 1`),
  second: timeField("second"),
  dayname: fixed([DATE], STRING, ([date]) => `strftime(${date}, '%a')`),
  monthname: fixed([DATE], STRING, ([date]) => `strftime(${date}, '%b')`),
  ...named("extract date_part datepart", extract),
  ...named("date_add dateadd", orWithUnit(addDays("+"), timestampAdd)),
  date_sub: addDays("-"),
  ...named(
    "datediff date_diff",
    orWithUnit(
      fixed([DATE, DATE], INT, ([end, start]) => `${end} - ${start}`),
      timestampDiff,
    ),
  ),
  add_months: fixed([DATE, INT], DATE, ([date, count]) => `${date} + to_months(${count})`),
  months_between: fixed([TIMESTAMP, TIMESTAMP, BOOLEAN], DOUBLE, monthsBetween, {
    defaults: [constant(BOOLEAN, true)],
  }),
  last_day: fixed([DATE], DATE, ([date]) => `last_day(${date})`),
  next_day: fixed([DATE, STRING], DATE, nextDay, NULLABLE),
  trunc: fixed(
    [DATE, STRING],
    DATE,
    ([date, given]) => byUnit(given, DATE_UNITS, (unit) => `date_trunc('${unit}', ${date})`),
    NULLABLE,
  ),
  date_trunc: fixed([STRING, TIMESTAMP], TIMESTAMP, dateTrunc, NULLABLE),
  timestampadd: timestampAdd,
  timestampdiff: timestampDiff,
};
