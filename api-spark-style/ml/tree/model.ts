// What the six tree models share.
import type { Field } from "../../../bindings/frame/data-type.js";
import { setOwn } from "../../../bindings/frame/objects.js";
import { type DenseVector, SparseVector, type Vector } from "../../../bindings/frame/vector.js";
import { type Forest, gainsByFeature, treeCount, treeOf } from "../../../bindings/learners/trees/forest.js";
import { predictionStep, type Scoring, type TreeOutput } from "../../../bindings/learners/trees/predict.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { type Attribute, numberField, vectorField } from "../attribute.js";
import { checkThresholds } from "../classification/logistic-regression-params.js";
import type { StageStep } from "../column-stage.js";
import { type InputColumns, VECTORS } from "../input-columns.js";
import { PredictionModel } from "../prediction-model.js";
import { describeEnsemble, describeSubtree } from "./debug-string.js";

export interface FittedTrees {
  readonly forest: Forest;
  /** From the metadata of the column that it was fitted on. */
  readonly featureNames?: readonly (string | undefined)[] | undefined;
  /** What it was fitted on, if it was just fitted. */
  readonly dataset?: DataFrame | undefined;
}

export type NamedOutput = readonly [TreeOutput, Field];

/** One or more decision trees. `Leaf` is a leaf's number for a single tree, and a vector of them for an ensemble. */
export abstract class TreeModel<Leaf extends number | DenseVector = number | DenseVector> extends PredictionModel {
  readonly numFeatures!: number;
  /** @internal */
  readonly forest!: Forest;
  /** @internal */
  readonly featureNames: FittedTrees["featureNames"];
  private knownScoring: Scoring | undefined;
  private withLeaves: this | undefined;

  /**
   * Each feature's share of the fall in impurity that the splits bring. The shares add up to 1, unless nothing is split.
   * @example
   * model.featureImportances.toArray();
   */
  get featureImportances(): Vector {
    const gains = [...gainsByFeature(this.forest, !this.isBoosted)].sort(([a], [b]) => a - b);
    const total = gains.reduce((sum, [, gain]) => sum + gain, 0);
    const indices = gains.map(([feature]) => feature);
    return new SparseVector(
      this.numFeatures,
      indices,
      gains.map(([, gain]) => gain / total),
    );
  }

  /**
   * {@link featureImportances} by the names that VectorAssembler gave the features, the largest first. A feature
   * without a name is called after its column and index, and is listed only if it is used.
   * @example
   * model.featureImportancesByName; // { fare_amount: 0.81, trip_distance: 0.12, ... }
   */
  get featureImportancesByName(): Record<string, number> {
    const shares = new Map<number, number>();
    this.featureNames?.forEach((name, feature) => name !== undefined && shares.set(feature, 0));
    this.featureImportances.forEachActive((feature, share) => shares.set(feature, share));
    const byName: Record<string, number> = {};
    for (const [feature, share] of [...shares].sort(([, a], [, b]) => b - a)) {
      const name = this.featureNames?.[feature] ?? `${this.getOrDefault<string>("featuresCol")}_${feature}`;
      setOwn(byName, name, Object.hasOwn(byName, name) ? byName[name]! + share : share);
    }
    return byName;
  }

  /** Every split and leaf, as Spark prints them. */
  get toDebugString(): string {
    return `${this.toString()}\n${this.isEnsemble ? describeEnsemble(this.forest) : describeSubtree(this.forest, 0, 2)}`;
  }

  /** @internal A model's constructor calls this. */
  protected hold({ forest, featureNames }: FittedTrees): void {
    Object.assign(this, { forest, featureNames, numFeatures: forest.numFeatures });
  }

  override predict(features: Vector): number {
    return this.score(features)[this.hasParam("probabilityCol") ? 2 : 0] as number;
  }

  /** Where one vector ends up. Each tree's leaves are numbered from 0, left to right. */
  predictLeaf(features: Vector): Leaf {
    this.withLeaves ??= this.copy().set("leafCol", `leaf_${this.uid}`);
    return this.withLeaves.score(features).at(-1) as Leaf;
  }

  /** @internal How leaves become scores. */
  get scoring(): Scoring {
    return (this.knownScoring ??= this.makeScoring());
  }

  /** @internal */
  steps(input: InputColumns): StageStep[] {
    const added = [...this.outputs(), this.leafOutput()].filter(([, { name }]) => name !== "");
    const thresholds =
      this.hasParam("thresholds") && this.isSet("thresholds") ? this.getOrDefault<number[]>("thresholds") : undefined;
    if (thresholds) checkThresholds(input.where, thresholds, this.forest.numClasses || 2);
    const step = predictionStep(this.forest, this.scoring, { outputs: added.map(([output]) => output), thresholds });
    const inputs = [input.field(this.getOrDefault("featuresCol"), VECTORS)];
    return added.length === 0 ? [] : [{ step, inputs, outputs: added.map(([, field]) => field) }];
  }

  /** @internal */
  protected abstract makeScoring(): Scoring;

  /** @internal */
  protected outputs(): NamedOutput[] {
    return [[{ quantity: "prediction" }, numberField(this.getOrDefault("predictionCol"), { type: "numeric" })]];
  }

  /** @internal Each tree as a model of its own, which takes those of this one's values that it has parameters for. */
  protected members<Member extends TreeModel>(Single: new (fitted: FittedTrees) => Member): Member[] {
    return Array.from({ length: treeCount(this.forest) }, (_, tree) => {
      const member = new Single({ forest: treeOf(this.forest, tree), featureNames: this.featureNames });
      for (const { name } of member.params) {
        if (this.hasParam(name) && this.isSet(name)) member.set(name, this.getOrDefault(name));
      }
      return member;
    });
  }

  private get isBoosted(): boolean {
    return this.hasParam("stepSize");
  }

  private get isEnsemble(): boolean {
    return this.hasParam("subsamplingRate");
  }

  private leafOutput(): NamedOutput {
    const name = this.getOrDefault<string>("leafCol");
    const { treeStarts } = this.forest;
    const leaves = Array.from(treeStarts.subarray(1), (end, tree): Attribute => {
      return { type: "nominal", num_vals: (end - treeStarts[tree]! + 1) / 2 };
    });
    const field = this.isEnsemble ? vectorField(name, leaves) : numberField(name, leaves[0]!);
    return [{ quantity: "leaf" }, field];
  }
}

/** Trees that predict a class. They add the columns rawPrediction, probability and prediction. */
export abstract class TreeClassificationModel<Leaf extends number | DenseVector> extends TreeModel<Leaf> {
  get numClasses(): number {
    return this.forest.numClasses || 2;
  }

  /** Each class's score, for one vector. */
  predictRaw(features: Vector): DenseVector {
    return this.score(features)[0] as DenseVector;
  }

  /** Each class's probability, for one vector. */
  predictProbability(features: Vector): DenseVector {
    return this.score(features)[1] as DenseVector;
  }

  /** @internal */
  protected override outputs(): NamedOutput[] {
    const { numClasses } = this;
    const classes: Attribute = { type: "nominal", num_vals: numClasses };
    return [
      [{ quantity: "raw" }, vectorField(this.getOrDefault("rawPredictionCol"), numClasses)],
      [{ quantity: "probability" }, vectorField(this.getOrDefault("probabilityCol"), numClasses)],
      [{ quantity: "prediction" }, numberField(this.getOrDefault("predictionCol"), classes)],
    ];
  }
}
