import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { dataFolder, seededRandom } from "../data/seeded.js";

export const TRAINING_ROWS: number = 1_000_000;
export const ALL_ROWS: number = 1_100_000;

/**
 * A file of doubles, column after column: uniform features, and then a label that follows a logistic model with bends
 * and interactions. The rows after the first million are for testing.
 */
export async function treeDataFile(features: number): Promise<string> {
  const folder = await dataFolder(`trees-${features}-1`, (unfinished) => {
    const random = seededRandom(features);
    const append = (column: Float64Array): void =>
      appendFileSync(join(unfinished, "columns"), new Uint8Array(column.buffer));
    const margins = new Float64Array(ALL_ROWS);
    let previous = new Float64Array(ALL_ROWS);
    for (let feature = 0; feature < features; feature++) {
      const column = margins.map(() => 2 * random() - 1);
      const strength = 3 / (feature + 2);
      column.forEach(
        (x, row) => (margins[row]! += strength * (Math.sin(x * (2 + (feature % 3))) + x * previous[row]!)),
      );
      append(column);
      previous = column;
    }
    append(margins.map((margin) => Number(random() < 1 / (1 + Math.exp(-margin)))));
  });
  return join(folder, "columns");
}
