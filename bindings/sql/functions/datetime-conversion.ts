// Dates and timestamps to and from text, numbers and other time zones; and the casts that are spelt as functions.
import { quoteString } from "../../duckdb/types.js";
import type { DataType } from "../../frame/data-type.js";
import { cast } from "./cast.js";
import { argument, coerce, integral, literalValue, numeric } from "./coercion.js";
import { formatTimestamp, parseTimestamp } from "./datetime-pattern.js";
import {
  type Definitions,
  anyNullable,
  callName,
  compute,
  fixed,
  intervalScalar,
  named,
  scalar,
  step,
} from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { wrongType } from "./errors.js";
import { constant } from "./literal.js";
import { as, raise, unlessNull, when } from "./sql-text.js";
import { type Zone, fromLocal, toLocal, zoneNamed } from "./time-zone.js";
import {
  BINARY,
  BOOLEAN,
  BYTE,
  DATE,
  DOUBLE,
  INT,
  LONG,
  STRING,
  TIMESTAMP,
  decimal,
  isDatetime,
  isFloating,
  isText,
} from "./types.js";

const USUAL_PATTERN: Typed = constant(STRING, "yyyy-MM-dd HH:mm:ss");

function now(context: FunctionContext): Typed {
  return { ...constant(TIMESTAMP, context.now), name: "current_timestamp()" };
}

function parsed(input: Typed, format: Typed, lenient: boolean, context: FunctionContext): Typed {
  if (isDatetime(input.type)) return coerce(input, TIMESTAMP, context);
  const pattern = literalValue(argument(format, STRING, context), "a pattern", context);
  const result = compute(context, [argument(input, STRING, context)], TIMESTAMP, ([text]) => {
    if (pattern === null) return "NULL";
    const attempt = parseTimestamp(context, text, pattern);
    const message = `The text '{}' does not fit the pattern "${pattern}". Use try_to_timestamp to get NULL instead.`;
    return lenient ? attempt : `coalesce(${attempt}, ${raise("CANNOT_PARSE_TIMESTAMP", message, text)})`;
  });
  return step({ ...result, nullable: lenient || anyNullable([input, format]) });
}

function toDatetime(type: DataType, lenient: boolean): ScalarFunction {
  return scalar([1, 2], (args, context) => {
    const [x, format] = args;
    const input = type === DATE && !isDatetime(x.type) ? argument(x, STRING, context) : x;
    const result = cast(args.length > 1 ? parsed(input, format, lenient, context) : input, type, context, lenient);
    return { ...result, name: undefined };
  });
}

function formatted(instant: Typed, format: Typed, context: FunctionContext): Result {
  const pattern = literalValue(argument(format, STRING, context), "a pattern", context);
  const sql = pattern === null ? as("NULL", STRING) : formatTimestamp(context, instant.sql, pattern);
  return { sql, type: STRING, nullable: anyNullable([instant, format]) };
}

function unixTimestamp(fewest: number): ScalarFunction {
  return scalar([fewest, 2], ([input, format = USUAL_PATTERN], context) => {
    const x = (input as Typed | undefined) ?? now(context);
    const result = compute(
      context,
      [parsed(x, format, false, context)],
      LONG,
      ([instant]) => `epoch_us(${instant}) // 1000000`,
    );
    return { ...result, name: callName(context.name, [x, format]) };
  });
}

function sinceEpoch(unit: string, micros: number): ScalarFunction {
  return scalar(1, ([x], context) => {
    if (x.type.kind !== "timestamp" && x.type.kind !== "null") throw wrongType(context, "TIMESTAMP", x);
    return compute(
      context,
      [coerce(x, TIMESTAMP, context)],
      LONG,
      ([instant]) => `epoch_us(date_trunc('${unit}', ${instant})) // ${micros}`,
    );
  });
}

function fromEpoch(micros: number): ScalarFunction {
  return scalar(1, ([x], context) =>
    compute(context, [integral(x, context)], TIMESTAMP, ([count]) => `make_timestamp(${as(count, LONG)} * ${micros})`),
  );
}

/** A column of zones may hold only regions, since DuckDB reads offsets with the opposite sign or not at all. */
function inZone(move: (context: FunctionContext, time: string, zone: Zone) => string): ScalarFunction {
  return scalar(2, ([time, given], context) => {
    const zone = argument(given, STRING, context);
    const known = zone.constant?.value;
    return compute(context, [argument(time, TIMESTAMP, context), zone], TIMESTAMP, ([instant, name]) => {
      if (typeof known === "string") return move(context, instant, zoneNamed(context, known));
      const refusal = raise(
        "UNSUPPORTED_FEATURE",
        `${context.name}: the zone '{}' in a column is not supported. Use a region such as Europe/Rome.`,
        name,
      );
      return when(`contains(${name}, '/') OR ${name} IN ('UTC', 'GMT')`, move(context, instant, name), refusal);
    });
  });
}

function validDate(year: string, month: string, day: string): string {
  const days = `day(last_day(make_date(${year}, ${month}, 1)))`;
  return when(`${month} BETWEEN 1 AND 12`, `${day} BETWEEN 1 AND ${days}`, "false");
}

function outOfBounds(parts: readonly string[]): string {
  const shown = parts.map((part) => as(part, "VARCHAR")).join(" || ', ' || ");
  return raise("DATETIME_FIELD_OUT_OF_BOUNDS", "The fields {} are not a date or time of the calendar.", shown);
}

const makeTimestamp: ScalarFunction = scalar([6, 7], (args, context) => {
  const inputs = args.slice(0, 6).map((arg, at) => argument(arg, at < 5 ? INT : decimal(16, 6), context));
  const zone = args[6] ? literalValue(args[6], "a time zone", context) : context.timeZone;
  const result = compute(context, inputs, TIMESTAMP, (parts) => {
    if (zone === null) return "NULL";
    const [year, month, day, hour, minute, second] = parts;
    const valid = `${validDate(year, month, day)} AND ${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${second} BETWEEN 0 AND 60`;
    const micros = as(`(${as(second, decimal(38, 6))} + ${hour} * 3600 + ${minute} * 60) * 1000000`, LONG);
    const local = when(valid, `make_date(${year}, ${month}, ${day}) + to_microseconds(${micros})`, outOfBounds(parts));
    return fromLocal(context, local, zoneNamed(context, zone));
  });
  return { ...result, nullable: result.nullable || zone === null };
});

const CAST_FUNCTIONS: Readonly<Record<string, DataType>> = {
  ...{
    boolean: BOOLEAN,
    tinyint: BYTE,
    smallint: { kind: "int16" },
    int: INT,
    bigint: LONG,
    float: { kind: "float32" },
  },
  ...{ double: DOUBLE, decimal: decimal(10, 0), date: DATE, timestamp: TIMESTAMP, binary: BINARY, string: STRING },
};

export const conversionFunctions: Definitions = {
  ...Object.fromEntries(
    Object.entries(CAST_FUNCTIONS).map(([name, type]) => [
      name,
      intervalScalar(1, ([x], context) => ({ ...cast(x, type, context), name: x.name })),
    ]),
  ),
  ...named(
    "current_timestamp now",
    scalar(0, (_, context) => ({ ...now(context), name: undefined })),
  ),
  ...named(
    "current_date curdate",
    scalar(0, (_, context) => ({ ...cast(now(context), DATE, context), name: "current_date()" })),
  ),
  current_timezone: fixed([], STRING, (_, context) => quoteString(context.timeZone)),
  to_date: toDatetime(DATE, false),
  try_to_date: toDatetime(DATE, true),
  to_timestamp: toDatetime(TIMESTAMP, false),
  try_to_timestamp: toDatetime(TIMESTAMP, true),
  date_format: scalar(2, ([x, format], context) => formatted(argument(x, TIMESTAMP, context), format, context)),
  unix_timestamp: unixTimestamp(0),
  to_unix_timestamp: unixTimestamp(1),
  from_unixtime: scalar([1, 2], ([seconds, format = USUAL_PATTERN], context) => ({
    ...formatted(coerce(argument(seconds, LONG, context), TIMESTAMP, context), format, context),
    nullable: true,
    name: callName(context.name, [seconds, format]),
  })),
  unix_seconds: sinceEpoch("second", 1_000_000),
  unix_millis: sinceEpoch("millisecond", 1000),
  unix_micros: sinceEpoch("microsecond", 1),
  unix_date: fixed([DATE], INT, ([date]) => `${date} - DATE '1970-01-01'`),
  date_from_unix_date: fixed([INT], DATE, ([days]) => `DATE '1970-01-01' + ${days}`),
  timestamp_seconds: scalar(1, ([input], context) => {
    const x = numeric(input, context);
    return { ...cast(x, TIMESTAMP, context, isFloating(x.type) || isText(input.type)), name: undefined };
  }),
  timestamp_millis: fromEpoch(1000),
  timestamp_micros: fromEpoch(1),
  from_utc_timestamp: inZone(toLocal),
  to_utc_timestamp: inZone(fromLocal),
  make_date: fixed([INT, INT, INT], DATE, ([year, month, day]) =>
    unlessNull(
      [year, month, day],
      when(validDate(year, month, day), `make_date(${year}, ${month}, ${day})`, outOfBounds([year, month, day])),
    ),
  ),
  make_timestamp: makeTimestamp,
};
