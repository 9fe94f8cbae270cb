// Dates and timestamps. Patterns are Spark's, and wall clocks those of the session's time zone.
import { type Column, type ColumnOrName } from "../sql/column.js";
import { type ColumnOrNumber, constant, invoke } from "./invoke.js";

/**
 * The date on which the query began.
 * @example functions.current_date()
 */
export function current_date(): Column {
  return invoke("current_date");
}

/**
 * The same as `current_date`.
 * @example functions.curdate()
 */
export function curdate(): Column {
  return invoke("curdate");
}

/**
 * The time at which the query began.
 * @example functions.current_timestamp()
 */
export function current_timestamp(): Column {
  return invoke("current_timestamp");
}

/**
 * The same as `current_timestamp`.
 * @example functions.now()
 */
export function now(): Column {
  return invoke("now");
}

/**
 * The session's time zone.
 * @example functions.current_timezone()
 */
export function current_timezone(): Column {
  return invoke("current_timezone");
}

/**
 * The year.
 * @example functions.year("d")
 */
export function year(col: ColumnOrName): Column {
  return invoke("year", col);
}

/**
 * The quarter, from 1 to 4.
 * @example functions.quarter("d")
 */
export function quarter(col: ColumnOrName): Column {
  return invoke("quarter", col);
}

/**
 * The month, from 1 to 12.
 * @example functions.month("d")
 */
export function month(col: ColumnOrName): Column {
  return invoke("month", col);
}

/**
 * The ISO week, from 1 to 53.
 * @example functions.weekofyear("d")
 */
export function weekofyear(col: ColumnOrName): Column {
  return invoke("weekofyear", col);
}

/**
 * The day of the year, from 1.
 * @example functions.dayofyear("d")
 */
export function dayofyear(col: ColumnOrName): Column {
  return invoke("dayofyear", col);
}

/**
 * The day of the month, from 1.
 * @example functions.dayofmonth("d")
 */
export function dayofmonth(col: ColumnOrName): Column {
  return invoke("dayofmonth", col);
}

/**
 * The same as `dayofmonth`.
 * @example functions.day("t")
 */
export function day(col: ColumnOrName): Column {
  return invoke("day", col);
}

/**
 * The day of the week, from 1 for Sunday.
 * @example functions.dayofweek("d")
 */
export function dayofweek(col: ColumnOrName): Column {
  return invoke("dayofweek", col);
}

/**
 * The day of the week, from 0 for Monday.
 * @example functions.weekday("d")
 */
export function weekday(col: ColumnOrName): Column {
  return invoke("weekday", col);
}

/**
 * The day of the week in three letters.
 * @example functions.dayname("d")
 */
export function dayname(col: ColumnOrName): Column {
  return invoke("dayname", col);
}

/**
 * The month in three letters.
 * @example functions.monthname("d")
 */
export function monthname(col: ColumnOrName): Column {
  return invoke("monthname", col);
}

/**
 * The hour, from 0 to 23.
 * @example functions.hour("t")
 */
export function hour(col: ColumnOrName): Column {
  return invoke("hour", col);
}

/**
 * The minute.
 * @example functions.minute("t")
 */
export function minute(col: ColumnOrName): Column {
  return invoke("minute", col);
}

/**
 * The whole second.
 * @example functions.second("t")
 */
export function second(col: ColumnOrName): Column {
  return invoke("second", col);
}

/**
 * A field that `lit` names, such as YEAR, DOW or SECOND.
 * @example functions.extract(functions.lit("YEAR"), "t")
 */
export function extract(field: ColumnOrName, source: ColumnOrName): Column {
  return invoke("extract", field, source);
}

/**
 * The same as `extract`.
 * @example functions.date_part(functions.lit("DOY"), "d")
 */
export function date_part(field: ColumnOrName, source: ColumnOrName): Column {
  return invoke("date_part", field, source);
}

/**
 * The same as `extract`.
 * @example functions.datepart(functions.lit("S"), "t")
 */
export function datepart(field: ColumnOrName, source: ColumnOrName): Column {
  return invoke("datepart", field, source);
}

/**
 * The date some days later.
 * @example functions.date_add("d", 1)
 */
export function date_add(start: ColumnOrName, days: ColumnOrNumber): Column {
  return invoke("date_add", start, days);
}

/**
 * The same as `date_add`.
 * @example functions.dateadd("d", "i")
 */
export function dateadd(start: ColumnOrName, days: ColumnOrNumber): Column {
  return invoke("dateadd", start, days);
}

/**
 * The date some days earlier.
 * @example functions.date_sub("d", 1)
 */
export function date_sub(start: ColumnOrName, days: ColumnOrNumber): Column {
  return invoke("date_sub", start, days);
}

/**
 * The days from `start` to `end`.
 * @example functions.datediff("t", "d")
 */
export function datediff(end: ColumnOrName, start: ColumnOrName): Column {
  return invoke("datediff", end, start);
}

/**
 * The same as `datediff`.
 * @example functions.date_diff("d", "t")
 */
export function date_diff(end: ColumnOrName, start: ColumnOrName): Column {
  return invoke("date_diff", end, start);
}

/**
 * The date some months later, or the last day of that month if it is shorter.
 * @example functions.add_months("d", 1)
 */
export function add_months(start: ColumnOrName, months: ColumnOrNumber): Column {
  return invoke("add_months", start, months);
}

/**
 * The months from `start` to `end`, to 8 decimal places unless `roundOff` is false.
 * @example functions.months_between("t", "d")
 */
export function months_between(end: ColumnOrName, start: ColumnOrName, roundOff?: boolean): Column {
  return invoke("months_between", end, start, constant(roundOff));
}

/**
 * The last day of the date's month.
 * @example functions.last_day("d")
 */
export function last_day(col: ColumnOrName): Column {
  return invoke("last_day", col);
}

/**
 * The first later date that falls on a day of the week.
 * @example functions.next_day("d", "Mon")
 */
export function next_day(col: ColumnOrName, dayOfWeek: Column | string): Column {
  return invoke("next_day", col, constant(dayOfWeek));
}

/**
 * The first day of the date's year, quarter, month or week.
 * @example functions.trunc("d", "month")
 */
export function trunc(col: ColumnOrName, unit: Column | string): Column {
  return invoke("trunc", col, constant(unit));
}

/**
 * The start of the timestamp's year, quarter, month, week, day, hour, minute or second.
 * @example functions.date_trunc("hour", "t")
 */
export function date_trunc(unit: Column | string, col: ColumnOrName): Column {
  return invoke("date_trunc", constant(unit), col);
}

/**
 * The timestamp some units later, from YEAR to MICROSECOND.
 * @example functions.timestamp_add("HOUR", "i", "t")
 */
export function timestamp_add(unit: Column | string, count: ColumnOrNumber, col: ColumnOrName): Column {
  return invoke("timestampadd", constant(unit), count, col);
}

/**
 * The whole units from `start` to `end`.
 * @example functions.timestamp_diff("DAY", "d", "t")
 */
export function timestamp_diff(unit: Column | string, start: ColumnOrName, end: ColumnOrName): Column {
  return invoke("timestampdiff", constant(unit), start, end);
}

/**
 * A date or timestamp as text.
 * @example functions.date_format("t", "dd MMM yyyy HH:mm")
 */
export function date_format(col: ColumnOrName, pattern: Column | string): Column {
  return invoke("date_format", col, constant(pattern));
}

/**
 * Reads a date by a pattern, or as `cast` does. What does not fit is an error.
 * @example functions.to_date(functions.lit("31/01/2024"), "dd/MM/yyyy")
 */
export function to_date(col: ColumnOrName, pattern?: Column | string): Column {
  return invoke("to_date", col, constant(pattern));
}

/**
 * As `to_date`, but what does not fit is null.
 * @example functions.try_to_date("s", "dd/MM/yyyy")
 */
export function try_to_date(col: ColumnOrName, pattern?: Column | string): Column {
  return invoke("try_to_date", col, constant(pattern));
}

/**
 * Reads a timestamp by a pattern, or as `cast` does. What does not fit is an error.
 * @example functions.to_timestamp(functions.lit("2024-01-31 10:30:00"))
 */
export function to_timestamp(col: ColumnOrName, pattern?: Column | string): Column {
  return invoke("to_timestamp", col, constant(pattern));
}

/**
 * As `to_timestamp`, with the pattern given with `lit`; what does not fit is null.
 * @example functions.try_to_timestamp("s", functions.lit("yyyy"))
 */
export function try_to_timestamp(col: ColumnOrName, pattern?: ColumnOrName): Column {
  return invoke("try_to_timestamp", col, pattern);
}

/**
 * Seconds since 1970, by default of now. Text is read by `pattern` (default `yyyy-MM-dd HH:mm:ss`).
 * @example functions.unix_timestamp("t")
 */
export function unix_timestamp(col?: ColumnOrName, pattern?: Column | string): Column {
  return invoke("unix_timestamp", col, constant(pattern));
}

/**
 * As `unix_timestamp`, with the pattern given with `lit`.
 * @example functions.to_unix_timestamp(functions.lit("2024-01"), functions.lit("yyyy-MM"))
 */
export function to_unix_timestamp(col: ColumnOrName, pattern?: ColumnOrName): Column {
  return invoke("to_unix_timestamp", col, pattern);
}

/**
 * Seconds since 1970 as text, by default `yyyy-MM-dd HH:mm:ss`.
 * @example functions.from_unixtime("i")
 */
export function from_unixtime(seconds: ColumnOrName, pattern?: Column | string): Column {
  return invoke("from_unixtime", seconds, constant(pattern));
}

/**
 * A timestamp's seconds since 1970.
 * @example functions.unix_seconds("t")
 */
export function unix_seconds(col: ColumnOrName): Column {
  return invoke("unix_seconds", col);
}

/**
 * A timestamp's milliseconds since 1970.
 * @example functions.unix_millis("t")
 */
export function unix_millis(col: ColumnOrName): Column {
  return invoke("unix_millis", col);
}

/**
 * A timestamp's microseconds since 1970.
 * @example functions.unix_micros("t")
 */
export function unix_micros(col: ColumnOrName): Column {
  return invoke("unix_micros", col);
}

/**
 * A date's days since 1970.
 * @example functions.unix_date("d")
 */
export function unix_date(col: ColumnOrName): Column {
  return invoke("unix_date", col);
}

/**
 * The timestamp of some seconds since 1970.
 * @example functions.timestamp_seconds("i")
 */
export function timestamp_seconds(col: ColumnOrName): Column {
  return invoke("timestamp_seconds", col);
}

/**
 * The timestamp of some milliseconds since 1970.
 * @example functions.timestamp_millis("i")
 */
export function timestamp_millis(col: ColumnOrName): Column {
  return invoke("timestamp_millis", col);
}

/**
 * The timestamp of some microseconds since 1970.
 * @example functions.timestamp_micros(functions.col("i").multiply(1000))
 */
export function timestamp_micros(col: ColumnOrName): Column {
  return invoke("timestamp_micros", col);
}

/**
 * The date of some days since 1970.
 * @example functions.date_from_unix_date("i")
 */
export function date_from_unix_date(col: ColumnOrName): Column {
  return invoke("date_from_unix_date", col);
}

/**
 * Moves a time in UTC to a zone's wall clock.
 * @example functions.from_utc_timestamp("t", "Europe/Rome")
 */
export function from_utc_timestamp(col: ColumnOrName, zone: Column | string): Column {
  return invoke("from_utc_timestamp", col, constant(zone));
}

/**
 * Moves a zone's wall clock to UTC.
 * @example functions.to_utc_timestamp("t", "America/New_York")
 */
export function to_utc_timestamp(col: ColumnOrName, zone: Column | string): Column {
  return invoke("to_utc_timestamp", col, constant(zone));
}

/**
 * A date from its fields.
 * @example functions.make_date(functions.lit(2024), "id", functions.lit(29))
 */
export function make_date(year: ColumnOrNumber, month: ColumnOrNumber, day: ColumnOrNumber): Column {
  return invoke("make_date", year, month, day);
}

/**
 * A timestamp from its fields, in the zone that `lit` names or the session's.
 * @example functions.make_timestamp(functions.lit(2024), "id", "id", "id", "id", functions.lit(30.5))
 */
export function make_timestamp(
  year: ColumnOrNumber,
  month: ColumnOrNumber,
  day: ColumnOrNumber,
  hour: ColumnOrNumber,
  minute: ColumnOrNumber,
  second: ColumnOrNumber,
  zone?: ColumnOrName,
): Column {
  return invoke("make_timestamp", year, month, day, hour, minute, second, zone);
}

/**
 * An interval of days and time, to add to a date or timestamp. Each part defaults to 0.
 * @example functions.make_dt_interval("id", "i")
 */
export function make_dt_interval(
  days?: ColumnOrNumber,
  hours?: ColumnOrNumber,
  minutes?: ColumnOrNumber,
  seconds?: ColumnOrNumber,
): Column {
  return invoke("make_dt_interval", days, hours, minutes, seconds);
}

/**
 * An interval of years and months, to add to a date or timestamp. Each part defaults to 0.
 * @example functions.make_ym_interval("id", "i")
 */
export function make_ym_interval(years?: ColumnOrNumber, months?: ColumnOrNumber): Column {
  return invoke("make_ym_interval", years, months);
}

/**
 * An interval of any units, to add to a date or timestamp. Each part defaults to 0.
 * @example functions.make_interval("id", "i", "id")
 */
export function make_interval(
  years?: ColumnOrNumber,
  months?: ColumnOrNumber,
  weeks?: ColumnOrNumber,
  days?: ColumnOrNumber,
  hours?: ColumnOrNumber,
  minutes?: ColumnOrNumber,
  seconds?: ColumnOrNumber,
): Column {
  return invoke("make_interval", years, months, weeks, days, hours, minutes, seconds);
}
