// ROC and precision-recall curves, in bounded memory: the distinct scores come a page at a time, highest first.
import { setImmediate } from "node:timers/promises";
import { type Columns, requireRows, runPass } from "../column-pass.js";
import { type ClassCounts, fMeasure } from "./classes.js";

/** The state of native/metrics/score_counts.cc. */
interface Page {
  readonly scores: Float64Array;
  readonly positives: Float64Array;
  readonly negatives: Float64Array;
}

/** What comes of calling every score from `threshold` up positive. */
export interface CurvePoint {
  readonly threshold: number;
  readonly falsePositiveRate: number;
  readonly recall: number;
  readonly precision: number;
  readonly fMeasure: number;
  readonly counts: ClassCounts;
}

export interface Areas {
  readonly areaUnderROC: number;
  readonly areaUnderPR: number;
}

/** A score takes 24 bytes, in each of several runs and copies. */
const BYTES_PER_SCORE = 256;
const POINTS_BETWEEN_YIELDS = 1 << 18;

async function* readPages(columns: Columns): AsyncGenerator<Page, void> {
  const most = Math.max(1024, Math.floor(columns.call.memoryLimit / BYTES_PER_SCORE));
  for (let below: number | undefined; ;) {
    const { state, rows } = await runPass<Page>(columns, "scoreCounts", { most, below });
    requireRows(columns.where, rows);
    yield state;
    if (state.scores.length < most) return;
    below = state.scores.at(-1);
  }
}

function pointAt(threshold: number, counts: ClassCounts): CurvePoint {
  const { truePositives, falsePositives, positives, negatives } = counts;
  return {
    threshold,
    falsePositiveRate: negatives === 0 ? 0 : falsePositives / negatives,
    recall: positives === 0 ? 0 : truePositives / positives,
    precision: truePositives + falsePositives === 0 ? 1 : truePositives / (truePositives + falsePositives),
    fMeasure: fMeasure(counts),
    counts,
  };
}

/**
 * Visits the curves' points from the highest threshold down, and gives the areas. The columns are score, label and
 * perhaps weight. With `numBins` above 0, runs of floor(distinct scores / numBins) scores count as one.
 */
export async function traceCurves(
  columns: Columns,
  numBins: number,
  visit?: (point: CurvePoint) => void,
): Promise<Areas> {
  let [distinct, positives, negatives] = [0, 0, 0];
  let onlyPage: Page | undefined;
  for await (const page of readPages(columns)) {
    onlyPage = distinct === 0 ? page : undefined;
    distinct += page.scores.length;
    for (let at = 0; at < page.scores.length; at++) {
      positives += page.positives[at]!;
      negatives += page.negatives[at]!;
    }
  }

  const runLength = numBins === 0 ? 1 : Math.max(1, Math.floor(distinct / numBins));
  let [seen, truePositives, falsePositives, areaUnderROC, areaUnderPR] = [0, 0, 0, 0, 0];
  let last: CurvePoint | undefined;
  for await (const page of onlyPage ? [onlyPage] : readPages(columns)) {
    for (let at = 0; at < page.scores.length; at++) {
      truePositives += page.positives[at]!;
      falsePositives += page.negatives[at]!;
      if (++seen % POINTS_BETWEEN_YIELDS === 0) await setImmediate();
      if (seen % runLength !== 0 && seen !== distinct) continue;
      const point = pointAt(page.scores[at]!, { truePositives, falsePositives, positives, negatives });
      // ROC starts at (0, 0); the other curve at recall 0, level with its first point.
      last ??= { ...point, falsePositiveRate: 0, recall: 0 };
      areaUnderROC += ((point.falsePositiveRate - last.falsePositiveRate) * (point.recall + last.recall)) / 2;
      areaUnderPR += ((point.recall - last.recall) * (point.precision + last.precision)) / 2;
      visit?.(point);
      last = point;
    }
  }
  if (last) areaUnderROC += ((1 - last.falsePositiveRate) * (1 + last.recall)) / 2;
  return { areaUnderROC, areaUnderPR };
}
