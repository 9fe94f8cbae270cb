import { type Forest, nodeDepths } from "../../../bindings/learners/trees/forest.js";
import { type Scoring, summing } from "../../../bindings/learners/trees/predict.js";
import { numberField } from "../attribute.js";
import { param } from "../params/param.js";
import { withParams } from "../params/params.js";
import { seedOf } from "../params/shared.js";
import { TreeEstimator } from "./estimator.js";
import { type FittedTrees, type NamedOutput, TreeClassificationModel, TreeModel } from "./model.js";
import { classifierParams, classImpurity, treeParams, varianceImpurity } from "./params.js";

const classifier = {
  ...treeParams,
  ...classifierParams,
  ...classImpurity,
  /** A single tree draws nothing at random, so every seed gives the same one. */
  seed: seedOf("classification.DecisionTreeClassifier"),
};

const regressor = {
  ...treeParams,
  ...varianceImpurity,
  /** A single tree draws nothing at random, so every seed gives the same one. */
  seed: seedOf("regression.DecisionTreeRegressor"),
  /** A column for the variance of the training labels in each row's leaf. Without it, that is left out. */
  varianceCol: param.string("the column of each leaf's variance"),
};

function depthOf(forest: Forest): number {
  return nodeDepths(forest).reduce((a, b) => Math.max(a, b));
}

/**
 * A decision tree for labels 0, 1, 2 and so on.
 * @example
 * const model = await new DecisionTreeClassifier({ maxDepth: 4, impurity: "entropy" }).fit(training);
 * console.log(model.toDebugString);
 */
export class DecisionTreeClassifier extends withParams(
  TreeEstimator<DecisionTreeClassificationModel>,
  classifier,
  "classification.DecisionTreeClassifier",
) {
  /** @internal */
  protected toModel(fitted: FittedTrees): DecisionTreeClassificationModel {
    return new DecisionTreeClassificationModel(fitted);
  }
}

/** What {@link DecisionTreeClassifier} fits. A class's raw score is its weight in the leaf. */
export class DecisionTreeClassificationModel extends withParams(
  TreeClassificationModel<number>,
  classifier,
  "classification.DecisionTreeClassificationModel",
) {
  /** @internal */
  constructor(fitted: FittedTrees) {
    super();
    this.hold(fitted);
  }

  /** 0 for a single leaf. */
  get depth(): number {
    return depthOf(this.forest);
  }

  /** Splits and leaves together. */
  get numNodes(): number {
    return this.forest.feature.length;
  }

  override toString(): string {
    const { uid, depth, numNodes, numClasses, numFeatures } = this;
    const sizes = `depth=${depth}, numNodes=${numNodes}, numClasses=${numClasses}, numFeatures=${numFeatures}`;
    return `DecisionTreeClassificationModel: uid=${uid}, ${sizes}`;
  }

  /** @internal */
  protected makeScoring(): Scoring {
    return summing(this.forest.stats, this.numClasses, "shares");
  }
}

/**
 * A decision tree that predicts the mean label of each leaf.
 * @example
 * const model = await new DecisionTreeRegressor({ labelCol: "tip", minInstancesPerNode: 50 }).fit(trips);
 */
export class DecisionTreeRegressor extends withParams(
  TreeEstimator<DecisionTreeRegressionModel>,
  regressor,
  "regression.DecisionTreeRegressor",
) {
  /** @internal */
  protected toModel(fitted: FittedTrees): DecisionTreeRegressionModel {
    return new DecisionTreeRegressionModel(fitted);
  }
}

/** What {@link DecisionTreeRegressor} fits. It adds the column prediction. */
export class DecisionTreeRegressionModel extends withParams(
  TreeModel<number>,
  regressor,
  "regression.DecisionTreeRegressionModel",
) {
  /** @internal */
  constructor(fitted: FittedTrees) {
    super();
    this.hold(fitted);
  }

  /** 0 for a single leaf. */
  get depth(): number {
    return depthOf(this.forest);
  }

  /** Splits and leaves together. */
  get numNodes(): number {
    return this.forest.feature.length;
  }

  override toString(): string {
    const { uid, depth, numNodes, numFeatures } = this;
    return `DecisionTreeRegressionModel: uid=${uid}, depth=${depth}, numNodes=${numNodes}, numFeatures=${numFeatures}`;
  }

  /** @internal */
  protected makeScoring(): Scoring {
    const { prediction, impurity } = this.forest;
    const pairs = Float64Array.from(
      { length: 2 * prediction.length },
      (_, at) => (at % 2 ? impurity : prediction)[at >> 1]!,
    );
    return summing(pairs, 2);
  }

  /** @internal */
  protected override outputs(): NamedOutput[] {
    const name = this.isSet("varianceCol") ? this.getVarianceCol() : "";
    return [...super.outputs(), [{ quantity: "raw", element: 1 }, numberField(name, { type: "numeric" })]];
  }
}
