import { expect } from "@jest/globals";
import { buildColumn } from "../../frame/build-column.js";

/** Uniform numbers from 0 to 1, the same for the same seed. */
export function randomNumbers(seed) {
  let state = seed >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A model from terms such as "a:x" and "F(x)". */
export function modelOf(responses, terms, changes = {}) {
  const variable = (text) =>
    text.startsWith("F(")
      ? { kind: "binned", text, column: text.slice(2, -1), exclude: true }
      : { kind: "column", text, column: text };
  return {
    where: "fit",
    responses: responses.map(variable),
    terms: terms.map((term) => term.split(":").map(variable)),
    intercept: true,
    cube: false,
    dropFirst: false,
    dropMain: false,
    covariance: false,
    ...changes,
  };
}

/** A plan whose blocks end at `ends`. Text is a factor whose levels each block numbers for itself. Columns named int* are integers. */
export function planOf(columns, ends = [Object.values(columns)[0].length]) {
  const fields = Object.entries(columns).map(([name, values]) => ({
    name,
    type: values.some((value) => typeof value === "string")
      ? { kind: "factor", levels: [] }
      : { kind: name.startsWith("int") ? "int32" : "float64" },
  }));
  const blocks = ends.map((end, index) => {
    const start = ends[index - 1] ?? 0;
    const built = fields.map((field) => {
      const values = columns[field.name].slice(start, end);
      if (field.type.kind !== "factor") return buildColumn(field, values);
      const levels = [...new Set(values.filter((value) => value !== null))];
      return buildColumn({ ...field, type: { kind: "factor", levels } }, values);
    });
    return { rows: end - start, columns: built };
  });
  return { kind: "memory", fields, blocks };
}

/** Each number is within `tolerance` of its partner, relative to that or to `scale` if greater. */
export function expectClose(found, wanted, tolerance, scale = 0) {
  const close = (value, at) => Math.abs(value - wanted[at]) <= tolerance * Math.max(Math.abs(wanted[at]), scale);
  const snapped = Array.from(found, (value, at) => (value !== null && close(value, at) ? wanted[at] : value));
  expect(snapped).toEqual(Array.from(wanted));
}
