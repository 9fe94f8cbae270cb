// What the six tree estimators share: reading and binning a dataset, which several fits can use.
import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import type { Field } from "../../../bindings/frame/data-type.js";
import { type BinnedData, withBinnedData } from "../../../bindings/learners/trees/binned-data.js";
import type { Forest } from "../../../bindings/learners/trees/forest.js";
import {
  fitSparkForest,
  type SparkForestSettings,
  type SparkTreeSettings,
} from "../../../bindings/learners/trees/spark-trees.js";
import { mismatch } from "../../../bindings/support/error.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { attributeOf, attributesOf, categoryCount } from "../attribute.js";
import { checkThresholds } from "../classification/logistic-regression-params.js";
import { readColumns } from "../dataset.js";
import { type Accepted, type InputColumns, NUMBERS } from "../input-columns.js";
import { Estimator } from "../stage.js";
import type { FittedTrees, TreeModel } from "./model.js";

/** A dataset, binned. */
export interface TreeData {
  readonly dataset: DataFrame;
  readonly binned: BinnedData;
  /** From the columns' metadata. */
  readonly numClasses: number | undefined;
  readonly featureNames: FittedTrees["featureNames"];
}

const BOOLEANS: Accepted = { wanted: "booleans", test: ({ kind }) => kind === "boolean", remedy: "Cast it first." };
const BINNING_PARAMS = ["labelCol", "featuresCol", "weightCol", "validationIndicatorCol", "maxBins"];

/** As in Spark, only metadata makes a feature categorical. */
function aritiesOf(where: string, features: Field): Map<number, number> {
  const arities = new Map<number, number>();
  for (const [index, attribute] of (attributesOf(features) ?? []).entries()) {
    if (attribute.type === "numeric") continue;
    const arity = categoryCount(attribute);
    if (!arity) {
      const [wanted, remedy] = [`the number of categories of feature ${index}`, "Index it with StringIndexer."];
      throw mismatch("INVALID_DATA", { where: `${where}: column ${features.name}`, wanted, found: "none", remedy });
    }
    arities.set(index, arity);
  }
  return arities;
}

/** An estimator of one or more decision trees. */
export abstract class TreeEstimator<Fitted extends TreeModel> extends Estimator<Fitted> {
  protected _fit(dataset: DataFrame, options: LongCallOptions): Promise<Fitted> {
    return this.withBinned(dataset, options, (data) => this.fitBinned(data));
  }

  /** @internal Copies of this estimator that have the same key can share binned data. */
  get binningKey(): string {
    return JSON.stringify(BINNING_PARAMS.map((name) => this.optional(name)));
  }

  /** @internal Bins the dataset, and keeps it while `work` runs. `foldCol` holds 0, 1, 2 and so on. */
  withBinned<Result>(
    dataset: DataFrame,
    { foldCol, ...options }: LongCallOptions & { foldCol?: string },
    work: (data: TreeData) => Promise<Result>,
  ): Promise<Result> {
    const fields: Field[] = [];
    const roles: Record<string, number> = {};
    const choose = (input: InputColumns): Field[] => {
      fields.push(...input.instances(this));
      if (fields.length > 2) roles.weight = 2;
      const validationCol = this.optional<string>("validationIndicatorCol");
      if (validationCol) roles.validation = fields.push(input.field(validationCol, BOOLEANS)) - 1;
      if (foldCol !== undefined) roles.fold = fields.push(input.field(foldCol, NUMBERS)) - 1;
      return fields;
    };
    return readColumns(dataset, this, options, {
      choose,
      read: (columns) => {
        const [label, features] = fields as [Field, Field];
        const binning = {
          roles,
          classify: this.hasParam("probabilityCol"),
          maxBins: this.getOrDefault<number>("maxBins"),
          arities: aritiesOf(columns.where, features),
        };
        const numClasses = categoryCount(attributeOf(label));
        const featureNames = attributesOf(features)?.map(({ name }) => name);
        return withBinnedData(columns, binning, (binned) => work({ dataset, binned, numClasses, featureNames }));
      },
    });
  }

  /** @internal The model of the rows outside `heldOutFold`, with this estimator's uid and values but no parent. */
  async fitBinned(data: TreeData, heldOutFold?: number): Promise<Fitted> {
    this.checkSupported();
    const forest = await this.grow(data, {
      maxDepth: this.getOrDefault("maxDepth"),
      minInstancesPerNode: this.getOrDefault("minInstancesPerNode"),
      minWeightFractionPerNode: this.getOrDefault("minWeightFractionPerNode"),
      minInfoGain: this.getOrDefault("minInfoGain"),
      featureSubsetStrategy: this.optional("featureSubsetStrategy") ?? "all",
      subsamplingRate: this.optional("subsamplingRate") ?? 1,
      seed: this.getOrDefault("seed"),
      heldOutFold,
    });
    const thresholds = this.optional<number[]>("thresholds");
    if (thresholds) checkThresholds(data.binned.where, thresholds, forest.numClasses || 2);
    const dataset = heldOutFold === undefined ? data.dataset : undefined;
    return this.toModel({ forest, featureNames: data.featureNames, dataset }).adopt(this);
  }

  /** @internal A single tree, or a random forest if there are parameters for one. */
  protected grow({ binned, numClasses }: TreeData, settings: SparkTreeSettings): Promise<Forest> {
    return fitSparkForest(binned, {
      ...settings,
      numClasses,
      impurity: this.getOrDefault<SparkForestSettings["impurity"]>("impurity"),
      numTrees: this.optional("numTrees") ?? 1,
      bootstrap: this.optional("bootstrap") ?? false,
    });
  }

  /** @internal */
  protected abstract toModel(fitted: FittedTrees): Fitted;

  private optional<Value>(name: string): Value | undefined {
    return this.hasParam(name) && this.isDefined(name) ? this.getOrDefault<Value>(name) : undefined;
  }
}
