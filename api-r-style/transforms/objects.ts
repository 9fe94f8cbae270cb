// One of `transformObjects`, as an R vector.
import { isList } from "../../bindings/frame/build-column.js";
import { MS_PER_DAY } from "../../bindings/frame/read-column.js";
import {
  type Constant,
  DATE,
  DOUBLE,
  INTEGER,
  LOGICAL,
  NULL,
  TEXT,
  TIME,
  type Vector,
} from "../../bindings/sql/r/values.js";
import { invalidArgument, isRecord } from "../../bindings/support/check.js";
import { types } from "node:util";

/** An array is a vector, an object or a Map is a named one, and `null` is NA. */
export function toVector(where: string, object: unknown): Vector {
  const entries = types.isMap(object) ? [...object] : isRecord(object) ? Object.entries(object) : undefined;
  const items = entries?.map(([, value]) => value) ?? (isList(object) ? Array.from(object) : [object]);
  if (items.length === 0) return NULL;
  const present = items.filter((item) => item != null);
  const kindOf = (item: unknown): string =>
    types.isDate(item) && !Number.isNaN(item.getTime()) ? "date" : typeof item;
  const kind = present.length === 0 ? "boolean" : kindOf(present[0]);
  const odd = present.find((item) => kindOf(item) !== kind || !["boolean", "number", "string", "date"].includes(kind));
  if (odd !== undefined) throw invalidArgument(where, "numbers, strings, booleans or Dates, all of one kind", odd);
  const named = entries && { names: entries.map(([name]) => String(name)) };
  if (kind === "date") {
    const days = present.every((date) => Number(date) % MS_PER_DAY === 0);
    const values = items.map((date) => (date == null ? null : Number(date) / (days ? MS_PER_DAY : 1000)));
    return { type: days ? DATE : TIME, values, ...named };
  }
  const type = kind === "number" ? (types.isInt32Array(object) ? INTEGER : DOUBLE) : kind === "string" ? TEXT : LOGICAL;
  return { type, values: items.map((item) => (item ?? null) as Constant), ...named };
}
