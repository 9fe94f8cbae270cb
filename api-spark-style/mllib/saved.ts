// What the saved models of the RDD API share: version 1.0 of Spark's format, with one table in data/.
import { longCallChecks, type LongCallOptions } from "../../bindings/contexts/progress.js";
import { aName, checkOptions, invalidArgument } from "../../bindings/support/check.js";
import { BlockfitError, mismatch } from "../../bindings/support/error.js";
import type { JsonObject } from "../ml/persistence/json.js";
import { readSavedFolder, type SavedFolder } from "../ml/persistence/saved-folder.js";
import { readTables, type SavedTable } from "../ml/persistence/saved-tables.js";
import { type TableContents, writeSavedFolder } from "../ml/persistence/write-folder.js";
import { SparkContext } from "../rdd/spark-context.js";

const PACKAGE = "org.apache.spark.mllib.";
const VERSION = "1.0";

export interface SavedModel {
  /** Spark's class, within its package. */
  readonly className: string;
  readonly metadata: JsonObject;
  readonly data: TableContents;
}

export interface Place {
  readonly where: string;
  readonly sc: SparkContext;
  readonly path: string;
  readonly options: LongCallOptions;
}

function checkPlace({ where, sc, path }: Place): void {
  if (!(sc instanceof SparkContext))
    throw invalidArgument(`${where}: sc`, "a SparkContext", sc, "Give spark.sparkContext, and then the path.");
  aName(path, `${where}: path`);
}

export async function saveModel(
  place: Place,
  overwrite: boolean,
  { className, metadata, data }: SavedModel,
): Promise<void> {
  checkPlace(place);
  const contents = { metadata: { class: PACKAGE + className, version: VERSION, ...metadata }, tables: { data } };
  const { where, sc, path, options } = place;
  try {
    await sc.sparkSession.run(where, options, (call) => writeSavedFolder(path, contents, overwrite, call));
  } catch (error) {
    if (overwrite || !(error instanceof BlockfitError) || error.code !== "ALREADY_EXISTS") throw error;
    throw new BlockfitError(
      error.code,
      `${path}: it already exists. To replace a saved model, give { overwrite: true }.`,
    );
  }
}

export async function loadModel<Model>(
  place: Place,
  className: string,
  build: (folder: SavedFolder, data: SavedTable) => Model,
): Promise<Model> {
  checkPlace(place);
  checkOptions(place.where, place.options, longCallChecks);
  return place.sc.sparkSession.run(place.where, place.options, (call) =>
    readSavedFolder(place.path, call, async (folder) => {
      const { metadataUrl: where, metadata } = folder;
      if (metadata.class !== PACKAGE + className) {
        const remedy = metadata.class.startsWith(PACKAGE)
          ? "Load it with that class."
          : "Load it with its class in blockfit/spark.";
        throw mismatch("TYPE_MISMATCH", { where, wanted: PACKAGE + className, found: metadata.class, remedy });
      }
      if (metadata.version !== VERSION) {
        throw mismatch("UNSUPPORTED", {
          where,
          wanted: `version ${VERSION} of the format`,
          found: String(metadata.version),
        });
      }
      const [data] = await readTables([folder.inside("data")], call);
      return build(folder, data!);
    }),
  );
}
