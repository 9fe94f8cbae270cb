import { type Forest, treeCount } from "../../../../bindings/learners/trees/forest.js";
import { anInteger, invalidArgument } from "../../../../bindings/support/check.js";
import { DecisionTreeClassificationModel, DecisionTreeRegressionModel } from "../../tree/decision-tree.js";
import { GBTClassificationModel, GBTRegressionModel } from "../../tree/gbt.js";
import type { FittedTrees, TreeModel } from "../../tree/model.js";
import { RandomForestClassificationModel, RandomForestRegressionModel } from "../../tree/random-forest.js";
import { packNames, savedNames } from "../feature-names.js";
import type { SavedStage, StageContents, StageFormat } from "../format.js";
import { toJson } from "../json.js";
import { metadataOf } from "../metadata.js";
import type { ClassOf } from "../read-write.js";
import { blaming } from "../saved-folder.js";
import type { SavedTable } from "../saved-tables.js";
import { forestOf, type ForestShape, NODE_FIELDS, type NodeRow, nodeRows } from "./tree-nodes.js";

type TreeClass = ClassOf<TreeModel> & (new (fitted: FittedTrees) => TreeModel);

const TREE_NODES = `struct<${NODE_FIELDS}>`;
const ENSEMBLE_NODES = `treeID int, nodeData ${TREE_NODES}`;
const TREES = "treeID int, metadata string, weights double";
const aCount = anInteger(1, 2 ** 31 - 1);

function describe({ forest, featureNames }: TreeModel, numTrees?: number): StageContents {
  const members = { numFeatures: forest.numFeatures, numClasses: forest.numClasses || undefined, numTrees };
  return { members, own: { featureNames: packNames(featureNames) } };
}

function modelOf(
  Type: TreeClass,
  Single: TreeClass,
  { folder }: SavedStage,
  trees: NodeRow[][],
  weights: number[],
): TreeModel {
  const shape: ForestShape = {
    numFeatures: folder.member("numFeatures", aCount),
    numClasses: Single === DecisionTreeClassificationModel ? folder.member("numClasses", aCount) : 0,
    treeWeights: Float64Array.from(weights),
  };
  return new Type({ forest: forestOf(trees, shape), featureNames: savedNames(folder, shape.numFeatures) });
}

function singleTree(Type: TreeClass): StageFormat<TreeModel> {
  return {
    type: Type,
    tables: ["data"],
    save: (model) => ({
      ...describe(model),
      tables: { data: { schema: TREE_NODES, rows: nodeRows(model.forest, 0) } },
    }),
    load: (saved) => modelOf(Type, Type, saved, [saved.table("data").rows(TREE_NODES, ["rawCount"])], [1]),
  };
}

function* ensembleRows(forest: Forest): Generator<object> {
  for (let treeID = 0; treeID < treeCount(forest); treeID++) {
    for (const nodeData of nodeRows(forest, treeID)) yield { treeID, nodeData };
  }
}

function* treeRows(model: TreeModel, Single: TreeClass): Generator<object> {
  // Only its parameters are saved, so one object stands for every tree.
  const member = new Single(model).adopt(model);
  for (const [treeID, weights] of model.forest.treeWeights.entries()) {
    yield { treeID, metadata: toJson(metadataOf(member.rename(`${model.uid}_${treeID}`), {})), weights };
  }
}

/** Spark 4.1 names the columns by position. */
function weightsOf(table: SavedTable, numTrees: number): number[] {
  const [id, weight] = table.has("treeID") ? (["treeID", "weights"] as const) : (["_1", "_3"] as const);
  const rows = table.rows<Record<typeof id | typeof weight, number>>(`${id} int, ${weight} double`);
  rows.sort((a, b) => a[id] - b[id]);
  return blaming(table.url, () => {
    if (rows.length === numTrees && rows.every((row, at) => row[id] === at)) return rows.map((row) => row[weight]);
    throw invalidArgument("rows", `one for each of ${numTrees} trees`, rows.length);
  });
}

function ensemble(Type: TreeClass, Single: TreeClass): StageFormat<TreeModel> {
  return {
    type: Type,
    tables: ["data", "treesMetadata"],
    save: (model) => ({
      ...describe(model, treeCount(model.forest)),
      tables: {
        data: { schema: ENSEMBLE_NODES, rows: ensembleRows(model.forest) },
        treesMetadata: { schema: TREES, rows: treeRows(model, Single) },
      },
    }),
    load(saved) {
      const weights = weightsOf(saved.table("treesMetadata"), saved.folder.member("numTrees", aCount));
      const trees = weights.map((): NodeRow[] => []);
      const rows = saved.table("data").rows<{ treeID: number; nodeData: NodeRow }>(ENSEMBLE_NODES, ["rawCount"]);
      for (const { treeID, nodeData } of rows) {
        if (!trees[treeID]?.push(nodeData)) throw invalidArgument("treeID", `one below ${trees.length}`, treeID);
      }
      return modelOf(Type, Single, saved, trees, weights);
    },
  };
}

export const treeFormats: readonly StageFormat[] = [
  singleTree(DecisionTreeClassificationModel),
  singleTree(DecisionTreeRegressionModel),
  ensemble(RandomForestClassificationModel, DecisionTreeClassificationModel),
  ensemble(RandomForestRegressionModel, DecisionTreeRegressionModel),
  ensemble(GBTClassificationModel, DecisionTreeRegressionModel),
  ensemble(GBTRegressionModel, DecisionTreeRegressionModel),
];
