// The options that rxDTree, rxDForest and rxBTrees share.
import { MOST_BINS } from "../../bindings/learners/trees/binned-data.js";
import {
  aBoolean,
  aName,
  anInteger,
  arrayOf,
  type Check,
  checkOptions,
  type Checks,
  oneOf,
  type Refusals,
  satisfying,
} from "../../bindings/support/check.js";
import type { RxData } from "../data.js";
import { rxCallChecks, type RxCallOptions, rxRefusals } from "../rx-call.js";
import { type RxTransformOptions, transformChecks } from "../transforms/options.js";

/** How a classification tree weighs its classes. Classes are in the order of the response's levels. */
export interface RxTreeParms {
  /** Each class's probability; they add up to 1. Default: its share of the data. */
  prior?: readonly number[];
  /** The cost of each class (row) being predicted as each class (column), with zeros on the diagonal. Default: 1. */
  loss?: readonly (readonly number[])[];
  /** The measure of impurity. Default `"gini"`. */
  split?: "gini" | "information";
}

/** Options of every function that grows trees. */
export interface RxTreeOptions extends RxCallOptions, RxTransformOptions {
  data: RxData;
  /** A column of probability weights, which act as `weights` does in rpart. */
  pweights?: string;
  /** A column of whole numbers: how many times each row counts. Bags and folds take or leave a row whole. */
  fweights?: string;
  /** What each predictor's improvement is divided by when splits are compared, in the formula's order. Default: 1. */
  cost?: readonly number[];
  /** The fewest rows that a node needs to be split. Default: 3 × `minBucket`, or else the larger of 20 and √rows. */
  minSplit?: number;
  /** The fewest rows in a leaf. Default: a third of `minSplit`. */
  minBucket?: number;
  /** The root is at depth 0. At most 30. Default 10, but 1 for `rxBTrees`. */
  maxDepth?: number;
  /** A split is kept only if it lowers the error by more than this share of the root's. Default 0. */
  cp?: number;
  /** The most bins for a number; 0 gives each value its own. Default: √rows, but from 101 to 1001. */
  maxNumBins?: number;
  /** The most levels that an unordered factor among the predictors may have. Default 32. */
  maxUnorderedLevels?: number;
  /** Leaves out rows that lack a predictor. By default they stay, and follow the majority at each split. */
  removeMissings?: boolean;
  /** Decides every random draw. Default: a new one for each call, but 0 for `rxDTree`'s folds. */
  seed?: number;
  /** Only 0: competing splits are not kept. */
  maxCompete?: 0;
  /** Only 0: there are no surrogate splits. */
  maxSurrogate?: 0;
  /** Only 2: a missing value follows the majority. */
  useSurrogate?: 2;
  /** Only 0. */
  surrogateStyle?: 0;
}

/** Options of the trees that predict classes or numbers directly. */
export interface RxCartOptions extends RxTreeOptions {
  /** Default: `"class"` for a factor or text, and `"anova"` for numbers. */
  method?: "class" | "anova";
  parms?: RxTreeParms;
}

/** Options of `rxDForest` and `rxBTrees`. */
export interface RxBaggingOptions {
  /** The number of trees, or of rounds of boosting. Default 10. */
  nTree?: number;
  /** How many predictors each node chooses among. Default: √predictors for classes, and a third of them for numbers. */
  mTry?: number;
  /** Whether a tree draws rows with replacement. Default true for `rxDForest`, and false for `rxBTrees`. */
  replace?: boolean;
  /** The share of the rows that a tree draws, on average. Default 1 with replacement, and 0.632 without. */
  sampRate?: number;
  /** Whether to give each predictor's `importance`. Default false. */
  importance?: boolean;
  /** 0 or false skips the out-of-bag error. Default 1. */
  computeOobError?: 0 | 1 | boolean;
}

export type OwnChecks<Options> = Checks<Omit<Options, keyof RxCallOptions | keyof RxTransformOptions | "data">>;

function aNumberThat(wanted: string, test: (value: number) => boolean): Check {
  return satisfying(wanted, (value) => Number.isFinite(value) && test(value as number));
}

export const atLeastZero: Check = aNumberThat("a number of at least 0", (value) => value >= 0);
export const aPositive: Check = aNumberThat("a number above 0", (value) => value > 0);
export const aShare: Check = aNumberThat("a number above 0 and at most 1", (value) => value > 0 && value <= 1);

function only(supported: number, because: string): Check {
  return satisfying(`${supported}, since ${because}`, (value) => value === supported);
}

const NO_SURROGATES = "there are no surrogate splits: a missing value follows the majority";

export const treeChecks: OwnChecks<RxTreeOptions> = {
  pweights: aName,
  fweights: aName,
  cost: arrayOf(aPositive),
  minSplit: atLeastZero,
  minBucket: atLeastZero,
  maxDepth: anInteger(0, 30),
  cp: atLeastZero,
  maxNumBins(value, where) {
    if (value !== 0) anInteger(2, MOST_BINS)(value, where);
  },
  maxUnorderedLevels: anInteger(1, MOST_BINS),
  removeMissings: aBoolean,
  seed: satisfying("a whole number", Number.isSafeInteger),
  maxCompete: only(0, "competing splits are not kept"),
  maxSurrogate: only(0, NO_SURROGATES),
  useSurrogate: only(2, NO_SURROGATES),
  surrogateStyle: only(0, NO_SURROGATES),
};

export const cartChecks: OwnChecks<RxCartOptions> = {
  ...treeChecks,
  method: oneOf("class", "anova"),
  parms(value, where) {
    const checks = {
      prior: arrayOf(atLeastZero),
      loss: arrayOf(arrayOf(atLeastZero)),
      split: oneOf("gini", "information"),
    };
    checkOptions(where, value as RxTreeParms, checks);
  },
};

export const baggingChecks: Checks<RxBaggingOptions> = {
  nTree: anInteger(1, 1_000_000),
  mTry: anInteger(1),
  replace: aBoolean,
  sampRate: aShare,
  importance: aBoolean,
  computeOobError: satisfying("0, 1, false or true", (value) => [0, 1, false, true].includes(value as number)),
};

const USE_PREDICT = "Fit first, and then write predictions with rxPredict.";
const OWN_CHOICE = "The engine chooses this itself.";

const refusals: Refusals = {
  ...rxRefusals,
  outFile: USE_PREDICT,
  outColName: USE_PREDICT,
  writeModelVars: USE_PREDICT,
  extraVarsToWrite: USE_PREDICT,
  overwrite: USE_PREDICT,
  computeObsNodeId: OWN_CHOICE,
  useSparseCube: OWN_CHOICE,
  findSplitsInParallel: OWN_CHOICE,
  scheduleOnce: OWN_CHOICE,
  control: "Give its entries as options: minSplit, minBucket, maxDepth and cp.",
  strata: "Every row is drawn at the same rate. Weigh classes with pweights.",
};

export function checkTreeOptions<Options extends RxTreeOptions>(
  where: string,
  options: Options,
  own: OwnChecks<Options>,
): void {
  // Opening the data checks it.
  const checks = { ...rxCallChecks, ...transformChecks, ...own, data: () => {} };
  checkOptions(where, options, checks as unknown as Checks<Options>, refusals);
}
