// Reads what scripts/record/ml.ts recorded from real Spark.
import { expect } from "@jest/globals";
import { readFileSync } from "node:fs";
import { SparkSession } from "../../index.js";
import * as ml from "../index.js";

export const spark = SparkSession.builder.getOrCreate();

export function revived(json) {
  const revive = (_, value) => {
    if (Array.isArray(value?.dense)) return new ml.DenseVector(value.dense);
    if (Array.isArray(value?.sparse)) return new ml.SparseVector(...value.sparse);
    return typeof value?.number === "string" ? Number(value.number) : value;
  };
  return JSON.parse(json, revive);
}

export function fixture(name) {
  return revived(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), "utf8"));
}

export function frameOf({ columns, rows }) {
  return spark.createDataFrame(rows, columns.map(([name, type]) => `${name} ${type}`).join(", "));
}

export function make([name, params]) {
  return new ml[name](params);
}

/** The name, type, nullability and metadata of the columns after the first `skip`, and their values. */
export async function added(frame, skip) {
  const fields = (await frame.schema()).fields.slice(skip);
  return {
    fields: fields.map((field) => [field.name, field.dataType.simpleString(), field.nullable, field.metadata]),
    rows: (await frame.collectArrays()).map((row) => row.slice(skip)),
  };
}

/** Compares numbers, and arrays and vectors of them. The tolerance is absolute up to 1, and relative beyond. */
export function expectClose(actual, expected, tolerance, path = "value") {
  if (typeof expected === "number") {
    const close =
      Object.is(actual, expected) || Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
    expect({ [path]: close && Number.isFinite(actual - expected) ? expected : actual }).toEqual({ [path]: expected });
  } else if (expected instanceof ml.DenseVector || expected instanceof ml.SparseVector) {
    expect({ [path]: actual.constructor.name }).toEqual({ [path]: expected.constructor.name });
    expect([actual.size, actual.indices]).toEqual([expected.size, expected.indices]);
    expectClose([...actual.values], [...expected.values], tolerance, path);
  } else {
    expect({ [path]: actual?.length }).toEqual({ [path]: expected.length });
    expected.forEach((item, at) => expectClose(actual[at], item, tolerance, `${path}[${at}]`));
  }
}
