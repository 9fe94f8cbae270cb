import { inspect } from "node:util";
import { isList } from "../../bindings/frame/build-column.js";
import { DenseVector, isVector, pythonFloat, type Vector } from "../../bindings/frame/vector.js";
import { invalidArgument } from "../../bindings/support/check.js";

/** A vector, or the elements of a dense one. */
export type VectorLike = Vector | ArrayLike<number>;

export function asVector(value: unknown, where: string): Vector {
  if (isVector(value)) return value;
  if (isList(value)) return new DenseVector(value as ArrayLike<number>);
  throw invalidArgument(where, "a vector or an array of numbers", value);
}

/**
 * A label and its features. For classification the labels are 0, 1, 2 and so on.
 * @example
 * const points = trips.rdd.map((trip) => new LabeledPoint(trip.tipped, [trip.fare, trip.distance]));
 */
export class LabeledPoint {
  readonly label: number;
  readonly features: Vector;

  constructor(label: number, features: VectorLike) {
    if (typeof label !== "number") throw invalidArgument("LabeledPoint: label", "a number", label);
    this.label = label;
    this.features = asVector(features, "LabeledPoint: features");
  }

  /** `(1.0,[0.5,2.0])` */
  toString(): string {
    return `(${pythonFloat(this.label)},${this.features.toString()})`;
  }

  /** @internal */
  [inspect.custom](): string {
    return `LabeledPoint(${pythonFloat(this.label)}, ${this.features.toString()})`;
  }
}
