// Changes to an XDF that keep its rows. The file is written anew, so it holds either the old data or the new.
import type { Call } from "../../bindings/contexts/context.js";
import { zipPlans } from "../../bindings/plan/combine.js";
import { type Plan, selectColumns } from "../../bindings/plan/plan.js";
import { openXdf, type XdfTable } from "../../bindings/sources/xdf-table.js";
import { writeXdf } from "../../bindings/sources/xdf-write.js";
import type { Location } from "../../bindings/storage/storage.js";
import { BlockfitError, mismatch } from "../../bindings/support/error.js";

/** With the blocks, parts and compression that `old` has. */
export function rewriteXdf(
  location: Location,
  old: XdfTable,
  plan: Plan,
  call: Call,
  compressionLevel: number = old.compressionLevel,
): Promise<void> {
  const blockRows = old.blockRows.reduce((most, rows) => Math.max(most, rows), 1);
  const blocksPerPart = Math.max(Math.ceil((old.partRows?.[0] ?? 0) / blockRows), 1);
  const layout = { blockRows, blocksPerPart, composite: old.partRows !== undefined, compressionLevel };
  return writeXdf(plan, location, { ...layout, overwrite: true, append: false }, call);
}

export interface ColumnAppend {
  readonly where: string;
  /** Whether a new column may take the place of one of its name. */
  readonly overwrite: boolean;
  readonly compressionLevel?: number | undefined;
}

/** Adds a plan's columns to an XDF with as many rows. */
export async function appendColumns(location: Location, added: Plan, options: ColumnAppend, call: Call): Promise<void> {
  const { where, overwrite, compressionLevel } = options;
  const old = await openXdf(location, call);
  const [names, newNames] = [old, added].map(({ fields }) => fields.map(({ name }) => name)) as [string[], string[]];
  const taken = names.find((name) => newNames.includes(name));
  if (taken !== undefined && !overwrite) {
    const message = `${where}: ${location.path} already has a column ${JSON.stringify(taken)}. Set overwrite: true to replace it, or leave it out with varsToDrop.`;
    throw new BlockfitError("ALREADY_EXISTS", message);
  }
  const kept = await old.plan(
    names.filter((name) => !newNames.includes(name)),
    call,
  );
  const both = zipPlans(kept, added, (has, found) =>
    mismatch("INVALID_DATA", { where, wanted: `${has} rows, as in ${location.path}`, found: String(found) }),
  );
  const positions = new Map(both.fields.map(({ name }, at) => [name, at]));
  const order = [...new Set([...names, ...newNames])].map((name) => positions.get(name)!);
  await rewriteXdf(location, old, selectColumns(both, order), call, compressionLevel);
}
