import { arrayOf, aString } from "../../../../bindings/support/check.js";
import { OneHotEncoder, StatelessOneHotEncoder } from "../../feature/one-hot-encoder.js";
import { Params } from "../../params/params.js";
import { Pipeline, PipelineModel, type PipelineStage } from "../../pipeline.js";
import type { Transformer } from "../../stage.js";
import { format, type SavedStage, type StageContents, type StageFormat } from "../format.js";
import type { SavedFolder } from "../saved-folder.js";

/** Python's own writer adds `language`. */
const specialParams = ["stages", "stageUids", "language"];

function pathsOf(uids: readonly string[]): string[] {
  const digits = String(uids.length).length;
  return uids.map((uid, index) => `stages/${String(index).padStart(digits, "0")}_${uid}`);
}

function children(folder: SavedFolder): string[] {
  return pathsOf(folder.member("paramMap.stageUids", arrayOf(aString)));
}

function contentsOf(stages: readonly PipelineStage[]): StageContents {
  const stageUids = stages.map(({ uid }) => uid);
  return { paramMap: { stageUids }, children: pathsOf(stageUids).map((path, at) => [path, stages[at]!] as const) };
}

function stagesOf(saved: SavedStage): Params[] {
  return children(saved.folder).map((path) => saved.child(path, Params));
}

export const pipelineFormats: readonly StageFormat[] = [
  format(Pipeline, {
    aliases: ["pyspark.ml.pipeline.Pipeline"],
    specialParams,
    children,
    save: (pipeline) => contentsOf(pipeline.getStages()),
    load: (saved) => new Pipeline({ stages: stagesOf(saved) as PipelineStage[] }),
  }),

  format(PipelineModel, {
    aliases: ["pyspark.ml.pipeline.PipelineModel"],
    specialParams,
    children,
    save: ({ stages }) => contentsOf(stages),
    load(saved) {
      const fitted = (stage: Params): Params =>
        stage instanceof OneHotEncoder ? new StatelessOneHotEncoder().adopt(stage) : stage;
      return new PipelineModel(stagesOf(saved).map(fitted) as Transformer[]);
    },
  }),
];
