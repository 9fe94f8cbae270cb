// Gives each row the number of the split whose validation rows it is among. It uses only DataFrames, so any session will do.
import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import { describeValue, mismatch } from "../../../bindings/support/error.js";
import * as F from "../../functions/index.js";
import type { Column } from "../../sql/column.js";
import type { DataFrame } from "../../sql/data-frame.js";
import { Window } from "../../sql/window.js";

/** The added column. */
const SPLIT = "__blockfit_split";

export interface Splitting {
  /** How many splits there are. */
  readonly count: number;
  /** Whether rows numbered `count` are allowed: they are never validated on. */
  readonly hasRest: boolean;
  /** The dataset with the column {@link SPLIT}. */
  assign(dataset: DataFrame): DataFrame;
  /** What is wrong, and what to do, if a split has no rows or a row has no split. */
  readonly where: string;
  readonly remedy: string;
}

export interface Draw {
  readonly seed: number | bigint;
  /** `""` for none. */
  readonly stratifyCol: string;
}

function named(name: string): Column {
  return F.col(`\`${name.replaceAll("`", "``")}\``);
}

interface Rule {
  /** The split, from a uniform draw in [0, 1). */
  ofDraw(draw: Column): Column;
  /** The split, from a place counted from 0. Any run of places must get its share of each split. */
  ofPlace(place: Column): Column;
}

/** To stratify, rows are put in order of stratum, at random within each, and then dealt out like cards. */
function drawn(dataset: DataFrame, { seed, stratifyCol }: Draw, rule: Rule): DataFrame {
  const [withDraw, draw] = [dataset.withColumn(SPLIT, F.rand(F.lit(seed))), F.col(SPLIT)];
  if (stratifyCol === "") return withDraw.withColumn(SPLIT, rule.ofDraw(draw).cast("int"));
  const place = F.row_number().over(Window.orderBy(named(stratifyCol), draw));
  return withDraw.withColumn(SPLIT, place.minus(1)).withColumn(SPLIT, rule.ofPlace(draw).cast("int"));
}

export function randomFolds(where: string, count: number, draw: Draw): Splitting {
  const rule: Rule = { ofDraw: (value) => F.floor(value.multiply(count)), ofPlace: (place) => place.mod(count) };
  const remedy = "Use fewer folds, or more rows.";
  return { count, hasRest: false, where, remedy, assign: (dataset) => drawn(dataset, draw, rule) };
}

export function givenFolds(where: string, count: number, foldCol: string): Splitting {
  const remedy = `Each row needs a fold from 0 to ${count - 1}, and each fold a row.`;
  const assign = (dataset: DataFrame): DataFrame => dataset.withColumn(SPLIT, named(foldCol));
  return { count, hasRest: false, where: `${where}: column ${foldCol}`, remedy, assign };
}

/** Split 0 is for validation, and the rest for training. */
export function holdOut(where: string, trainRatio: number, draw: Draw): Splitting {
  const trainedBefore = (place: Column): Column => F.floor(place.multiply(trainRatio).plus(0.5));
  const rule: Rule = {
    ofDraw: (value) => value.lt(trainRatio),
    ofPlace: (place) => trainedBefore(place.plus(1)).gt(trainedBefore(place)),
  };
  const remedy = "Use more rows, or a trainRatio nearer 0.5.";
  return { count: 1, hasRest: true, where, remedy, assign: (dataset) => drawn(dataset, draw, rule) };
}

/** Throws unless every row has a split, and every split has rows on both sides. */
export async function checkSplits(assigned: DataFrame, splitting: Splitting, options: LongCallOptions): Promise<void> {
  const { count, hasRest, where, remedy } = splitting;
  const expected = Array.from({ length: hasRest ? count + 1 : count }, (_, split) => split);
  const rows = await assigned
    .select(SPLIT)
    .distinct()
    .limit(expected.length + 1)
    .collectArrays(options);
  const found = rows.map(([split]) => split as unknown);
  const stray = found.findIndex((split) => !expected.includes(split as number));
  if (stray >= 0) {
    throw mismatch("INVALID_DATA", {
      where,
      wanted: "the number of a fold",
      found: describeValue(found[stray]),
      remedy,
    });
  }
  const empty = expected.find((split) => !found.includes(split));
  if (empty === undefined) return;
  const wanted = hasRest ? `rows for ${empty === 0 ? "validation" : "training"}` : `rows in fold ${empty}`;
  throw mismatch("INVALID_DATA", { where, wanted, found: "none", remedy });
}

export interface Split {
  readonly training: DataFrame;
  readonly validation: DataFrame;
}

export function splitOf(assigned: DataFrame, split: number): Split {
  const isHeldOut = F.col(SPLIT).eq(split);
  return { training: assigned.filter(isHeldOut.not()).drop(SPLIT), validation: assigned.filter(isHeldOut).drop(SPLIT) };
}
