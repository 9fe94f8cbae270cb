// Rows that only Spark can read reach a worker as CSV on its input. Both ends of that are here.
import type { DataType, Field } from "../frame/data-type.js";
import { registerNarrower } from "../plan/narrow.js";
import type { Plan, ScanPlan } from "../plan/plan.js";
import { type TextFormat, textPlan } from "../sources/text-plan.js";
import { localStorage } from "../storage/locate.js";
import type { PipedRows } from "./cluster.js";

interface SparkScanOptions {
  /** A table expression in Spark's SQL. */
  readonly from: string;
  /** The name there of each field. */
  readonly columns: readonly string[];
}

export function backticked(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** The fields are flat, and not binary. */
export function sparkScan(from: string, fields: readonly Field[]): ScanPlan {
  const options: SparkScanOptions = { from, columns: fields.map(({ name }) => name) };
  return { kind: "scan", reader: "spark", fields, files: [], options };
}

registerNarrower("spark", ({ options }, wanted) => ({
  options: { ...options, columns: wanted.map((at) => (options as SparkScanOptions).columns[at]!) },
}));

function cellSql(name: string, { kind }: DataType): string {
  const text = `string(${backticked(name)})`;
  return `coalesce(${kind === "string" ? `concat('"', replace(${text}, '"', '""'), '"')` : text}, '')`;
}

/** The most rows that the plan takes from its scan, if that is plain to see. */
function rowLimit(plan: Plan): number | undefined {
  if (plan.kind !== "limit") return undefined;
  let { input } = plan;
  while (input.kind === "map" && ["select", "convert", "widen"].includes(input.step.kind)) input = input.input;
  return input.kind === "scan" ? plan.rows : undefined;
}

/** Each line starts with a cell of its own, so that none is blank. */
export function pipedRows(plan: Plan, scan: ScanPlan, isDivisible: boolean): PipedRows {
  const { from, columns } = scan.options as SparkScanOptions;
  const cells = columns.map((name, at) => cellSql(name, scan.fields[at]!.type));
  const lines = `SELECT concat_ws(',', ${["'0'", ...cells].join(", ")}) AS line FROM ${from}`;
  const limit = rowLimit(plan);
  if (limit !== undefined && limit < 2 ** 31) return { sql: `${lines} LIMIT ${limit}` };
  return { sql: isDivisible ? lines : `SELECT /*+ COALESCE(1) */ line FROM (${lines})` };
}

const NOT_FROM_SPARK = "Cast the column in a query.";
const FORMAT: TextFormat = {
  dialect: { delimiter: ",", quote: '"', multiLine: true },
  // By R's rules quoted text is never missing, so an empty string stays one.
  spelling: {},
  onRagged: "fail",
  onMisfit: "fail",
  remedies: { ragged: NOT_FROM_SPARK, misfit: NOT_FROM_SPARK, encoding: NOT_FROM_SPARK },
};

/** In a worker: the scan's rows, from the local file that its input was saved to. */
export function savedRowsPlan({ fields }: ScanPlan, path: string, size: number): Plan {
  const layout = { dataStart: 0, width: fields.length + 1, positions: fields.map((_, at) => at + 1) };
  const columns = fields.map((field) => ({ field }));
  return textPlan([{ store: localStorage.id, path, size, layout }], columns, FORMAT);
}
