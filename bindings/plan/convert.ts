// Changes the types of a plan's columns (native/csv/convert_step.cc).
import type { DeclaredType } from "../sources/declared-type.js";
import { mismatch } from "../support/error.js";
import { mapRows, type Plan } from "./plan.js";

const NOT_CONVERTIBLE = ["list", "map", "struct", "vector", "binary"];

/** Reads each column that has a declared type as its text would be read. `remedy` ends the error for a misfit. */
export function convertColumns(plan: Plan, declared: readonly (DeclaredType | undefined)[], remedy: string = ""): Plan {
  if (declared.every((column) => column === undefined)) return plan;
  const fields = plan.fields.map((field, index) => {
    const type = declared[index]?.type;
    if (type && NOT_CONVERTIBLE.includes(field.type.kind)) {
      throw mismatch("UNSUPPORTED", {
        where: `Column ${field.name}`,
        wanted: "a type that can be converted",
        found: field.type.kind,
      });
    }
    return type ? { ...field, type, low: undefined, high: undefined } : field;
  });
  const columns = plan.fields.map((_, index) => declared[index] && { codes: declared[index].codes });
  return mapRows(plan, { kind: "convert", columns, spelling: { missingNumbers: ["NA"] }, remedy }, fields);
}

/** Character columns become factors, with levels in order of first appearance. */
export function stringsToFactors(plan: Plan): Plan {
  const factor: DeclaredType = { type: { kind: "factor", levels: [] } };
  const isString = plan.fields.map((field) => field.type.kind === "string");
  if (plan.kind === "scan" && plan.reader === "text") {
    // The text reader makes factors itself, and so never builds the strings.
    return { ...plan, fields: plan.fields.map((field, index) => (isString[index] ? { ...field, ...factor } : field)) };
  }
  return convertColumns(
    plan,
    isString.map((convert) => (convert ? factor : undefined)),
  );
}
