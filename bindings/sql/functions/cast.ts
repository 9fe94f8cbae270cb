// CAST and TRY_CAST, by the rules of Spark's ANSI mode.
import { type DataType, type DecimalType, isNumeric } from "../../frame/data-type.js";
import { sameType, sqlTypeName } from "../type-names.js";
import type { FunctionContext, Typed } from "./definition.js";
import { typeMismatch, unsupported } from "./errors.js";
import { decimalFromNumber, fromText } from "./from-text.js";
import { constant, foldCast } from "./literal.js";
import { as, each, fieldAt, mayRaise, raise, share, structFrom, tryAs, unlessNull, when } from "./sql-text.js";
import { epochSeconds, fromLocal, sessionZone, toLocal } from "./time-zone.js";
import { toText } from "./to-text.js";
import { DOUBLE, LONG, asDecimal, bitsOf, decimal, holds, isDatetime, isFloating } from "./types.js";
import { isIntegral, isNested, isText, listOf, mapOf, structOf } from "./types.js";

export { compileLiteral } from "./literal.js";

export const UNIT_MICROS: Readonly<Record<string, bigint>> = {
  DAY: 86_400_000_000n,
  HOUR: 3_600_000_000n,
  MINUTE: 60_000_000n,
  SECOND: 1_000_000n,
};

const OUT_OF_RANGE: string = "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION";

function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || isText(to)) return true;
  if (from.kind === "list" && to.kind === "list") return canCast(from.element, to.element);
  if (from.kind === "map" && to.kind === "map") return canCast(from.key, to.key) && canCast(from.value, to.value);
  if (from.kind === "struct" && to.kind === "struct") {
    const { fields } = to;
    return from.fields.length === fields.length && from.fields.every(({ type }, at) => canCast(type, fields[at]!.type));
  }
  if (from.kind === to.kind) return true;
  if (isText(from)) return !isNested(to) && to.kind !== "null";
  if (isNumeric(from)) return isNumeric(to) || to.kind === "boolean" || to.kind === "timestamp";
  if (isNumeric(to)) return from.kind === "boolean" || from.kind === "timestamp";
  return isDatetime(from) && isDatetime(to);
}

/** Whether Spark declares the result nullable even for an input that is not. */
export function castMayGiveNull(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || sameType(from, to) || isText(to)) return false;
  if (isText(from)) return to.kind !== "binary";
  if (to.kind === "decimal") return !alwaysFits(from, to);
  if (from.kind === "timestamp") return isIntegral(to) && to.kind !== "int64";
  if (to.kind === "timestamp") return isFloating(from);
  return isIntegral(to) && (isFloating(from) || from.kind === "decimal");
}

function alwaysFits(from: DataType, to: DecimalType): boolean {
  if (isFloating(from) || from.kind === "timestamp") return false;
  const source = asDecimal(from);
  return holds(to, source) || to.precision - to.scale > source.precision - source.scale;
}

/** Spark's up-casts, which `try_cast` leaves as nullable as they were. */
function losesNothing(from: DataType, to: DataType): boolean {
  if (from.kind === "list" && to.kind === "list") return losesNothing(from.element, to.element);
  if (from.kind === "map" && to.kind === "map")
    return losesNothing(from.key, to.key) && losesNothing(from.value, to.value);
  if (from.kind === "struct" && to.kind === "struct")
    return from.fields.every(({ type }, at) => losesNothing(type, to.fields[at]!.type));
  if (sameType(from, to) || (isText(to) && !isNested(from)) || (isText(from) && to.kind === "binary")) return true;
  if (from.kind === "decimal" && isIntegral(to))
    return holds(asDecimal(to), from) && from.precision < asDecimal(to).precision;
  if (to.kind === "decimal") return (isIntegral(from) || from.kind === "decimal") && holds(to, asDecimal(from));
  const ladder = ["int8", "int16", "int32", "int64", "float32", "float64"];
  if (ladder.includes(from.kind) && ladder.indexOf(to.kind) > ladder.indexOf(from.kind)) return true;
  return ["date timestamp", "timestamp int64", "int64 timestamp"].includes(`${from.kind} ${to.kind}`);
}

interface Conversion {
  readonly context: FunctionContext;
  readonly from: DataType;
  readonly to: DataType;
  readonly lenient: boolean;
}

/** `attempt` is null for a value that does not convert. That is an error unless the cast is lenient. */
function checked(conversion: Conversion, sql: string, errorClass: string, attempt: (value: string) => string): string {
  const { context, from, to, lenient } = conversion;
  if (lenient) return share(context, [sql], attempt);
  const message = `The value '{}' of the type ${sqlTypeName(from)} cannot be cast to ${sqlTypeName(to)}. Use try_cast to get NULL instead.`;
  return share(context, [sql], (value) => `coalesce(${attempt(value)}, ${raise(errorClass, message, value)})`);
}

function toIntegral(conversion: Conversion, sql: string): string {
  const { from, to } = conversion;
  if (from.kind === "boolean" || (isIntegral(from) && bitsOf(from) <= bitsOf(to))) return as(sql, to);
  return checked(conversion, sql, "CAST_OVERFLOW", (x) => {
    if (from.kind === "timestamp") return tryAs(epochSeconds(x), to);
    if (isIntegral(from)) return tryAs(x, to);
    const whole = tryAs(`trunc(${x})`, to);
    // The largest BIGINT rounds to 2^63 as a double, and Spark lets that through.
    return isFloating(from) && to.kind === "int64"
      ? when(`${x} = 9223372036854775808e0`, "9223372036854775807", whole)
      : whole;
  });
}

function toDecimal(conversion: Conversion, sql: string, to: DecimalType): string {
  const { context, from } = conversion;
  if (alwaysFits(from, to)) return as(sql, to);

  if (!isFloating(from) && from.kind !== "timestamp")
    return checked(conversion, sql, OUT_OF_RANGE, (x) => tryAs(x, to));
  // Spark rounds the shortest decimal spelling, not the binary value: 1.005 gives 1.01.
  const finite = share(context, [convert({ ...conversion, to: DOUBLE }, sql)], (x) => when(`isfinite(${x})`, x));
  return checked(conversion, finite, OUT_OF_RANGE, (x) => decimalFromNumber(as(x, "VARCHAR"), to));
}

function toFloating(conversion: Conversion, sql: string): string {
  const { context, from, to } = conversion;
  if (from.kind === "timestamp") return as(`epoch_us(${sql}) / 1e6`, to);
  // DuckDB's division by a power of ten is rounded correctly only while both numbers are exact.
  if (from.kind === "decimal" && from.precision > (to.kind === "float32" ? 7 : 15)) return as(as(sql, "VARCHAR"), to);
  if (from.kind !== "float64") return as(sql, to);
  return share(context, [sql], (x) => `coalesce(${tryAs(x, to)}, ${as(`${x} * 1e308`, to)})`);
}

function toTimestamp(conversion: Conversion, sql: string): string {
  const { context, from } = conversion;
  if (from.kind === "date") return fromLocal(context, as(sql, "TIMESTAMP"));
  const wide = from.kind === "decimal" ? decimal(38, from.scale) : isFloating(from) ? DOUBLE : "HUGEINT";
  const errorClass = isFloating(from) ? "CAST_INVALID_INPUT" : "CAST_OVERFLOW";
  return checked(
    conversion,
    sql,
    errorClass,
    (x) => `make_timestamp(${tryAs(`trunc(${as(x, wide)} * 1000000)`, LONG)})`,
  );
}

function parse(conversion: Conversion, sql: string): string {
  const { context, to, lenient } = conversion;
  return checked(conversion, sql, "CAST_INVALID_INPUT", (text) => {
    const value = fromText(context, text, to);
    if (lenient || to.kind !== "decimal") return value;
    const tooLarge = raise(OUT_OF_RANGE, `The value '{}' does not fit in ${sqlTypeName(to)}.`, text);
    return `coalesce(${value}, ${when(`isfinite(${tryAs(text, DOUBLE)})`, tooLarge)})`;
  });
}

function convert(conversion: Conversion, sql: string): string {
  const { context, from, to } = conversion;
  const inner = (value: string, source: DataType, target: DataType): string =>
    convert({ ...conversion, from: source, to: target }, value);
  if (sameType(from, to)) return sql;
  if (from.kind === "null") return as(mayRaise(sql) ? sql : "NULL", to);
  if (isText(to)) return toText(context, sql, from);
  if (from.kind === "list" && to.kind === "list") {
    return as(
      each(context, sql, (item) => inner(item, from.element, to.element)),
      to,
    );
  }
  if (from.kind === "map" && to.kind === "map") {
    const entries = each(context, `map_entries(${sql})`, (entry) => {
      return `row(${inner(fieldAt(entry, 0), from.key, to.key)}, ${inner(fieldAt(entry, 1), from.value, to.value)})`;
    });
    return as(`map_from_entries(${entries})`, to);
  }
  if (from.kind === "struct" && to.kind === "struct") {
    return share(context, [sql], (struct) => {
      const values = from.fields.map(({ type }, at) => inner(fieldAt(struct, at), type, to.fields[at]!.type));
      return unlessNull([struct], structFrom(values, to));
    });
  }
  if (to.kind === "binary") return `encode(${sql})`;
  if (isText(from)) return parse(conversion, sql);
  if (isIntegral(to)) return toIntegral(conversion, sql);
  if (isFloating(to)) return toFloating(conversion, sql);
  if (to.kind === "decimal") return toDecimal(conversion, sql, to);
  if (to.kind === "timestamp") return toTimestamp(conversion, sql);
  return to.kind === "date" ? as(toLocal(context, sql), to) : `(${sql} <> 0)`;
}

function allNullable(type: DataType): DataType {
  if (type.kind === "list") return listOf(allNullable(type.element), true);
  if (type.kind === "map") return mapOf(allNullable(type.key), allNullable(type.value), true);
  if (type.kind !== "struct") return type;
  return structOf(type.fields.map((field) => ({ ...field, type: allNullable(field.type), nullable: true })));
}

/** An interval as a count of its last unit. */
function intervalCount(input: Typed, type: DataType, context: FunctionContext): Typed {
  const unit = input.intervalUnit;
  if (unit === undefined || !isIntegral(type))
    throw unsupported(context, `a cast of an INTERVAL to ${sqlTypeName(type)}`);
  const count =
    input.interval === "dayTime"
      ? `(epoch_us(${input.sql}) // ${UNIT_MICROS[unit]})`
      : share(context, [input.sql], (x) => (unit === "YEAR" ? `year(${x})` : `(year(${x}) * 12 + month(${x}))`));
  return { sql: count, type: LONG, nullable: input.nullable, name: input.name };
}

/** `CAST`, or `TRY_CAST` if lenient, under the name `CAST(a AS INT)`. */
export function cast(given: Typed, target: DataType, context: FunctionContext, lenient: boolean = false): Typed {
  const input = given.interval ? intervalCount(given, target, context) : given;
  const from = input.type;
  const type = lenient ? allNullable(target) : target;
  const name = isNested(type) ? input.name : `${lenient ? "TRY_CAST" : "CAST"}(${input.name} AS ${sqlTypeName(type)})`;
  if (!canCast(from, type)) {
    const wanted = `a value that can be cast to ${sqlTypeName(type)}`;
    throw typeMismatch(context, "CAST_WITHOUT_SUGGESTION", wanted, `"${input.name}" of type ${sqlTypeName(from)}`);
  }
  const nullable = input.nullable || (lenient ? !losesNothing(from, type) : castMayGiveNull(from, type));
  if (sameType(from, type)) return { sql: input.sql, type, nullable, name, constant: input.constant };
  const folded = input.constant && foldCast(input.constant.value, from, type, sessionZone(context) === 0);
  if (folded !== undefined) return { ...constant(type, folded), nullable, name };
  return { sql: convert({ context, from, to: type, lenient }, input.sql), type, nullable, name };
}
