// Spark's description of ML columns, kept in a field's metadata under `ml_attr`. It is how a later stage learns that a
// number is a category's index, what the categories are called, and how long a vector is.
import type { Field, Json } from "../../bindings/frame/data-type.js";
import { isRecord } from "../../bindings/support/check.js";

/** Describes a number: a column, or one element of a vector column. The members have Spark's names. */
export interface Attribute {
  readonly type: "numeric" | "nominal" | "binary";
  readonly name?: string;
  /** The categories' labels; or, without them, how many there are. */
  readonly vals?: readonly string[];
  readonly num_vals?: number;
  /** Whether the categories are ordered. */
  readonly ord?: boolean;
}

const TYPES = ["numeric", "nominal", "binary"] as const;
const NUMERIC: Attribute = { type: "numeric" };

function described({ metadata }: Field): Record<string, unknown> | undefined {
  const found: unknown = metadata?.ml_attr;
  return isRecord(found) ? found : undefined;
}

function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 31;
}

/** Metadata may be written by hand, so what has the wrong type is left out. */
function parse(type: unknown, json: Record<string, unknown>): Attribute {
  const attribute: Record<string, unknown> = { ...json, type: TYPES.find((known) => known === type) ?? "numeric" };
  const { name, vals, num_vals: count } = json;
  delete attribute.idx;
  if (typeof name !== "string") delete attribute.name;
  if (!Array.isArray(vals) || !vals.every((label) => typeof label === "string")) delete attribute.vals;
  if (!isCount(count)) delete attribute.num_vals;
  return attribute as unknown as Attribute;
}

/** As in Spark, only a column of doubles has an attribute. */
export function attributeOf(field: Field): Attribute | undefined {
  const json = field.type.kind === "float64" ? described(field) : undefined;
  return json && parse(json.type, json);
}

/** How many categories there are, if that is known. */
export function categoryCount(attribute: Attribute | undefined): number | undefined {
  if (attribute?.type === "binary") return 2;
  return attribute?.type === "nominal" ? (attribute.num_vals ?? attribute.vals?.length) : undefined;
}

/** The size of a column's vectors, if that is known. */
export function vectorSize(field: Field): number | undefined {
  const size = described(field)?.num_attrs;
  return isCount(size) ? size : undefined;
}

/** An attribute for each element of a column's vectors, if they are known. */
export function attributesOf(field: Field): Attribute[] | undefined {
  const [size, byType] = [vectorSize(field), described(field)?.attrs];
  if (size === undefined || !isRecord(byType)) return undefined;
  const attributes = new Array<Attribute>(size).fill(NUMERIC);
  for (const type of TYPES) {
    const entries = byType[type];
    for (const entry of Array.isArray(entries) ? entries : []) {
      if (isRecord(entry) && isCount(entry.idx) && entry.idx < size) attributes[entry.idx] = parse(type, entry);
    }
  }
  return attributes;
}

export function numberField(name: string, { type, ...rest }: Attribute, nullable: boolean = false): Field {
  const json = (type === "numeric" ? rest : { type, ...rest }) as Json;
  return { name, type: { kind: "float64" }, nullable, metadata: { ml_attr: json } };
}

/** `elements` is the vectors' attributes, or only their size, or unknown. */
export function vectorField(name: string, elements: readonly Attribute[] | number | undefined): Field {
  const field: Field = { name, type: { kind: "vector" } };
  if (elements === undefined) return field;
  if (typeof elements === "number") return { ...field, metadata: { ml_attr: { num_attrs: elements } } };
  const attrs: Record<string, Json[]> = {};
  elements.forEach(({ type, ...rest }, idx) => {
    if (type !== "numeric" || Object.keys(rest).length > 0) (attrs[type] ??= []).push({ idx, ...rest });
  });
  return { ...field, metadata: { ml_attr: { attrs, num_attrs: elements.length } } };
}

/** The name of each element of a column's vectors, if they are known. */
export function elementNames(field: Field): (string | undefined)[] | undefined {
  return attributesOf(field)?.map(({ name }) => name);
}
