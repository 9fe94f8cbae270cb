import { posix } from "node:path";
import type { Call } from "../contexts/context.js";
import { inputSql, queryPlan } from "../duckdb/query.js";
import type { Field } from "../frame/data-type.js";
import type { Plan } from "../plan/plan.js";
import { type ListedFile, type Listing, partitionSql, withPartitionColumns } from "./listing.js";
import type { Table } from "./table.js";

/** A format that our own readers read, once its columns are known. */
export interface FileFormat {
  readonly name: string;
  readonly fields: readonly Field[];
  /** The rows of one or more files. `wanted` are among `fields`, and may be none. */
  plan(files: readonly ListedFile[], wanted: readonly Field[], call: Call): Plan | Promise<Plan>;
}

/** A table whose types need no guess. */
export interface KnownTable extends Table {
  readonly fields: readonly Field[];
}

function byFolder(files: readonly ListedFile[]): ListedFile[][] {
  const groups: ListedFile[][] = [];
  for (const file of files) {
    const last = groups.at(-1);
    if (last && posix.dirname(last[0]!.path) === posix.dirname(file.path)) last.push(file);
    else groups.push([file]);
  }
  return groups;
}

/**
 * A listing's files as a table, with its partition columns. Those are constants in a union of the folders, so a
 * filter on them keeps the other folders from being opened. Without them no query runs.
 */
export function partitionedTable(listing: Listing, format: FileFormat): KnownTable {
  const { files, partitions, where } = listing;
  const all = withPartitionColumns(format.fields, (field) => field.name, partitions);
  const byName = new Map(all.map((field) => [field.name, field]));
  return {
    origin: { kind: format.name, path: where },
    fields: all,
    names: () => Promise.resolve(all.map(({ name }) => name)),
    async plan(columns, call) {
      const fields = columns.map((name) => byName.get(name)!);
      if (files.length === 0) return { kind: "memory", fields, blocks: [] };
      const own = fields.filter((field) => !partitions.includes(field));
      if (own.length === fields.length) return format.plan(files, own, call);
      const [inputs, selects]: [Plan[], string[]] = [[], []];
      for (const group of byFolder(files)) {
        const values = fields.map((field) =>
          own.includes(field) ? `c${own.indexOf(field)}` : partitionSql(listing, group[0]!, partitions.indexOf(field)),
        );
        selects.push(`SELECT ${values.join(", ")} FROM ${inputSql(inputs.length)}`);
        inputs.push(await format.plan(group, own, call));
      }
      return { ...queryPlan(selects.join(" UNION ALL "), inputs, fields), embeddable: true };
    },
  };
}
