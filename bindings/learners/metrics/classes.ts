import { type Columns, requireRows, runPass } from "../column-pass.js";

/** Total weights, with one class as the positive one and all others as the negative. */
export interface ClassCounts {
  readonly truePositives: number;
  readonly falsePositives: number;
  readonly positives: number;
  readonly negatives: number;
}

export type ClassMetric = (counts: ClassCounts) => number;

export function precision({ truePositives, falsePositives }: ClassCounts): number {
  return truePositives === 0 ? 0 : truePositives / (truePositives + falsePositives);
}

export function recall({ truePositives, positives }: ClassCounts): number {
  return truePositives / positives;
}

export function falsePositiveRate({ falsePositives, negatives }: ClassCounts): number {
  return falsePositives / negatives;
}

/** The harmonic mean of precision and recall, recall counting `beta` times as much. */
export function fMeasure(counts: ClassCounts, beta: number = 1): number {
  const [p, r] = [precision(counts), recall(counts)];
  return counts.truePositives === 0 ? 0 : ((1 + beta * beta) * p * r) / (beta * beta * p + r);
}

export interface Confusion {
  /** For each label that occurs, in ascending order. */
  readonly classes: ReadonlyMap<number, ClassCounts>;
  /** For each pair that occurs: the label, the prediction and their weight. */
  readonly cells: Float64Array;
  readonly accuracy: number;
  readonly errorRate: number;
  /** The mean of a metric over the classes, each counting by its weight. */
  weighted(metric: ClassMetric): number;
}

/** The columns are prediction, label and perhaps weight. */
export async function confusionOf(columns: Columns): Promise<Confusion> {
  const { state, rows } = await runPass<Float64Array>(columns, "confusion");
  requireRows(columns.where, rows);
  const [actual, hits, falseAlarms] = [new Map<number, number>(), new Map<number, number>(), new Map<number, number>()];
  const add = (sums: Map<number, number>, key: number, weight: number): unknown =>
    sums.set(key, (sums.get(key) ?? 0) + weight);
  const sum = (numbers: Iterable<number>): number => [...numbers].reduce((a, b) => a + b, 0);
  for (let at = 0; at < state.length; at += 3) {
    add(actual, state[at]!, state[at + 2]!);
    add(state[at] === state[at + 1] ? hits : falseAlarms, state[at + 1]!, state[at + 2]!);
  }
  const total = sum(actual.values());
  const classes = new Map<number, ClassCounts>();
  for (const [label, positives] of actual) {
    const [truePositives, falsePositives] = [hits.get(label) ?? 0, falseAlarms.get(label) ?? 0];
    classes.set(label, { truePositives, falsePositives, positives, negatives: total - positives });
  }
  return {
    classes,
    cells: state,
    accuracy: sum(hits.values()) / total,
    errorRate: sum(falseAlarms.values()) / total,
    weighted: (metric) => sum([...classes.values()].map((counts) => (metric(counts) * counts.positives) / total)),
  };
}

/** The columns are probability, label and perhaps weight. Probabilities are kept `eps` away from 0 and 1. */
export async function logLoss(columns: Columns, eps: number): Promise<number> {
  const { state, rows } = await runPass<{ loss: number; weight: number }>(columns, "logLoss", { eps });
  requireRows(columns.where, rows);
  return state.loss / state.weight;
}
