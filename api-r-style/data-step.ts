import type { Call } from "../bindings/contexts/context.js";
import type { Frame } from "../bindings/frame/frame.js";
import type { AnyRow } from "../bindings/frame/rows.js";
import { visitBlocks } from "../bindings/plan/scan.js";
import { withPlan } from "../bindings/sources/table.js";
import { urlOf } from "../bindings/storage/storage.js";
import { aBoolean, type Checks, checkOptions, oneOf, type Refusals } from "../bindings/support/check.js";
import { BlockfitError } from "../bindings/support/error.js";
import { columnChecks, type RxColumnOptions } from "./columns.js";
import type { RxData } from "./data.js";
import type { FileSource } from "./file-source.js";
import { optionsOf, rxCall, rxRefusals } from "./rx-call.js";
import {
  Output,
  outputChecks,
  type OutputSettings,
  type RxOutFile,
  type RxOutputOptions,
  type RxWritten,
} from "./steps/output.js";
import { appendColumns } from "./steps/rewrite.js";
import { openRows, rowChecks, type RxRowOptions, type StepRows } from "./steps/rows.js";
import { compositeChecks, XdfSource } from "./xdf-data.js";

export type { RxOutFile, RxWritten };

export interface RxDataStepOptions<Out extends RxOutFile | undefined = RxOutFile | undefined>
  extends RxOutputOptions<Out>, RxRowOptions {
  /**
   * `"rows"` adds to an XDF with the same columns, and `"cols"` to one with as many rows, where replacing a column needs
   * `overwrite`. Either starts a file that is not there. Default: `"none"`.
   */
  append?: "none" | "rows" | "cols";
}

export interface RxImportOptions<Out extends RxOutFile | undefined = RxOutFile | undefined>
  extends RxDataStepOptions<Out>, RxColumnOptions {
  /** Writes a folder of parts, not one file. Default: as `outFile` says. */
  createCompositeSet?: boolean;
  /** Blocks in each part. Default: as `outFile` says. */
  blocksPerCompositeFile?: number;
}

const STEP_CHECKS: Checks<RxDataStepOptions> = { ...outputChecks, ...rowChecks, append: oneOf("none", "rows", "cols") };

export const importChecks: Checks<RxImportOptions> = { ...STEP_CHECKS, ...columnChecks, ...compositeChecks };

const STEP_REFUSALS: Refusals = {
  ...rxRefusals,
  rowVarName: "Rows have no names.",
  computeLowHigh: "An XDF always has its columns' ranges. Leave it out.",
};

/** `undefined` if there is no file to add to yet. */
async function addColumns(
  where: string,
  { table, names, transformed }: StepRows,
  target: FileSource,
  options: RxImportOptions,
  call: Call,
): Promise<FileSource | undefined> {
  if (!(target instanceof XdfSource)) {
    throw new BlockfitError("UNSUPPORTED", `${where}: columns can be appended only to an XDF. Write another file.`);
  }
  const location = target.locate("outDataPath", call);
  if (!(await location.storage.stat(location.path))) return undefined;
  const fixed = (["createCompositeSet", "blocksPerCompositeFile"] as const).find((name) => options[name] !== undefined);
  if (fixed)
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${where}: appending columns keeps the file's layout. Leave ${fixed} out.`,
    );
  const added =
    table.origin.path === urlOf(location) ? names.filter((name) => transformed.computed.includes(name)) : names;
  const request = { where, overwrite: options.overwrite ?? false, compressionLevel: options.xdfCompressionLevel };
  await withPlan(table, added, call, (plan) => appendColumns(location, plan, request, call));
  const fileSystem = target.options.fileSystem ?? optionsOf(call).fileSystem;
  return new XdfSource(urlOf(location), { ...target.options, fileSystem });
}

/** `given` have been checked. */
export function copyRows(
  where: string,
  inData: RxData,
  given: RxImportOptions & OutputSettings,
): Promise<Frame | FileSource> {
  const options = { ...given };
  const output = new Output(where, options);
  return rxCall(where, options, async (call) => {
    const rows = await openRows(where, inData, options, call);
    const appended = options.append === "cols" && (await addColumns(where, rows, output.target!, options, call));
    return appended || withPlan(rows.table, rows.names, call, (plan) => output.write(plan, rows.layout, call));
  });
}

function objectsAfter(where: string, inData: RxData, options: RxDataStepOptions): Promise<AnyRow> {
  if (!options.transformFunc || options.outFile !== undefined) {
    throw new BlockfitError(
      "INVALID_ARGUMENT",
      `${where}: returnTransformObjects needs a transformFunc, and no outFile.`,
    );
  }
  return rxCall(where, options, async (call) => {
    const { table, transformed } = await openRows(where, inData, options, call);
    await withPlan(table, [], call, (plan) => visitBlocks(plan, call, () => {}));
    return transformed.finalObjects();
  });
}

/**
 * Reads data into an XDF, or without `outFile` into a `Frame`.
 *
 * @example
 * ```ts
 * const xdf = await rxImport("claims.csv", { outFile: "claims.xdf", stringsAsFactors: true, overwrite: true });
 * ```
 */
export async function rxImport<Out extends RxOutFile | undefined = undefined>(
  inData: RxData,
  options: RxImportOptions<Out> = {},
): Promise<RxWritten<Out>> {
  checkOptions<RxImportOptions>("rxImport", options, importChecks, {
    ...rxRefusals,
    type: "The format is detected. Leave it out.",
  });
  return (await copyRows("rxImport", inData, options)) as RxWritten<Out>;
}

/**
 * Copies rows from any data to an XDF, to text, or without `outFile` to a `Frame`, computing columns and choosing rows
 * on the way.
 *
 * @example
 * ```ts
 * await rxDataStep("air.xdf", {
 *   outFile: "late.xdf",
 *   transforms: { DepHour: "as.integer(CRSDepTime)" },
 *   rowSelection: "ArrDelay > 15",
 * });
 * ```
 */
export function rxDataStep<Out extends RxOutFile | undefined = undefined>(
  inData: RxData,
  options?: RxDataStepOptions<Out> & { returnTransformObjects?: false },
): Promise<RxWritten<Out>>;
/** Runs a `transformFunc` over the data, and gives `transformObjects` as its calls of `set` left them. */
export function rxDataStep<Objects = AnyRow>(
  inData: RxData,
  options: RxDataStepOptions<undefined> & { returnTransformObjects: true },
): Promise<Objects>;
export async function rxDataStep(
  inData: RxData,
  options: RxDataStepOptions & { returnTransformObjects?: boolean } = {},
): Promise<unknown> {
  checkOptions("rxDataStep", options, { ...STEP_CHECKS, returnTransformObjects: aBoolean }, STEP_REFUSALS);
  return (options.returnTransformObjects ? objectsAfter : copyRows)("rxDataStep", inData, { ...options });
}
