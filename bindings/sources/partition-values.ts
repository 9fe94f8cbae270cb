// Hive's partition folders, NAME=VALUE: how values are escaped, and what type Spark infers for them.
import type { DataType } from "../frame/data-type.js";

const MISSING = "__HIVE_DEFAULT_PARTITION__";
// eslint-disable-next-line no-control-regex
const ESCAPED = /[\0-\x1f"#%'*/:=?\\\x7f{[\]^]/g;

function escape(text: string): string {
  return text.replace(ESCAPED, (letter) => `%${letter.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}

function unescape(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

export function partitionFolder(name: string, value: string | null): string {
  return `${escape(name)}=${value ? escape(value) : MISSING}`;
}

export interface PartitionValue {
  readonly name: string;
  readonly value: string | null;
}

/** `undefined` for a folder that is not a partition. */
export function parsePartitionFolder(folder: string): PartitionValue | undefined {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(folder) ?? [];
  if (name === undefined || value === undefined) return undefined;
  return { name: unescape(name), value: value === MISSING ? null : unescape(value) };
}

const JAVA_DOUBLE = /^\s*[+-]?(NaN|Infinity|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[dDfF]?)\s*$/;
const MOMENT = /^(\d{4}-\d\d-\d\d)( ([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d)?)?$/;

/** How many digits a whole number has, even one spelt 1e3; infinitely many for any other text. */
function digitsOf(text: string): number {
  const [, whole, fraction = "", exponent = "0"] = /^[+-]?(\d+)(?:\.(\d*))?(?:e\+?(\d+))?$/i.exec(text) ?? [];
  if (whole === undefined || fraction.length > Number(exponent)) return Infinity;
  return Math.max((whole + fraction).replace(/^0+/, "").length, 1) + Number(exponent) - fraction.length;
}

function kindOf(text: string): DataType["kind"] {
  if (digitsOf(text) <= 38) {
    if (!/^[+-]?\d+$/.test(text)) return "decimal";
    const value = BigInt(text);
    return BigInt.asIntN(32, value) === value ? "int32" : BigInt.asIntN(64, value) === value ? "int64" : "decimal";
  }
  if (JAVA_DOUBLE.test(text)) return "float64";
  const [, day, time] = MOMENT.exec(text) ?? [];
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return "string";
  return time === undefined ? "date" : "timestamp";
}

/** The narrowest type that loses none of the values. */
export function inferPartitionType(values: readonly (string | null)[]): DataType {
  const texts = [...new Set(values)].filter((value) => value !== null);
  const kinds = new Set(texts.map(kindOf));
  const only = (...allowed: DataType["kind"][]): boolean => [...kinds].every((kind) => allowed.includes(kind));
  if (only()) return { kind: "null" };
  if (only("int32")) return { kind: "int32" };
  if (only("int32", "int64")) return { kind: "int64" };
  if (only("int32", "float64")) return { kind: "float64" };
  if (only("date")) return { kind: "date" };
  if (only("date", "timestamp")) return { kind: "timestamp" };
  if (!only("int32", "int64", "decimal")) return { kind: "string" };
  const precision = texts.reduce(
    (most, text) => Math.max(most, digitsOf(text)),
    kinds.has("int64") ? 20 : kinds.has("int32") ? 10 : 0,
  );
  return { kind: "decimal", precision, scale: 0 };
}

/** The value as text that DuckDB casts to the type as Spark would; `undefined` if Spark would refuse it. */
export function castableText(value: string, { kind }: DataType): string | undefined {
  if (kind === "float32" || kind === "float64") {
    return JAVA_DOUBLE.test(value) ? value.trim().replace(/[dDfF]$/, "") : undefined;
  }
  return kind.startsWith("int") && !/^[+-]?\d+$/.test(value) ? undefined : value;
}
