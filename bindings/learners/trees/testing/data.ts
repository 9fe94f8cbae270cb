import { localCall } from "../../../contexts/local.js";
import { buildColumn } from "../../../frame/build-column.js";
import { DenseVector } from "../../../frame/vector.js";
import { mergeStates, runToBytes } from "../../../plan/pass.js";

const NAMES = ["label", "features", "weight", "fold", "aside"];
const FIELDS = NAMES.map((name) => ({ name, type: { kind: name === "features" ? "vector" : "float64" } }));

/** Rows of label, features, weight, fold and aside. Feature 2 has five categories; the label is a class of three. */
export function sampleRows(count, { missing = false } = {}) {
  let seed = 7;
  const draw = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: count }, () => {
    const values = [draw() * 2 - 1, Math.floor(draw() * 20), Math.floor(draw() * 5), draw(), draw(), 0, draw()];
    const score = values[0] * values[1] + (values[2] % 2) * 4 + draw() * 6;
    const features = new DenseVector(values.map((value) => (missing && draw() < 0.1 ? NaN : value)));
    return [score < 2 ? 0 : score < 7 ? 1 : 2, features, draw() + 0.5, Math.floor(draw() * 3), Number(draw() < 0.2)];
  });
}

export function planOf(rows, blockRows = rows.length) {
  const blocks = [];
  for (let first = 0; first < rows.length; first += blockRows) {
    const some = rows.slice(first, first + blockRows);
    blocks.push({
      rows: some.length,
      columns: FIELDS.map((field, at) =>
        buildColumn(
          field,
          some.map((row) => row[at]),
        ),
      ),
    });
  }
  return { kind: "memory", fields: FIELDS, blocks };
}

export function columnsOf(plan, changes = {}) {
  return { plan, where: "fit", call: localCall(changes) };
}

/** Runs each block of a plan in memory on its own, from a copy of the pass, and merges the bytes. */
export function scatteredContext() {
  const context = {
    passes: 0,
    async run(plan, pass, call) {
      context.passes++;
      const parts = plan.blocks.map((block) => runToBytes({ ...plan, blocks: [block] }, structuredClone(pass), call));
      return mergeStates(plan.fields, pass, await Promise.all(parts), call);
    },
  };
  return context;
}
