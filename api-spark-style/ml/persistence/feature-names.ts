// The names of a model's features, which Spark does not save. Hashed features bring long runs such as tf_0, tf_1, ...,
// so a run is saved as ["tf_", count], and a run of features without names as [null, count].
import { arrayOf, satisfying } from "../../../bindings/support/check.js";
import type { FeatureNames } from "../linalg/coefficients.js";
import { optional } from "./metadata.js";
import { damaged, type SavedFolder } from "./saved-folder.js";

type Packed = string | [prefix: string | null, count: number];

/** More are not saved. */
const MOST_NAMES = 2 ** 24;

export function packNames(names: FeatureNames): Packed[] | undefined {
  if (!names || names.length > MOST_NAMES) return undefined;
  const packed: Packed[] = [];
  for (const name of names) {
    const run = packed.at(-1);
    if (Array.isArray(run) && name === (run[0] === null ? undefined : run[0] + run[1])) run[1]++;
    else packed.push(name === undefined ? [null, 1] : name.endsWith("_0") ? [name.slice(0, -1), 1] : name);
  }
  return packed;
}

const aPacked = satisfying("a name or a run of names", (item) => {
  if (!Array.isArray(item)) return typeof item === "string";
  const [prefix, count] = item as unknown[];
  return (prefix === null || typeof prefix === "string") && Number.isInteger(count) && (count as number) > 0;
});

export function savedNames(folder: SavedFolder, numFeatures: number): FeatureNames {
  const packed = folder.member<Packed[] | undefined>("blockfit.featureNames", optional(arrayOf(aPacked)));
  const count = packed?.reduce((sum, item) => sum + (Array.isArray(item) ? item[1] : 1), 0) ?? 0;
  if (count > Math.min(numFeatures, MOST_NAMES)) {
    throw damaged(folder.metadataUrl, `it has ${count} names for ${numFeatures} features`);
  }
  const unpack = (item: Packed): (string | undefined)[] =>
    Array.isArray(item)
      ? Array.from({ length: item[1] }, (_, at) => (item[0] === null ? undefined : item[0] + at))
      : [item];
  return packed?.flatMap(unpack);
}
