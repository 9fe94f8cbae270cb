import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { dataFolder, seededRandom } from "./seeded.js";

const PARTS = 4;
const DOCUMENTS_IN_PART = 250_000;
const VOCABULARY = 200_000;

/**
 * A million generated documents as CSV parts of label and text. Each has 10 to 30 words, drawn by Zipf's law from
 * 200,000; its label follows a logistic model of them.
 */
export function documentsFolder(): Promise<string> {
  return dataFolder("documents-1", (folder) => {
    const random = seededRandom(1);
    const effects = Float64Array.from({ length: VOCABULARY }, () => random() - 0.5);
    const words = Array.from(effects, (_, rank) => `w${rank.toString(36)}`);
    const document = (): string => {
      const ranks = Array.from({ length: 10 + Math.floor(random() * 21) }, () => Math.floor(VOCABULARY ** random()));
      const margin = ranks.reduce((sum, rank) => sum + effects[rank]!, 0);
      return `${random() < 1 / (1 + Math.exp(-margin)) ? 1 : 0},${ranks.map((rank) => words[rank]).join(" ")}\n`;
    };
    for (let part = 0; part < PARTS; part++) {
      writeFileSync(join(folder, `part-${part}.csv`), Array.from({ length: DOCUMENTS_IN_PART }, document).join(""));
    }
  });
}
