import { type Call, quietly } from "../../bindings/contexts/context.js";
import { inputSql, queryPlan, queryRows } from "../../bindings/duckdb/query.js";
import type { FactorType } from "../../bindings/frame/data-type.js";
import type { Frame } from "../../bindings/frame/frame.js";
import type { CachedPlan } from "../../bindings/plan/cache.js";
import { type Plan, selectColumns, withFields } from "../../bindings/plan/plan.js";
import { checkColumns, withPlan } from "../../bindings/sources/table.js";
import { alreadyExists } from "../../bindings/storage/local-storage.js";
import {
  aBoolean,
  aName,
  anInteger,
  arrayOf,
  aString,
  type Checks,
  checkOptions,
  oneOf,
  satisfying,
} from "../../bindings/support/check.js";
import { BlockfitError, mismatch, warn } from "../../bindings/support/error.js";
import { sortPlan } from "../../bindings/transforms/sort.js";
import type { RxData } from "../data.js";
import { rxCall, rxRefusals } from "../rx-call.js";
import type { RxXdfData } from "../xdf-data.js";
import { spilling, storeRows } from "./buffer.js";
import { Output, outputChecks, type RxOutputOptions } from "./output.js";
import { openRows, rowChecks, type RxRowOptions, type StepRows } from "./rows.js";
import { partCount, partPaths } from "./split-names.js";

export interface RxSplitOptions extends Omit<RxOutputOptions, "outFile">, RxRowOptions {
  /**
   * How the files' paths start, or a path for each. Its extension gives the format, which is otherwise XDF. With `""`
   * the parts are `Frame`s. Default: the name of the input's file, or `""` for data in memory.
   */
  outFilesBase?: string | readonly string[];
  /** How each path ends. Default: the part's number, or `.FACTOR.LEVEL`. */
  outFileSuffixes?: readonly (string | number)[];
  /** The number of parts, unless paths or suffixes give it. */
  numOut?: number;
  /** Parts have equally many `"rows"` (the default), or `"blocks"` of an XDF. */
  splitBy?: "rows" | "blocks";
  /** A factor, perhaps computed, for each of whose levels there is a part. */
  splitByFactor?: string;
  /** Which parts get the rows or blocks that are left over. Default: `"right"`, the last ones. */
  fill?: "left" | "center" | "right";
  /** With `false`, the default, each part keeps the input's `low` and `high`, so that `F()` has the same levels in all. */
  updateLowHigh?: boolean;
}

/** The parts in order. `byName` has them under their levels, or their numbers from 1. */
export type RxSplitParts<Part> = Part[] & { readonly byName: Readonly<Record<string, Part>> };

const WHERE = "rxSplit";
const MOST_PARTS = 100_000;
// eslint-disable-next-line @typescript-eslint/no-unused-vars
const { outFile: _, ...partChecks } = outputChecks;

const CHECKS: Checks<RxSplitOptions> = {
  ...partChecks,
  ...rowChecks,
  outFilesBase: (value, where) => (Array.isArray(value) ? arrayOf(aName) : aString)(value, where),
  outFileSuffixes: arrayOf(satisfying("a string or a number", (s) => typeof s === "string" || Number.isFinite(s))),
  numOut: anInteger(1, MOST_PARTS),
  splitBy: oneOf("rows", "blocks"),
  splitByFactor: aName,
  fill: oneOf("left", "center", "right"),
  updateLowHigh: aBoolean,
};

interface Division {
  readonly names: readonly string[];
  readonly sizes: readonly number[];
}

function shares(total: number, parts: number, fill: RxSplitOptions["fill"] = "right"): number[] {
  const spare = total % parts;
  const first = { left: 0, center: Math.floor((parts - spare) / 2), right: parts - spare }[fill];
  return Array.from(
    { length: parts },
    (_, at) => Math.floor(total / parts) + Number(at >= first && at < first + spare),
  );
}

function evenly(rows: number, { layout }: StepRows, options: RxSplitOptions): Division {
  const count = partCount(options)!;
  const names = Array.from({ length: count }, (_, at) => String(at + 1));
  if (options.splitBy !== "blocks") return { names, sizes: shares(rows, count, options.fill) };
  const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);
  const blocks = [...(layout.blockRows ?? [])];
  if (sum(blocks) !== rows) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${WHERE}: splitBy "blocks" needs all the rows of an XDF. Split by rows.`,
    );
  }
  return { names, sizes: shares(blocks.length, count, options.fill).map((taken) => sum(blocks.splice(0, taken))) };
}

async function byLevel({ plan }: CachedPlan, column: number, options: RxSplitOptions, call: Call): Promise<Division> {
  const { name, type } = plan.fields[column]!;
  const { levels } = type as FactorType;
  partCount(options, levels.length);
  const fields = [
    { name, type: { kind: "string" } },
    { name: "rows", type: { kind: "int64" } },
  ] as const;
  const counting = queryPlan(`SELECT c${column}, count(*) FROM ${inputSql(0)} GROUP BY ALL`, [plan], fields);
  const counts = new Map((await queryRows(counting, quietly(call))) as [string | null, number][]);
  if (counts.has(null)) warn(`${WHERE}: ${name} is missing in ${counts.get(null)} rows, which are in no part.`);
  return { names: levels, sizes: levels.map((level) => counts.get(level) ?? 0) };
}

/** Sorted so that each level's rows are together, with those that have none last. */
function grouped(plan: Plan, column: number, call: Call): Promise<Plan> {
  const { name, type } = plan.fields[column]!;
  if (type.kind !== "factor") {
    const remedy = `Make it one, as in transforms: { ${name}: "factor(${name})" }.`;
    throw mismatch("TYPE_MISMATCH", { where: `${WHERE}: splitByFactor`, wanted: "a factor", found: type.kind, remedy });
  }
  return sortPlan(plan, { keys: [{ column, decreasing: false, missingsLow: false, caseSensitive: true }] }, call);
}

async function writeParts(
  cached: CachedPlan,
  { names, sizes }: Division,
  rows: StepRows,
  options: RxSplitOptions,
  call: Call,
): Promise<unknown[]> {
  const paths = partPaths(options, names, rows.table.origin.path);
  const outputs = names.map((_, at) => new Output(WHERE, { ...options, outFile: paths?.[at] }));
  for (const { target } of options.overwrite ? [] : outputs) {
    const location = target?.locate("outDataPath", call);
    if (await location?.storage.stat(location.path)) throw alreadyExists(location!.path);
  }
  const parts: unknown[] = [];
  let first = 0;
  for (const [at, output] of outputs.entries()) {
    const part = selectColumns(cached.range(first, sizes[at]!), [...rows.names.keys()]);
    // Bounds that are no longer marked as observed are stored as if they had been declared.
    const declares = output.target && !options.updateLowHigh;
    const plan = declares
      ? withFields(
          part,
          part.fields.map((field) => ({ ...field, observed: undefined })),
        )
      : part;
    parts.push(await output.write(plan, { blockRows: rows.layout.blockRows }, quietly(call)));
    first += sizes[at]!;
  }
  const byName = Object.fromEntries(names.map((name, at) => [name, parts[at]]));
  return Object.defineProperty(parts, "byName", { value: byName });
}

/**
 * Divides data into files or `Frame`s: evenly, or by a factor's levels. Rows keep their order, and factors keep all
 * their levels. `Part` is what the caller expects the parts to be.
 *
 * @example
 * ```ts
 * const [train, test] = await rxSplit("air.xdf", {
 *   transforms: { use: 'factor(runif(.rxNumRows) < 0.2, c(FALSE, TRUE), c("train", "test"))' },
 *   splitByFactor: "use",
 * });
 * ```
 */
export async function rxSplit<Part extends RxData = RxXdfData | Frame>(
  inData: RxData,
  options: RxSplitOptions,
): Promise<RxSplitParts<Part>> {
  checkOptions(WHERE, options, CHECKS, rxRefusals);
  const settings = { ...options };
  const { splitByFactor } = settings;
  if (splitByFactor === undefined && !partCount(settings)) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${WHERE}: give numOut, splitByFactor, or a path or a suffix for each part.`,
    );
  }
  if (splitByFactor !== undefined && (settings.splitBy ?? settings.fill)) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${WHERE}: splitByFactor has no use for splitBy or fill. Leave them out.`,
    );
  }
  const parts = await rxCall(WHERE, settings, async (call) => {
    const rows = await openRows(WHERE, inData, settings, call);
    const names = [...new Set([...rows.names, ...(splitByFactor === undefined ? [] : [splitByFactor])])];
    checkColumns(`${WHERE}: splitByFactor`, names, await rows.table.names(call));
    const column = splitByFactor === undefined ? undefined : names.indexOf(splitByFactor);
    const sharing = spilling(call);
    const cached = await withPlan(rows.table, names, call, async (plan) =>
      storeRows(column === undefined ? plan : await grouped(plan, column, call), sharing, call),
    );
    try {
      const division =
        column === undefined ? evenly(cached.rows, rows, settings) : await byLevel(cached, column, settings, sharing);
      return await writeParts(cached, division, rows, settings, call);
    } finally {
      cached.release();
    }
  });
  return parts as RxSplitParts<Part>;
}
