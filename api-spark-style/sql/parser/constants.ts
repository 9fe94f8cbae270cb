// Numbers, dates and intervals as Spark SQL writes them.
import { atInstant, isTimeZone } from "../../../bindings/sql/clock.js";
import { unsupported } from "../../../bindings/sql/errors.js";
import { call, type Expression, type Literal, literal } from "../../../bindings/sql/expression.js";
import type { Tokens } from "./tokens.js";

const INTEGER_KINDS = { Y: ["int8", 8], S: ["int16", 16], "": ["int32", 32], L: ["int64", 64] } as const;
const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;
const DATE_TIME =
  /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](?:(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*(\S*))?)?)?)?)?)?$/;

function decimal(sign: string, whole: string, fraction: string, exponent: number, tokens: Tokens): Literal {
  const scale = Math.max(fraction.length - exponent, 0);
  const zeros = "0".repeat(Math.min(Math.max(exponent - fraction.length, 0), 39));
  const digits = (whole + fraction + zeros).replace(/^0+(?=.)/, "");
  const precision = Math.max(digits.length, scale);
  if (precision > 38) throw tokens.error("a decimal has at most 38 digits", "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION");
  const padded = digits.padStart(scale + 1, "0");
  const text = scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
  return { kind: "literal", type: { kind: "decimal", precision, scale }, value: (digits === "0" ? "" : sign) + text };
}

/** Reads a number token. `1.5` is a decimal, `1e3` a double, and `1` the narrowest of int, bigint and decimal. */
export function readNumber(tokens: Tokens, sign: "" | "-"): Literal {
  const { text } = tokens.next();
  const [, whole = "", fraction, exponent, suffix = ""] = /^(\d*)(?:\.(\d*))?(?:E([+-]?\d+))?(\w*)$/.exec(
    text.toUpperCase(),
  )!;
  const outOfRange = (): Error =>
    tokens.error(`${sign}${text} is out of its type's range`, "INVALID_NUMERIC_LITERAL_RANGE");
  if (suffix === "D" || suffix === "F" || (suffix === "" && exponent !== undefined)) {
    const value = suffix === "F" ? Math.fround(parseFloat(sign + text)) : parseFloat(sign + text);
    if (!Number.isFinite(value)) throw outOfRange();
    return literal(suffix === "F" ? "float32" : "float64", value);
  }
  if (suffix === "BD" || (suffix === "" && fraction !== undefined))
    return decimal(sign, whole, fraction ?? "", Number(exponent ?? 0), tokens);
  if (fraction !== undefined || exponent !== undefined) throw tokens.error(`${text} is not a number`);
  const value = BigInt(sign + whole);
  for (const candidate of suffix === "" ? (["", "L"] as const) : [suffix as keyof typeof INTEGER_KINDS]) {
    const [kind, bits] = INTEGER_KINDS[candidate];
    if (BigInt.asIntN(bits, value) === value) return literal(kind, bits === 64 ? value : Number(value));
  }
  if (suffix !== "") throw outOfRange();
  return decimal(sign, whole, "", 0, tokens);
}

function dateTime(text: string, kind: "date" | "timestamp"): Literal | undefined {
  const match = DATE_TIME.exec(text.trim() === "epoch" ? "1970-01-01 00:00:00Z" : text.trim());
  if (!match) return undefined;
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = "", zone] = match;
  const date = new Date(0);
  const midnight = date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1) return undefined;
  if (kind === "date") return literal("date", midnight / 86_400_000);
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59 || (zone && !isTimeZone(zone))) return undefined;
  const seconds = midnight / 1000 + Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const clock = literal("timestamp", BigInt(seconds) * 1_000_000n + BigInt(fraction.padEnd(6, "0").slice(0, 6)));
  return zone ? atInstant(clock, zone) : { ...clock, local: true };
}

/** `DATE '2020-01-31'`, `TIMESTAMP '...'` or `X'1F'`, if one comes next. */
export function readTypedLiteral(tokens: Tokens): Literal | undefined {
  const { key } = tokens.peek();
  const { kind, text } = tokens.peek(1);
  if (kind !== "string") return undefined;
  if (key === "TIMESTAMP_NTZ" || key === "TIME") throw unsupported(`The type ${key}`);
  if (!["DATE", "TIMESTAMP", "TIMESTAMP_LTZ", "X"].includes(key)) return undefined;
  const bytes = (): Literal | undefined =>
    /^[\da-f]*$/i.test(text)
      ? literal("binary", Uint8Array.from(Buffer.from(text.length % 2 ? `0${text}` : text, "hex")))
      : undefined;
  const value = key === "X" ? bytes() : dateTime(text, key === "DATE" ? "date" : "timestamp");
  if (!value) throw tokens.error(`${key} '${text}' is not a valid constant`, "INVALID_TYPED_LITERAL");
  tokens.position += 2;
  return value;
}

/** `INTERVAL 1 DAY 2 HOURS`, `INTERVAL '1-2' YEAR TO MONTH` or `INTERVAL '1 day'`, if one comes next. */
export function readInterval(tokens: Tokens): Expression | undefined {
  const start = tokens.position;
  if (!tokens.accept("INTERVAL")) return undefined;
  const parts: string[] = [];
  for (;;) {
    const signs = tokens.at("-") || tokens.at("+") ? 1 : 0;
    if (!["number", "string"].includes(tokens.peek(signs).kind) || !UNIT.test(tokens.peek(signs + 1).key)) break;
    const negative = tokens.acceptAny("-", "+") === "-";
    const amount = tokens.next().text;
    const unit = tokens.next().key;
    const signed = !negative ? amount : amount.startsWith("-") ? amount.slice(1) : `-${amount}`;
    parts.push(signed, tokens.accept("TO") ? `${unit} TO ${tokens.name().toUpperCase()}` : unit);
  }
  if (parts.length === 0 && tokens.peek().kind === "string") parts.push(tokens.next().text);
  if (parts.length > 0) return call("interval", ...parts.map((part) => literal("string", part)));
  tokens.position = start;
  return undefined;
}
