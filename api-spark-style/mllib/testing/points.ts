// The points that scripts/record/ml/rdd_models.py gave Spark, and what it answered.
import { fixture, spark } from "../../ml/testing/recorded.js";
import * as mllib from "../index.js";

export const sc = spark.sparkContext;
export const recorded = fixture("rdd_models");

export function rows(count, seed) {
  const draw = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: count }, () => {
    const x = [
      draw() * 4 - 2,
      draw() * 2,
      Math.max(draw() - 0.6, 0) * 5,
      Math.floor(draw() * 4),
      Math.floor(draw() * 2),
      1,
    ];
    const amount = x[0] * x[1] + x[2] + [0.3, -1.1, 0.9, 0.1][x[3]] - x[4] + (draw() + draw() - 1) * 2;
    return { x, amount, yes: Number(amount > 0), kind: amount < -0.7 ? 0 : amount < 0.7 ? 2 : 1 };
  });
}

export const testRows = rows(200, 2);

export function points(label, data = rows(600, 1)) {
  return sc.parallelize(data.map((row) => new mllib.LabeledPoint(row[label], row.x)));
}

export function train({ name, label, options }) {
  const [owner, method] = name.split(".");
  return mllib[owner][method](points(label), options);
}

export const predictions = (model) => testRows.map(({ x }) => model.predict(x));

export const modelClassOf = ({ name }) => mllib[`${name.replace(/(With|\.).*/, "")}Model`];
