// Columns as the scripts in scripts/record describe R's: a class, values (doubles as text) and any levels.
import { buildColumn } from "../../bindings/frame/build-column.js";
import type { DataType } from "../../bindings/frame/data-type.js";
import { Frame } from "../../bindings/frame/frame.js";

export interface RColumn {
  readonly class: string;
  readonly values: readonly (string | number | boolean | null)[];
  readonly levels?: readonly string[];
}

const KINDS = { logical: "boolean", integer: "int32", numeric: "float64", Date: "date", POSIXct: "timestamp" } as const;

/** As a `Frame` gives them. */
export function valuesOf(column: RColumn): unknown[] {
  const unit = { numeric: 1, Date: 86_400_000, POSIXct: 1000 }[column.class];
  return column.values.map((value) => {
    if (value === null || unit === undefined) return value;
    const number = Number(String(value).replace("Inf", "Infinity"));
    return unit === 1 ? number : new Date(number * unit);
  });
}

export function frameOf(columns: Readonly<Record<string, RColumn>>): Frame {
  const all = Object.values(columns);
  const fields = Object.entries(columns).map(([name, { class: kind, levels }]) => {
    const type: DataType = levels
      ? { kind: "factor", levels }
      : { kind: KINDS[kind as keyof typeof KINDS] ?? "string" };
    return { name, type };
  });
  const built = fields.map((field, at) => buildColumn(field, valuesOf(all[at]!)));
  return new Frame(fields, [{ rows: all[0]!.values.length, columns: built }]);
}
