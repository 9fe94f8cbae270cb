// Prepares rows for any number of tree fits: checks them, finds each feature's bins, and bins them once.
import { tmpdir } from "node:os";
import { addon, type NativeHandle } from "../../addon/load.js";
import { runOperation } from "../../addon/operation.js";
import { quietly } from "../../contexts/context.js";
import { localContext } from "../../contexts/local.js";
import { cachePlan } from "../../plan/cache.js";
import { withSource } from "../../plan/source-spec.js";
import { mismatch } from "../../support/error.js";
import { columnPlaces, type Columns, requireRows, requireWeight, runPass } from "../column-pass.js";

/** Where the plan has its optional columns. Its first is the label, and its second the feature vectors. */
export interface Roles {
  readonly weight?: number | undefined;
  /** How many observations the row stands for. */
  readonly frequency?: number | undefined;
  /** 0, 1, 2 and so on. A fit may hold one fold out. */
  readonly fold?: number | undefined;
  /** True for a row that no tree learns from, and that boosting is judged on. */
  readonly validation?: number | undefined;
}

export interface BinningOptions {
  readonly roles: Roles;
  /** Whether labels are class indexes. */
  readonly classify: boolean;
  /** The most bins of a continuous feature. */
  readonly maxBins: number;
  /** The number of categories of each categorical feature, by index. */
  readonly arities: ReadonlyMap<number, number>;
  /** R's conventions in place of Spark's: NaN is a missing value, and `maxBins` does not limit categories. */
  readonly allowsMissing?: boolean;
  /** About how many rows the bins are found from. Default: Spark's, the larger of 10,000 and `maxBins` squared. */
  readonly sampleRows?: number;
  /** Set if the plan is cheap to run again, and gives the same rows each time. */
  readonly isCached?: boolean;
}

/** How kernels read the plan's columns (native/trees/instances.h). */
export interface InstanceSpec {
  readonly roles: Roles & { readonly label: 0 };
  readonly allowsMissing: boolean;
  readonly where: readonly string[];
}

/** The state of native/trees/summary_kernel.cc. */
interface Summary {
  readonly numFeatures: number;
  readonly trainingRows: number;
  /** The training rows, each counted by its frequency. */
  readonly observations: number;
  readonly entries: number;
  readonly lowLabel: number;
  readonly highLabel: number;
  readonly highFold: number;
  readonly largestWeight: number;
  readonly splits: Float64Array;
}

/** Plain data, so it can travel with a pass. */
export interface DataDescription extends InstanceSpec, Summary {
  readonly rows: number;
  readonly bins: object;
}

export interface BinnedData extends Columns {
  readonly description: DataDescription;
  /** `maxBins`, or the number of training rows if that is less. */
  readonly binLimit: number;
  /** The binned rows. Without it they are in another compute context, and each pass bins them again. */
  readonly handle: NativeHandle<"binned"> | undefined;
  /** How much of them is in a temporary file. */
  readonly spilledBytes: number;
}

/** One more bin, for missing values, must fit in 16 bits. */
export const MOST_BINS: number = 65_535;
const SMALLEST_SAMPLE = 10_000;
const MOST_SAMPLED_ENTRIES = 2 ** 23;

/** Rows and bins each get half of the memory limit. The rows' half goes to the fit once they are binned. */
export function halfOfMemory({ call }: Columns): number {
  return Math.floor(Math.min(call.memoryLimit, Number.MAX_SAFE_INTEGER) / 2);
}

function checkArities(where: string, options: BinningOptions, { numFeatures, trainingRows }: Summary): void {
  const { arities, maxBins, allowsMissing } = options;
  for (const [feature, arity] of arities) {
    const found = `${arity} for feature ${feature}`;
    if (feature >= numFeatures) {
      const wanted = `categorical features below ${numFeatures}, the size of the vectors`;
      throw mismatch("INVALID_ARGUMENT", { where, wanted, found: `feature ${feature}` });
    }
    if (arity > MOST_BINS)
      throw mismatch("LIMIT_EXCEEDED", { where, wanted: `at most ${MOST_BINS} categories`, found });
    if (allowsMissing || arity <= Math.min(maxBins, trainingRows)) continue;
    const [limit, remedy] =
      arity > maxBins
        ? [`maxBins (${maxBins})`, `Raise maxBins to ${arity}, or drop that feature.`]
        : [`there are rows (${trainingRows})`, "Add rows, or drop that feature."];
    throw mismatch("INVALID_ARGUMENT", { where, wanted: `no more categories than ${limit}`, found, remedy });
  }
}

async function describe(
  columns: Columns,
  options: BinningOptions,
): Promise<Omit<BinnedData, "handle" | "spilledBytes">> {
  const { where, plan, call } = columns;
  const { roles, classify, maxBins, arities, allowsMissing = false } = options;
  const spec: InstanceSpec = { roles: { ...roles, label: 0 }, allowsMissing, where: columnPlaces(where, plan.fields) };
  const { state: summary, rows } = await runPass<Summary>(columns, "treeSummary", { ...spec, classify });
  requireRows(where, rows);
  requireRows(where, summary.trainingRows, "at least one row that is not for validation");
  requireWeight(where, summary.largestWeight);
  requireRows(where, summary.numFeatures, "at least one feature");
  checkArities(where, options, summary);

  const binLimit = Math.min(maxBins, summary.trainingRows);
  const affordable = MOST_SAMPLED_ENTRIES / (summary.entries / rows + 1);
  const sampleRows = Math.max(Math.min(options.sampleRows ?? maxBins ** 2, affordable), SMALLEST_SAMPLE);
  const sampling = { ...spec, splits: summary.splits, fraction: sampleRows / summary.trainingRows };
  const { state: sample } = await runPass<object>(columns, "treeSample", sampling);
  const finding = { sample, arities: [...arities], maxBins: Math.min(binLimit, MOST_BINS - 1) };
  const bins = await runOperation<object>("findBins", finding, quietly(call));
  return { ...columns, binLimit, description: { ...spec, ...summary, rows, bins } };
}

async function binHere(columns: Columns, options: BinningOptions): Promise<BinnedData> {
  const { call } = columns;
  const budget = halfOfMemory(columns);
  const cached = options.isCached ? undefined : await cachePlan(columns.plan, { ...call, memoryLimit: budget });
  try {
    const plan = cached?.plan ?? columns.plan;
    const described = await describe({ ...columns, plan }, options);
    const args = { data: described.description, budget, temporaryFolder: tmpdir() };
    const binned = await withSource(plan, call, (source) =>
      runOperation<Pick<BinnedData, "handle" | "spilledBytes">>("binRows", { ...source, ...args }, call),
    );
    return { ...described, ...binned };
  } finally {
    cached?.release();
  }
}

/** Bins the plan's rows, and keeps them while `work` runs. Any number of fits may use them, also at once. */
export async function withBinnedData<Result>(
  columns: Columns,
  options: BinningOptions,
  work: (data: BinnedData) => Promise<Result>,
): Promise<Result> {
  const data =
    columns.call.context === localContext
      ? await binHere(columns, options)
      : { ...(await describe(columns, options)), handle: undefined, spilledBytes: 0 };
  try {
    return await work(data);
  } finally {
    if (data.handle) addon().release(data.handle);
  }
}
