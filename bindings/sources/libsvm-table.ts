// LIBSVM's text format (native/csv/libsvm_steps.cc).
import { type Call, quietly } from "../contexts/context.js";
import { inputSql, queryPlan, queryRows } from "../duckdb/query.js";
import type { Field } from "../frame/data-type.js";
import { mapRows, type Plan, selectColumns } from "../plan/plan.js";
import { sqlTypeName } from "../sql/type-names.js";
import type { Location } from "../storage/storage.js";
import { mismatch } from "../support/error.js";
import type { PartFormat } from "./folder-write.js";
import { LINE, writeLines } from "./line-files.js";
import { type Listing, noSchema } from "./listing.js";
import { partitionedTable } from "./partitioned-table.js";
import type { Table } from "./table.js";
import { linesPlan } from "./text-lines.js";

export interface LibsvmOptions {
  /** The vectors' size. Without it, the files are read once to find the largest index. */
  readonly numFeatures?: number | undefined;
  readonly dense?: boolean | undefined;
}

const LABEL: Field = { name: "label", type: { kind: "float64" } };
const FEATURES: Field = { name: "features", type: { kind: "vector" } };

async function parsed(files: readonly Location[], step: object, call: Call): Promise<Plan> {
  const input = await linesPlan(files, call);
  return { kind: "map", input, step: { kind: "parseLibsvm", ...step }, fields: [LABEL, FEATURES] };
}

async function countFeatures(listing: Listing, call: Call): Promise<number> {
  if (listing.files.length === 0) throw noSchema(listing, "LIBSVM");
  const rows = await parsed(listing.files, { where: listing.where, size: 2 ** 31 - 1 }, call);
  const sql = `SELECT coalesce(max(c1.indices[-1]), 0) + 1 FROM ${inputSql(0)}`;
  return (await queryRows(queryPlan(sql, [rows], [{ name: "size", type: { kind: "int32" } }]), call))[0]![0] as number;
}

export async function libsvmTable(listing: Listing, { numFeatures, dense }: LibsvmOptions, call: Call): Promise<Table> {
  const size = numFeatures ?? (await countFeatures(listing, quietly(call)));
  const fields = [LABEL, { ...FEATURES, metadata: { numFeatures: size, ml_attr: { num_attrs: size } } }];
  return partitionedTable(listing, {
    name: "libsvm",
    fields,
    async plan(files, wanted, planCall) {
      const both = await parsed(files, { where: listing.where, size, dense }, planCall);
      const positions = wanted.map((field) => fields.indexOf(field));
      return selectColumns(both, positions, wanted);
    },
  });
}

export const libsvmFormat: PartFormat = {
  extension: ".libsvm",
  check(where, fields) {
    const found = fields.map(({ type }) => sqlTypeName(type)).join(", ");
    if (found === "DOUBLE, VECTOR") return;
    throw mismatch("TYPE_MISMATCH", { where, wanted: "a DOUBLE label, then a VECTOR of features", found });
  },
  write: (plan, local, call, where) =>
    writeLines(mapRows(plan, { kind: "formatLibsvm", where }, [LINE]), local, where, "\n", call),
};
