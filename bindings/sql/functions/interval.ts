// Interval literals, and arithmetic on dates, timestamps and intervals.
import { isNumeric } from "../../frame/data-type.js";
import { UNIT_MICROS } from "./cast.js";
import { argument, coerce, literalValue } from "./coercion.js";
import { type Definitions, MANY, anyNullable, compute, scalar, withDefaults } from "./define.js";
import type { FunctionContext, Result, Typed } from "./definition.js";
import { differingTypes, invalid, unsupported } from "./errors.js";
import { constant } from "./literal.js";
import { as, share } from "./sql-text.js";
import { fromLocal, sessionZone, toLocal } from "./time-zone.js";
import { DATE, DOUBLE, INT, LONG, TIMESTAMP, bitsOf, decimal, isDatetime, isIntegral, isText } from "./types.js";

const UNITS: readonly string[] = ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"];

/** Each unit that may be written: the field it belongs to, and its size in months or microseconds. */
export const TIME_UNITS: ReadonlyMap<string, readonly [field: string, size: bigint]> = new Map([
  ["YEAR", ["YEAR", 12n]],
  ["MONTH", ["MONTH", 1n]],
  ["WEEK", ["DAY", 7n * UNIT_MICROS.DAY!]],
  ...Object.entries(UNIT_MICROS).map(([unit, size]) => [unit, [unit, size]] as const),
  ["MILLISECOND", ["SECOND", 1000n]],
  ["MICROSECOND", ["SECOND", 1n]],
]);

type Amount = readonly [count: string, unit: string];

function interval(sql: string, kind: Typed["interval"], unit: string | undefined, nullable: boolean): Result {
  return { sql, type: LONG, nullable, interval: kind, intervalUnit: unit };
}

/** '1 02:03' DAY TO MINUTE as one amount for each field. */
function spanAmounts(text: string, span: string): Amount[] {
  const [first, last] = span.split(" TO ");
  const fields = UNITS.slice(UNITS.indexOf(first!), UNITS.indexOf(last!) + 1);
  const sign = text.trim().startsWith("-") ? "-" : "";
  const counts = text.trim().replace(/^[+-]/, "").split(/[- :]/);
  if (counts.length !== fields.length) return [[text, span]];
  return fields.map((field, at) => [sign + counts[at]!, field]);
}

function intervalName(total: bigint, fields: readonly string[]): string {
  let rest = total < 0n ? -total : total;
  const parts = fields.map((field, at) => {
    const size = TIME_UNITS.get(field)![1];
    const count = String(rest / size).padStart(UNITS.indexOf(field) > 2 ? 2 : 1, "0");
    rest %= size;
    return (at === 0 ? "" : field === "MONTH" ? "-" : field === "HOUR" ? " " : ":") + count;
  });
  const fraction = rest === 0n ? "" : `.${String(rest).padStart(6, "0").replace(/0+$/, "")}`;
  const span = fields.length > 1 ? `${fields[0]} TO ${fields.at(-1)}` : fields[0];
  return `INTERVAL '${total < 0n ? "-" : ""}${parts.join("")}${fraction}' ${span}`;
}

function intervalLiteral(args: readonly Typed[], context: FunctionContext): Result {
  const given = args.map((arg) => literalValue(arg, "an amount", context) ?? "");
  const words =
    given.length === 1
      ? given[0]!
          .trim()
          .replace(/^interval\s+/i, "")
          .split(/\s+/)
      : given;
  const malformed = (): Error =>
    invalid(context, "INVALID_INTERVAL_FORMAT", "amounts such as 1 DAY 2 HOURS", `"${given.join(" ")}"`);
  const amounts = words.flatMap((count, at): Amount[] => {
    if (at % 2 === 1) return [];
    const unit = (words[at + 1] ?? "").toUpperCase();
    return unit.includes(" TO ") ? spanAmounts(count, unit) : [[count.trim(), unit.replace(/S$/, "")]];
  });
  let total = 0n;
  const used = amounts.map(([count, unit]) => {
    const [field, size] = TIME_UNITS.get(unit) ?? [];
    const [, sign, whole, fraction = ""] = /^([+-]?)(\d+)(?:\.(\d{1,9}))?$/.exec(count) ?? [];
    if (size === undefined || whole === undefined || (fraction && unit !== "SECOND")) throw malformed();
    total += (sign === "-" ? -1n : 1n) * (BigInt(whole) * size + BigInt(fraction.padEnd(6, "0").slice(0, 6)));
    return UNITS.indexOf(field!);
  });
  const fields = UNITS.slice(Math.min(...used), Math.max(...used) + 1);
  const months = Math.min(...used) < 2;
  if (months && Math.max(...used) >= 2) {
    const wanted = "either years and months, or days and times";
    throw invalid(context, "INVALID_INTERVAL_FORMAT", wanted, `both in "${given.join(" ")}"`);
  }
  const sql = months ? `to_months(${total})` : `to_microseconds(${total})`;
  return {
    ...interval(sql, months ? "yearMonth" : "dayTime", fields.at(-1), false),
    name: intervalName(total, fields),
  };
}

/** Months and whole days move the wall clock; what is left of a day is elapsed time. */
export function shiftInstant(
  context: FunctionContext,
  instant: string,
  amount: string,
  kind: Typed["interval"],
): string {
  if (sessionZone(context) === 0) return `(${instant} + ${amount})`;
  return share(context, [amount], (x) => {
    const time =
      kind === "dayTime"
        ? `to_microseconds(epoch_us(${x}) % ${UNIT_MICROS.DAY})`
        : `(to_hours(hour(${x})) + to_minutes(minute(${x})) + to_microseconds(microsecond(${x})))`;
    return `(${fromLocal(context, `(${toLocal(context, instant)} + (${x} - ${time}))`)} + ${time})`;
  });
}

function shifted(operator: string, start: Typed, amount: Typed, context: FunctionContext): Result {
  const signed = operator === "-" ? `(- ${amount.sql})` : amount.sql;
  const nullable = anyNullable([start, amount]);
  const name = `${start.name} ${operator} ${amount.name}`;
  if (start.type.kind === "date" && (amount.interval !== "dayTime" || amount.intervalUnit === "DAY")) {
    const days = `extractansiintervaldays(${amount.name})`;
    const shown =
      amount.interval === "dayTime" ? `date_add(${start.name}, ${operator === "-" ? `(- ${days})` : days})` : name;
    return { sql: as(`${start.sql} + ${signed}`, DATE), type: DATE, nullable, name: shown };
  }
  const instant = argument(start, TIMESTAMP, context);
  const sql = shiftInstant(context, instant.sql, signed, amount.interval);
  const result = { sql, type: TIMESTAMP, nullable: nullable || instant.nullable, name };
  return isText(start.type) ? coerce(result, start.type, context) : result;
}

function scaled(operator: string, amount: Typed, factor: Typed, context: FunctionContext): Result {
  const exact = operator === "*" && isIntegral(factor.type);
  if (!exact && amount.interval !== "dayTime") throw unsupported(context, "a fraction of an INTERVAL of months");
  const micros = `round(epoch_us(${amount.sql}) ${operator} ${coerce(factor, DOUBLE, context).sql})`;
  const sql = exact ? `(${amount.sql} * ${factor.sql})` : `to_microseconds(${as(micros, LONG)})`;
  const unit = amount.intervalUnit && (amount.interval === "dayTime" ? "SECOND" : "MONTH");
  const name = `(${amount.name} ${operator} ${factor.name})`;
  return { ...interval(sql, amount.interval, unit, anyNullable([amount, factor])), name };
}

function difference(a: Typed, b: Typed, context: FunctionContext): Result {
  const days = a.type.kind !== "timestamp" && b.type.kind !== "timestamp";
  const inputs = [a, b].map((input) => argument(input, days ? DATE : TIMESTAMP, context));
  const [end, start] = inputs.map(({ sql }) => `epoch_us(${days ? sql : toLocal(context, sql)})`);
  return interval(`to_microseconds(${end} - ${start})`, "dayTime", days ? "DAY" : "SECOND", anyNullable(inputs));
}

/** An operator of which one side at least is a date, a timestamp or an interval. */
export function datetimeArithmetic(operator: string, a: Typed, b: Typed, context: FunctionContext): Result {
  const additive = operator === "+" || operator === "-";
  const isPoint = (x: Typed): boolean => isDatetime(x.type) || isText(x.type);
  const isCount = (x: Typed): boolean =>
    !x.interval && (x.type.kind === "null" || (isIntegral(x.type) && bitsOf(x.type) < 64));
  if (a.interval && b.interval) {
    if (!additive || a.interval !== b.interval) throw unsupported(context, `${a.name} ${operator} ${b.name}`);
    const unit = UNITS.findLast((field) => field === a.intervalUnit || field === b.intervalUnit);
    return interval(`(${a.sql} ${operator} ${b.sql})`, a.interval, unit, anyNullable([a, b]));
  }
  if (operator === "+" && isDatetime(a.type) && b.type.kind === "null") {
    return shifted(
      operator,
      a,
      { ...interval(as("NULL", "INTERVAL"), "dayTime", "SECOND", true), name: b.name },
      context,
    );
  }
  if (additive && b.interval && isPoint(a)) return shifted(operator, a, b, context);
  if (operator === "+" && a.interval && isPoint(b)) return shifted(operator, b, a, context);
  if ((operator === "*" || operator === "/") && a.interval && isNumeric(b.type)) return scaled(operator, a, b, context);
  if (operator === "*" && b.interval && isNumeric(a.type)) return scaled(operator, b, a, context);
  const isStart = isPoint(b) || (b.type.kind === "null" && a.type.kind === "timestamp");
  if (operator === "-" && isPoint(a) && isStart) return difference(a, b, context);
  const [date, days] = operator === "+" && b.type.kind === "date" ? [b, a] : [a, b];
  if (!additive || date.type.kind !== "date" || !isCount(days))
    throw differingTypes(context, "BINARY_OP_DIFF_TYPES", [a, b]);
  const name = `${operator === "+" ? "date_add" : "date_sub"}(${date.name}, ${days.name})`;
  return { ...compute(context, [date, days], DATE, ([x, n]) => `${x} ${operator} ${as(n, INT)}`), name };
}

/** A constructor that takes a count of each unit, all optional. */
function maker(kind: Typed["interval"], units: readonly string[]): ReturnType<typeof scalar> {
  const types = units.map((unit) => (unit === "SECOND" ? decimal(18, 6) : INT));
  const zeros = types.map((type) => constant(type, type === INT ? 0 : "0.000000"));
  return scalar([0, units.length], (args, context) => {
    const inputs = withDefaults(args, units.length, zeros).map((arg, at) => argument(arg, types[at]!, context));
    const terms = units.map((unit, at) => {
      const { sql } = inputs[at]!;
      const calendar = UNITS.indexOf(unit) < (kind === "dayTime" ? 2 : 3);
      if (calendar) return `to_${unit.toLowerCase()}s(${sql})`;
      return `to_microseconds(${as(`${as(sql, decimal(38, 6))} * ${UNIT_MICROS[unit]}`, LONG)})`;
    });
    const name = `${context.name}(${inputs.map((input) => input.name).join(", ")})`;
    const unit = kind === "calendar" ? undefined : units.at(-1);
    return { ...interval(`(${terms.join(" + ")})`, kind, unit, anyNullable(inputs)), name };
  });
}

export const intervalFunctions: Definitions = {
  interval: scalar([1, MANY], intervalLiteral),
  make_interval: maker("calendar", ["YEAR", "MONTH", "WEEK", "DAY", "HOUR", "MINUTE", "SECOND"]),
  make_dt_interval: maker("dayTime", ["DAY", "HOUR", "MINUTE", "SECOND"]),
  make_ym_interval: maker("yearMonth", ["YEAR", "MONTH"]),
};
