// What every stage's metadata has: its class, its uid and its parameters.
import { anInteger, type Check, isRecord, satisfying } from "../../../bindings/support/check.js";
import { BlockfitError, mismatch } from "../../../bindings/support/error.js";
import type { Params } from "../params/params.js";
import type { StageContents } from "./format.js";
import type { JsonObject } from "./json.js";
import { paramFromJson, paramToJson } from "./param-json.js";
import { blaming, type SavedFolder } from "./saved-folder.js";
import type { FolderContents } from "./write-folder.js";

/** Spark's readers choose a layout by this version. */
const SPARK_LAYOUT = "4.0.0";
/** The version of what is under the member `blockfit`. */
const OWN_VERSION = 1;

const aVersion = satisfying("a version such as 3.5.1", (value) => typeof value === "string" && /^\d+\.\d/.test(value));
const aUid = satisfying("a name without slashes", (value) => typeof value === "string" && /^[^/\\\0]+$/.test(value));
const anObject = satisfying("an object", isRecord);

export function optional(check: Check): Check {
  return (value, where) => value !== undefined && value !== null && check(value, where);
}

export function metadataOf(
  stage: Params,
  { members, own = {}, paramMap: special, sparkVersion = SPARK_LAYOUT }: StageContents,
  specialParams: readonly string[] = [],
): FolderContents["metadata"] {
  const [paramMap, defaultParamMap]: [Record<string, unknown>, Record<string, unknown>] = [{ ...special }, {}];
  for (const param of stage.params.filter(({ name }) => !specialParams.includes(name))) {
    if (stage.isSet(param)) paramMap[param.name] = paramToJson(param, stage.getOrDefault(param));
    if (stage.hasDefault(param)) defaultParamMap[param.name] = paramToJson(param, stage.getDefault(param));
  }
  const blockfit = Object.values(own).some((value) => value !== undefined)
    ? { version: OWN_VERSION, ...own }
    : undefined;
  const [timestamp, uid] = [Date.now(), stage.uid];
  return { class: stage.className!, timestamp, sparkVersion, uid, paramMap, defaultParamMap, ...members, blockfit };
}

export function majorVersionOf(folder: SavedFolder): number {
  return parseInt(folder.member<string>("sparkVersion", aVersion));
}

/** Throws if a later blockfit put something there that this one would misread. */
export function checkOwnVersion(folder: SavedFolder): void {
  const version = folder.member<number | undefined>("blockfit.version", optional(anInteger(1))) ?? OWN_VERSION;
  if (version <= OWN_VERSION) return;
  const [wanted, found] = [`version ${OWN_VERSION} of blockfit's additions`, `version ${version}`];
  throw mismatch("UNSUPPORTED", { where: folder.metadataUrl, wanted, found, remedy: "Upgrade blockfit." });
}

/** Gives a new stage its saved uid, values and defaults. */
export function restoreParams(stage: Params, folder: SavedFolder, specialParams: readonly string[] = []): void {
  stage.rename(folder.member("uid", aUid));
  // In order of name, so that `thresholds` prevails over the `threshold` that Spark before 2.4 saved beside it.
  // Spark 2 saves the impurity "gini" for a GBTClassifier, whose trees use the variance all the same.
  const isSkipped = (name: string): boolean =>
    specialParams.includes(name) || (name === "impurity" && stage.hasParam("lossType"));
  const entries = (map: JsonObject = {}): [string, unknown][] =>
    Object.entries(map)
      .filter(([name, json]) => !isSkipped(name) && json !== null)
      .sort(([a], [b]) => (a < b ? -1 : 1));
  const values = entries(folder.member("paramMap", anObject));
  const defaults = entries(folder.member<JsonObject | null>("defaultParamMap", optional(anObject)) ?? {});
  blaming(folder.metadataUrl, () => {
    // A parameter that a later Spark adds keeps the old behaviour by default.
    for (const [name, json] of defaults) {
      if (stage.hasParam(name)) stage.setDefault(name, paramFromJson(stage.getParam(name), json));
    }
    for (const [name, json] of values) {
      if (!stage.hasParam(name)) {
        const message = `it sets ${JSON.stringify(name)}, a parameter that ${stage.constructor.name} does not have here.`;
        throw new BlockfitError("UNSUPPORTED", message);
      }
      stage.set(name, paramFromJson(stage.getParam(name), json));
    }
  });
}
