import { localCall } from "../../../bindings/contexts/local.js";
import { BlockfitError } from "../../../bindings/support/error.js";
import type { Params } from "../params/params.js";
import type { SaveSettings } from "./format.js";
import { formatOf } from "./formats/index.js";
import { metadataOf } from "./metadata.js";
import type { MLSaveOptions } from "./read-write.js";
import { type FolderContents, writeSavedFolder } from "./write-folder.js";

/** All that is to be written. It is an error if any stage cannot be, and the error names each. */
export function contentsOf(top: Params, topSettings: SaveSettings = {}): FolderContents {
  const refused: Params[] = [];
  const describe = (stage: Params, settings: SaveSettings): FolderContents | undefined => {
    const format = formatOf(stage);
    if (!format) return void refused.push(stage);
    const contents = format.save(stage, settings);
    const children = new Map(Array.from(contents.children ?? [], ([path, child]) => [path, describe(child, {})!]));
    return { metadata: metadataOf(stage, contents, format.specialParams), tables: contents.tables, children };
  };
  const contents = describe(top, topSettings);
  if (refused.length === 0) return contents!;
  const names = [...new Set(refused.map((stage) => stage.constructor.name))].join(", ");
  const message = `${top.constructor.name}.save: a saved model holds no code, so stages of your own cannot be saved: ${names}.`;
  throw new BlockfitError("UNSUPPORTED", `${message} Save the other stages, and put these back after loading.`);
}

export async function saveStage(stage: Params, path: string, options: MLSaveOptions & SaveSettings): Promise<void> {
  const { overwrite = false, persistSubModels, signal } = options;
  if (persistSubModels !== undefined && !("subModels" in stage)) {
    const message = `${stage.constructor.name}.save: the option persistSubModels is only for a tuning model.`;
    throw new BlockfitError("INVALID_ARGUMENT", message);
  }
  await writeSavedFolder(path, contentsOf(stage, { persistSubModels }), overwrite, localCall({ signal }));
  options.onProgress?.({ rows: 0, fraction: 1 });
}
