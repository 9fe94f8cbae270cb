import type { Table } from "../../bindings/sources/table.js";

/** A model's call, much as R would show it. Options that are `undefined` are left out. */
export function describeCall(
  name: string,
  formula: string,
  { kind, path }: Table["origin"],
  options: readonly (readonly [string, unknown])[],
): string {
  const given = options.flatMap(([option, value]) => {
    if (value === undefined) return [];
    return `${option} = ${typeof value === "boolean" ? String(value).toUpperCase() : JSON.stringify(value)}`;
  });
  const data = path === undefined ? `<${kind}>` : JSON.stringify(path);
  return `${name}(${[`formula = ${formula}`, `data = ${data}`, ...given].join(", ")})`;
}
