// A table seen through the user's declarations: some columns only, renamed and described.
import type { Field } from "../frame/data-type.js";
import { convertColumns } from "../plan/convert.js";
import { type Plan, withFields } from "../plan/plan.js";
import type { DeclaredType } from "./declared-type.js";
import type { Table } from "./table.js";

export interface ShapedColumn {
  /** The name in the table underneath. */
  readonly source: string;
  readonly changes: Pick<Field, "name" | "description" | "low" | "high">;
}

export function shapeTable(table: Table, columns: readonly ShapedColumn[]): Table {
  const byName = new Map(columns.map((column) => [column.changes.name, column]));
  return {
    origin: table.origin,
    names: () => Promise.resolve([...byName.keys()]),
    async plan(names, call, exactTypes) {
      const wanted = names.map((name) => byName.get(name)!);
      const plan = await table.plan(
        wanted.map((column) => column.source),
        call,
        exactTypes,
      );
      return withFields(
        plan,
        plan.fields.map((field, index) => ({ ...field, ...wanted[index]!.changes })),
      );
    },
  };
}

/** Gives declared types to a table whose columns have types already. */
export function convertTable(
  table: Table,
  declared: ReadonlyMap<string, DeclaredType>,
  stringsAsFactors: boolean,
): Table {
  const convert = (plan: Plan): Plan => {
    const types = plan.fields.map(({ name, type }): DeclaredType | undefined => {
      const wanted =
        declared.get(name) ??
        (stringsAsFactors && type.kind === "string" ? { type: { kind: "factor", levels: [] } } : undefined);
      if (wanted?.type.kind !== type.kind) return wanted;
      // A factor declared a factor again keeps its levels, unless new ones are given.
      return type.kind !== "factor"
        ? undefined
        : wanted.codes
          ? wanted
          : { type: { ...wanted.type, levels: type.levels } as typeof type };
    });
    return convertColumns(plan, types, "Give the column another type.");
  };
  return {
    origin: table.origin,
    names: (call) => table.names(call),
    plan: async (names, call, exactTypes) => convert(await table.plan(names, call, exactTypes)),
  };
}
