import { closure } from "../../bindings/closure/closure.js";
import { inspect } from "node:util";
import { longCallChecks, type LongCallOptions } from "../../bindings/contexts/progress.js";
import type { Vector } from "../../bindings/frame/vector.js";
import { aBoolean, checkOptions } from "../../bindings/support/check.js";
import { type BlockfitError, mismatch } from "../../bindings/support/error.js";
import { RDD } from "../rdd/rdd.js";
import type { SparkContext } from "../rdd/spark-context.js";
import { asVector, type VectorLike } from "./labeled-point.js";
import { type SavedModel, saveModel } from "./saved.js";

/** A model of the RDD API. */
export abstract class PointModel {
  /**
   * The prediction for one vector, at once; or a lazy RDD of them, for an RDD of vectors.
   * @example
   * const pairs = test.map((point) => [model.predict(point.features), point.label]);
   */
  predict(features: VectorLike): number;
  predict(features: RDD<VectorLike>): RDD<number>;
  predict(features: VectorLike | RDD<VectorLike>): number | RDD<number> {
    if (features instanceof RDD) {
      return features.map(closure({ model: this }, (vector: VectorLike, { model }) => model.predict(vector)));
    }
    return this.score(asVector(features, "predict: features"));
  }

  /**
   * Writes a folder that Spark can load too. `overwrite` (default false) replaces a saved model, and nothing else.
   * @example
   * await model.save(sc, "models/tips");
   */
  async save(sc: SparkContext, path: string, options: LongCallOptions & { overwrite?: boolean } = {}): Promise<void> {
    const where = `${this.constructor.name}.save`;
    checkOptions(where, options, { ...longCallChecks, overwrite: aBoolean });
    await saveModel({ where, sc, path, options }, options.overwrite ?? false, this.saved());
  }

  abstract toString(): string;

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  /** @internal */
  protected abstract saved(): SavedModel;

  /** @internal */
  protected abstract score(features: Vector): number;

  /** @internal */
  protected wrongSize(wanted: string | number, { size }: Vector): BlockfitError {
    return mismatch("INVALID_ARGUMENT", {
      where: `${this.constructor.name}.predict`,
      wanted: `a vector of size ${wanted}`,
      found: `size ${size}`,
      remedy: "Give the features that the model was trained on.",
    });
  }
}
