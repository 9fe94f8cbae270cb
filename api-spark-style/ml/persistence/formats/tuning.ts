import { aBoolean, anInteger, arrayOf, aString, isRecord, satisfying } from "../../../../bindings/support/check.js";
import { BlockfitError } from "../../../../bindings/support/error.js";
import { Evaluator } from "../../evaluation/evaluator.js";
import type { Param, ParamMap } from "../../params/param.js";
import type { Params } from "../../params/params.js";
import { PipelineModel } from "../../pipeline.js";
import { Estimator, Transformer } from "../../stage.js";
import { CrossValidator, CrossValidatorModel } from "../../tuning/cross-validator.js";
import { TrainValidationSplit, TrainValidationSplitModel } from "../../tuning/train-validation-split.js";
import { TunedModel } from "../../tuning/validator.js";
import type { SavedStage, SaveSettings, StageContents, StageFormat } from "../format.js";
import { asDouble, jsonDoubles, type JsonObject, parseJson, toJson } from "../json.js";
import { optional } from "../metadata.js";
import { paramFromJson, paramToJson } from "../param-json.js";
import type { ClassOf } from "../read-write.js";
import { damaged, type SavedFolder } from "../saved-folder.js";

interface GridEntry {
  readonly parent: string;
  readonly name: string;
  /** JSON inside the JSON. */
  readonly value: string;
  readonly isJson?: string | boolean;
}

const specialParams = ["estimator", "evaluator", "estimatorParamMaps", "stratifyCol"];
const SETUP = ["estimator", "evaluator"];

const anEntry = satisfying(
  "a parent, a name and a value",
  (entry) => isRecord(entry) && [entry.parent, entry.name, entry.value].every((part) => typeof part === "string"),
);
const aMetric = satisfying("a number", (value) => typeof asDouble(value) === "number");

function gridOf(folder: SavedFolder): GridEntry[][] {
  return folder.member("paramMap.estimatorParamMaps", arrayOf(arrayOf(anEntry)));
}

/** The stage and all that are inside it. */
function nested(stage: Params): Params[] {
  const inner = stage.params
    .filter((param) => stage.isSet(param) && ["stage", "stages"].includes(param.spec.type))
    .flatMap((param) => stage.getOrDefault(param) as Params | Params[]);
  const fitted = stage instanceof PipelineModel ? stage.stages : stage instanceof TunedModel ? [stage.bestModel] : [];
  return [stage, ...[...inner, ...fitted].flatMap(nested)];
}

function setupOf(stage: Params): Required<Pick<StageContents, "paramMap" | "own">> & { children: [string, Params][] } {
  const children = SETUP.map((name): [string, Params] => [name, stage.getOrDefault(name)]);
  const entryOf = ([param, value]: [Param, unknown]): GridEntry => {
    if (!children.some(([, child]) => child.reaches(param))) {
      const message = `${stage.constructor.name}.save: the grid's parameter ${param.toString()} is not the estimator's.`;
      throw new BlockfitError("INVALID_ARGUMENT", message);
    }
    param.spec.check(value, `${stage.constructor.name}.save: the grid's ${param.name}`);
    return { parent: param.parent, name: param.name, value: toJson(paramToJson(param, value)), isJson: "true" };
  };
  const estimatorParamMaps = stage
    .getOrDefault<ParamMap[]>("estimatorParamMaps")
    .map((map) => Array.from(map, entryOf));
  // Spark's readers take these from paramMap alone.
  const plain = stage.params.filter(({ name }) => !specialParams.includes(name));
  const values = plain.map((param) => [param.name, paramToJson(param, stage.getOrDefault(param))] as const);
  const own = { stratifyCol: stage.getOrDefault("stratifyCol") || undefined };
  return { paramMap: { ...Object.fromEntries(values), estimatorParamMaps }, own, children };
}

function withSetup<Stage extends Params>(stage: Stage, saved: SavedStage): Stage {
  const { folder } = saved;
  const [estimator, evaluator] = [saved.child("estimator", Estimator), saved.child("evaluator", Evaluator)];
  const owners = [estimator, evaluator].flatMap(nested);
  const pairOf = ({ parent, name, value, isJson = true }: GridEntry): [Param, unknown] => {
    const param = owners.find((owner) => owner.uid === parent && owner.hasParam(name))?.getParam(name);
    if (!param) throw damaged(folder.metadataUrl, `the grid has ${parent}__${name}, which no stage has`);
    if (String(isJson) !== "true") throw new BlockfitError("UNSUPPORTED", `a grid over ${name} is not supported.`);
    try {
      return [param, paramFromJson(param, parseJson(value))];
    } catch (cause) {
      throw cause instanceof SyntaxError ? damaged(folder.metadataUrl, `the grid's ${name} is not JSON`, cause) : cause;
    }
  };
  const grid = gridOf(folder).map((entries) => new Map(entries.map(pairOf)));
  const stratifyCol = folder.member<string | undefined>("blockfit.stratifyCol", optional(aString));
  if (stratifyCol) stage.set("stratifyCol", stratifyCol);
  stage.set("estimator", estimator).set("evaluator", evaluator).set("estimatorParamMaps", grid);
  return stage;
}

function validator(Type: ClassOf<Params> & (new () => Params)): StageFormat {
  const aliases = [`pyspark.ml.tuning.${Type.name}`];
  const load = (saved: SavedStage): Params => withSetup(new Type(), saved);
  return { type: Type, aliases, specialParams, children: () => SETUP, save: setupOf, load };
}

function metricsOf(folder: SavedFolder, name: string, isOptional: boolean = false): number[] {
  const check = isOptional ? optional(arrayOf(aMetric)) : arrayOf(aMetric);
  return (folder.member<unknown[] | null>(name, check) ?? []).map(asDouble) as number[];
}

type TuningModel = TunedModel & { readonly subModels: unknown };

interface ResultFormat<Stage> {
  /** The folder of one split's sub-models. */
  splitPath(split: number): string;
  splitCount(folder: SavedFolder): number;
  save(stage: Stage): { metrics: JsonObject; subModels: readonly (readonly Transformer[])[] | null };
  load(bestModel: Transformer, subModels: Transformer[][] | null, folder: SavedFolder): Stage;
}

function result<Stage extends TuningModel>(type: ClassOf<Stage>, own: ResultFormat<Stage>): StageFormat<Stage> {
  const subModelPaths = (folder: SavedFolder): string[][] | null => {
    if (!folder.member("persistSubModels", optional(aBoolean))) return null;
    const grid = gridOf(folder);
    return Array.from({ length: own.splitCount(folder) }, (_, split) =>
      grid.map((_, at) => `${own.splitPath(split)}/${at}`),
    );
  };
  return {
    type,
    aliases: [`pyspark.ml.tuning.${type.name}`],
    specialParams,
    children: (folder) => [...SETUP, "bestModel", ...(subModelPaths(folder)?.flat() ?? [])],
    save(stage, { persistSubModels = stage.subModels !== null }: SaveSettings) {
      const [setup, { metrics, subModels }] = [setupOf(stage), own.save(stage)];
      if (persistSubModels && !subModels) {
        const message = `${type.name}.save: persistSubModels is true, but the model has none.`;
        throw new BlockfitError("INVALID_ARGUMENT", `${message} Fit it with collectSubModels.`);
      }
      setup.children.push(["bestModel", stage.bestModel]);
      for (const [split, models] of (persistSubModels ? subModels! : []).entries()) {
        models.forEach((model, at) => setup.children.push([`${own.splitPath(split)}/${at}`, model]));
      }
      return { ...setup, members: { ...metrics, persistSubModels } };
    },
    load(saved) {
      const modelAt = (path: string): Transformer => saved.child(path, Transformer);
      const subModels = subModelPaths(saved.folder)?.map((paths) => paths.map(modelAt)) ?? null;
      return withSetup(own.load(modelAt("bestModel"), subModels, saved.folder), saved);
    },
  };
}

export const tuningFormats: readonly StageFormat[] = [
  validator(CrossValidator),
  validator(TrainValidationSplit),

  result<CrossValidatorModel>(CrossValidatorModel, {
    splitPath: (fold) => `subModels/fold${fold}`,
    splitCount: (folder) => folder.member("paramMap.numFolds", anInteger(2, 100_000)),
    save: ({ avgMetrics, stdMetrics, subModels }) => ({
      metrics: { avgMetrics: jsonDoubles(avgMetrics), stdMetrics: jsonDoubles(stdMetrics) },
      subModels,
    }),
    load: (best, subModels, folder) =>
      new CrossValidatorModel(best, metricsOf(folder, "avgMetrics"), metricsOf(folder, "stdMetrics", true), subModels),
  }),

  result<TrainValidationSplitModel>(TrainValidationSplitModel, {
    splitPath: () => "subModels",
    splitCount: () => 1,
    save: ({ validationMetrics, subModels }) => ({
      metrics: { validationMetrics: jsonDoubles(validationMetrics) },
      subModels: subModels && [subModels],
    }),
    load: (best, subModels, folder) =>
      new TrainValidationSplitModel(best, metricsOf(folder, "validationMetrics"), subModels?.[0] ?? null),
  }),
];
