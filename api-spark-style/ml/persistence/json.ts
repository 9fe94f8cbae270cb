// JSON as Spark reads and writes it, where 1 and 1.0 differ and a whole number has 64 bits.
import { javaNumber } from "../../../bindings/sql/functions/literal.js";
import { isRecord } from "../../../bindings/support/check.js";

export type JsonObject = Readonly<Record<string, unknown>>;

/** A number that must be spelt as a double. Spark spells the three that JSON lacks as strings. */
export class JsonDouble {
  constructor(readonly value: number) {}
}

export function jsonDoubles(values: ArrayLike<number>): JsonDouble[] {
  return Array.from(values, (value) => new JsonDouble(value));
}

const SPELT_OUT = new Map([
  ["NaN", NaN],
  ["Inf", Infinity],
  ["-Inf", -Infinity],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
]);

/** The number that a parsed value stands for. Anything else is given back as it is. */
export function asDouble(value: unknown): unknown {
  return typeof value === "bigint" ? Number(value) : (SPELT_OUT.get(value as string) ?? value);
}

/** One line. It takes bigints and {@link JsonDouble}s, and leaves out members that are `undefined`. */
export function toJson(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  if (value instanceof JsonDouble) {
    const text = javaNumber(value.value);
    return Number.isFinite(value.value) ? text : `"${text.replace("Infinity", "Inf")}"`;
  }
  if (Array.isArray(value)) return `[${value.map(toJson).join(",")}]`;
  if (!isRecord(value)) return JSON.stringify(value ?? null);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${toJson(member)}`).join(",")}}`;
}

/** Strings are matched so that they are passed over. */
const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;
const LONG = "\0long";

/** A whole number beyond 2^53 is a bigint. Python's bare NaN and Infinity become strings, for {@link asDouble}. */
export function parseJson(text: string): unknown {
  const marked = text.replace(TOKENS, (token) => {
    if (SPELT_OUT.has(token)) return `"${token}"`;
    const isLong = /^-?\d{16,19}$/.test(token) && !Number.isSafeInteger(Number(token));
    return isLong ? JSON.stringify({ [LONG]: token }) : token;
  });
  return JSON.parse(marked, (_, value: unknown) =>
    isRecord(value) && typeof value[LONG] === "string" ? BigInt(value[LONG]) : value,
  );
}
