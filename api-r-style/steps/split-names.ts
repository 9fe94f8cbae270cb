// What the parts of a split are called, and where they are written.
import { posix } from "node:path";
import { firstRepeat } from "../../bindings/support/check.js";
import { BlockfitError, mismatch } from "../../bindings/support/error.js";
import type { RxSplitOptions } from "./split.js";

const EXTENSION = /\.(xdf|csv|tsv|txt|parquet)$/i;

/** The number of parts that the options ask for, if they do. They must agree. */
export function partCount(
  { numOut, outFilesBase, outFileSuffixes }: RxSplitOptions,
  levels?: number,
): number | undefined {
  const counts = Object.entries({
    levels,
    numOut,
    outFilesBase: typeof outFilesBase === "object" ? outFilesBase.length : undefined,
    outFileSuffixes: outFileSuffixes?.length,
  }).filter(([, count]) => count !== undefined);
  const [first] = counts;
  const odd = counts.find(([, count]) => count !== first![1]);
  if (!odd) return first?.[1];
  throw mismatch("INVALID_ARGUMENT", {
    where: `rxSplit: ${odd[0]}`,
    wanted: `${first![1]}, to match ${first![0]}`,
    found: `${odd[1]}`,
  });
}

/** A level may hold anything, and a file's name must stay one. */
function escaped(text: string): string {
  return text.replace(
    /[\p{Cc}%/\\:*?"<>|[\]{}]/gu,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** A path for each name; none if the parts are to be `Frame`s. */
export function partPaths(
  options: RxSplitOptions,
  names: readonly string[],
  inputPath: string | undefined,
): string[] | undefined {
  const { outFileSuffixes, splitByFactor } = options;
  const stem = escaped(posix.basename(inputPath ?? "").replace(/(\.(xdf|csv|tsv|txt|parquet|gz))+$/i, ""));
  const { outFilesBase = stem } = options;
  if (outFilesBase === "" && !outFileSuffixes) return undefined;
  const paths = names.map((name, at) => {
    const base = typeof outFilesBase === "string" ? outFilesBase : outFilesBase[at]!;
    const own = splitByFactor === undefined ? name : escaped(`.${splitByFactor}.${name}`);
    const suffix = outFileSuffixes?.[at] ?? (typeof outFilesBase === "string" ? own : "");
    return `${base.replace(EXTENSION, "")}${suffix}${EXTENSION.exec(base)?.[0] ?? ".xdf"}`;
  });
  const repeated = firstRepeat(paths);
  if (repeated === undefined) return paths;
  throw new BlockfitError(
    "INVALID_ARGUMENT",
    `rxSplit: two parts would be written to ${repeated}. Give each its own name.`,
  );
}
