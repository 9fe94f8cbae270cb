// Transforms as a model keeps them: plain JSON, with expressions as text and no function's source.
import type { DataType } from "../../bindings/frame/data-type.js";
import type { Constant, Vector } from "../../bindings/sql/r/values.js";
import { isRecord } from "../../bindings/support/check.js";
import { BlockfitError } from "../../bindings/support/error.js";
import type { RxTransformOptions } from "./options.js";

/** The transforms that a model was fitted with, as JSON. Prediction applies them again, but not `rowSelection`. */
export interface RxStoredTransforms {
  readonly version: 1;
  /** In order, then the formula's expressions. A function of a row has no `expression`. */
  readonly transforms: readonly { readonly name: string; readonly expression?: string }[];
  readonly hasTransformFunc: boolean;
  readonly transformVars?: readonly string[];
  /** The `transformObjects` that expressions use. */
  readonly objects: Readonly<Record<string, unknown>>;
  /** What expressions found in whole columns, such as a mean or a factor's levels. */
  readonly learned: Readonly<Record<string, unknown>>;
  readonly seed: number;
}

export type Functions = Pick<RxTransformOptions, "transforms" | "transformFunc" | "transformObjects">;

/** The functions last only as long as the stored object itself: a copy through JSON has none. */
export const functionsOf: WeakMap<RxStoredTransforms, Functions> = new WeakMap();

const HELD_AS: Readonly<Record<string, string>> = {
  null: "",
  boolean: "boolean",
  int32: "number",
  float64: "number",
  date: "number",
  timestamp: "number",
  string: "string",
};

function damaged(where: string): BlockfitError {
  return new BlockfitError(
    "CORRUPT_DATA",
    `${where}: the model's stored transforms are damaged. Fit or save it again.`,
  );
}

/** JSON has no NaN or infinity, so those go as text. */
export function storeVectors(vectors: ReadonlyMap<string, Vector>): Record<string, unknown> {
  const spell = (value: Constant): Constant =>
    typeof value === "number" && !Number.isFinite(value) ? `${value}` : value;
  return Object.fromEntries(
    Array.from(vectors, ([key, { type, values, names }]) => [
      key,
      { type: type.kind, values: values.map(spell), ...(names && { names }) },
    ]),
  );
}

const isStrings = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((s) => typeof s === "string");

export function loadVectors(where: string, stored: Readonly<Record<string, unknown>>): Map<string, Vector> {
  const load = (vector: unknown): Vector => {
    if (!isRecord(vector) || !Array.isArray(vector.values)) throw damaged(where);
    const { type: kind, names } = vector;
    if (typeof kind !== "string" || !Object.hasOwn(HELD_AS, kind) || !(names === undefined || isStrings(names))) {
      throw damaged(where);
    }
    const values = (vector.values as Constant[]).map((value) => {
      if (value === null || typeof value === HELD_AS[kind]) return value;
      if (kind === "float64" && /^(NaN|-?Infinity)$/.test(String(value))) return Number(value);
      throw damaged(where);
    });
    return { type: { kind } as DataType, values, names };
  };
  return new Map(Object.entries(stored).map(([key, vector]) => [key, load(vector)]));
}

export function checkStored(where: string, stored: RxStoredTransforms): void {
  if (!isRecord(stored)) throw damaged(where);
  const { version, transforms, objects, learned, seed, transformVars = [] } = stored as Record<string, unknown>;
  if (version !== 1) {
    const message = `${where}: the model's transforms have version ${String(version)}, and this release reads 1. Upgrade blockfit.`;
    throw new BlockfitError("UNSUPPORTED", message);
  }
  const isEntry = (entry: unknown): boolean => isRecord(entry) && isStrings([entry.name, entry.expression ?? ""]);
  const whole = Array.isArray(transforms) && transforms.every(isEntry) && isRecord(objects) && isRecord(learned);
  if (!whole || typeof seed !== "number" || !isStrings(transformVars)) throw damaged(where);
}
