// The rows that scripts/record/ml/trees.py gave Spark.
import { functions } from "../../index.js";
import { VectorAssembler } from "../index.js";
import { spark } from "./recorded.js";

const FEATURES = ["smooth", "steps", "sparse", "noise", "colour", "town", "flag"];
const EFFECTS = [0.3, -1.1, 0.9, 0.1, -0.4, 1.4, -0.8, 0.6, -0.2, 1.0, -1.3, 0.45];
const ATTRIBUTES = {
  colour: { type: "nominal", num_vals: 4 },
  town: { type: "nominal", num_vals: 12 },
  flag: { type: "binary" },
};

export function treeRows(count, seed = 1) {
  const draw = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: count }, () => {
    const [smooth, steps] = [draw() * 4 - 2, Math.floor(draw() * 9) - 3];
    const [sparse, noise] = [Math.max(draw() - 0.6, 0) * 10, draw()];
    const [colour, town, flag] = [draw() * 4, draw() * draw() * 12, draw() * 2].map(Math.floor);
    let amount = (smooth * (steps - 1)) / 3 + sparse / 2 + EFFECTS[town] + EFFECTS[colour] * flag;
    amount += (draw() + draw() - 1) * 2;
    const [yes, kind] = [Number(amount > 0.5), amount < -0.5 ? 0 : amount < 1.2 + colour / 4 ? 2 : 1];
    const [weight, aside] = [draw() * 2 + 0.1, draw() < 0.3];
    return { smooth, steps, sparse, noise, colour, town, flag, amount, yes, kind, weight, aside };
  });
  const columns = Object.keys(rows[0]).map((name) =>
    name in ATTRIBUTES ? functions.col(name).alias(name, { metadata: { ml_attr: ATTRIBUTES[name] } }) : name,
  );
  const frame = spark.createDataFrame(rows).select(...columns);
  return new VectorAssembler({ inputCols: FEATURES, outputCol: "features" }).transform(frame);
}
