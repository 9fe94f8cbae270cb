// Gives new rows the columns of the XDF data that they join.
import type { DataType, Field } from "../frame/data-type.js";
import { mapRows, type Plan, selectColumns } from "../plan/plan.js";
import { mismatch } from "../support/error.js";

/** For each kind, the others that hold all of its values exactly. */
const WIDER_KINDS: Partial<Record<DataType["kind"], readonly DataType["kind"][]>> = {
  boolean: ["int8", "int16", "int32", "int64", "float32", "float64"],
  int8: ["int16", "int32", "int64", "float32", "float64"],
  int16: ["int32", "int64", "float32", "float64"],
  int32: ["int64", "float64"],
  float32: ["float64"],
  string: ["factor"],
  factor: ["string"],
};

function fitsIn(type: DataType, stored: DataType): boolean {
  if (type.kind === "decimal" && stored.kind === "decimal") {
    return type.scale === stored.scale && type.precision <= stored.precision;
  }
  return type.kind === stored.kind || (WIDER_KINDS[type.kind]?.includes(stored.kind) ?? false);
}

function typeName(type: DataType): string {
  return type.kind === "decimal" ? `decimal(${type.precision}, ${type.scale})` : type.kind;
}

function joinedField(path: string, stored: Field, added: Field): Field {
  if (!fitsIn(added.type, stored.type)) {
    throw mismatch("TYPE_MISMATCH", {
      where: `${path}, column ${JSON.stringify(stored.name)}`,
      wanted: `appended values that fit its type, ${typeName(stored.type)}`,
      found: typeName(added.type),
      remedy: "Give the new column that type, or write the file again with a wider one.",
    });
  }
  const field = { ...stored, nullable: added.nullable === false ? stored.nullable : undefined };
  if (stored.type.kind !== "factor" || added.type.kind !== "factor") return field;
  return { ...field, type: { ...stored.type, levels: [...new Set([...stored.type.levels, ...added.type.levels])] } };
}

/** The plan with the stored columns' order, types, descriptions and declared bounds, and their levels first. */
export function matchColumns(path: string, plan: Plan, stored: readonly Field[]): Plan {
  const positions = new Map(plan.fields.map(({ name }, position) => [name, position]));
  const storedNames = new Set(stored.map(({ name }) => name));
  const lacking = stored.find(({ name }) => !positions.has(name));
  const odd = lacking ?? plan.fields.find(({ name }) => !storedNames.has(name));
  if (odd) {
    throw mismatch("INVALID_ARGUMENT", {
      where: path,
      wanted: "appended rows with the same columns as the file",
      found: `${lacking ? "no" : "the extra"} column ${JSON.stringify(odd.name)}`,
      remedy: lacking ? "Add it to the new rows." : "Drop it from the new rows.",
    });
  }
  const ordered = selectColumns(
    plan,
    stored.map(({ name }) => positions.get(name)!),
  );
  const fields = stored.map((field, at) => joinedField(path, field, ordered.fields[at]!));
  return mapRows(ordered, { kind: "widen" }, fields);
}
