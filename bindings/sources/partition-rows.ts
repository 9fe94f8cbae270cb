// Groups a plan's rows by the values of some columns, for writing each group to a folder of its own.
import { type Call, quietly } from "../contexts/context.js";
import { inputSql, queryPlan, queryRows } from "../duckdb/query.js";
import type { Field } from "../frame/data-type.js";
import { cachePlan } from "../plan/cache.js";
import { type Plan, selectColumns } from "../plan/plan.js";
import { sqlError } from "../sql/errors.js";
import { sqlTypeName } from "../sql/type-names.js";
import { partitionFolder } from "./partition-values.js";

export interface Partition {
  /** Such as `year=2012/month=1`; empty without partition columns. */
  readonly folder: string;
  readonly rows: number;
  /** Some of its rows, in the plan's order and without the partition columns. */
  readonly range: (first: number, rows: number) => Plan;
}

const TEXT: Field = { name: "value", type: { kind: "string" } };
const COUNT: Field = { name: "rows", type: { kind: "int64" } };

/** The value as Spark casts it to a string. An empty string shares the folder of the missing values. */
async function textSql({ name, type }: Field, column: string): Promise<string> {
  if (["list", "map", "struct", "vector"].includes(type.kind)) {
    const message = `The column ${name} is of type ${sqlTypeName(type)}, which cannot name a folder.`;
    throw sqlError("INVALID_PARTITION_COLUMN_DATA_TYPE", message);
  }
  const { cast } = await import("../sql/functions/cast.js");
  let names = 0;
  const { sql } = cast({ sql: column, type, name, nullable: true }, TEXT.type, {
    name: "partitionBy",
    timeZone: "UTC",
    now: 0n,
    seed: 0n,
    freshName: () => `v${names++}`,
    rowIndex: () => "position",
  });
  return `nullif(${sql}, '')`;
}

/** Sorts the rows once, keeps them in a cache, and visits one group after another, so few files are ever open. */
export async function forEachPartition(
  plan: Plan,
  partitionBy: readonly number[],
  call: Call,
  visit: (partition: Partition) => Promise<void>,
): Promise<void> {
  const others = [...plan.fields.keys()].filter((at) => !partitionBy.includes(at));
  const texts = await Promise.all(partitionBy.map((at) => textSql(plan.fields[at]!, `c${at}`)));
  const keys = texts.map((_, at) => at + 1).join(", ");
  const numbered = `SELECT *, row_number() OVER () AS position FROM ${inputSql(0)}`;
  const sql = `SELECT ${[...texts, ...others.map((at) => `c${at}`)].join(", ")} FROM (${numbered}) ORDER BY ${keys}, position`;
  const keyFields = texts.map(() => TEXT);
  const sorted = queryPlan(sql, [plan], [...keyFields, ...others.map((at) => plan.fields[at]!)]);
  const cache = await cachePlan(texts.length > 0 ? sorted : plan, call);
  try {
    const counting = `SELECT ${texts.map((_, at) => `c${at}`).join(", ")}, count(*) FROM ${inputSql(0)}`;
    const counts = queryPlan(`${counting} GROUP BY ${keys} ORDER BY ${keys}`, [cache.plan], [...keyFields, COUNT]);
    const stored = others.map((_, at) => texts.length + at);
    let start = 0;
    for (const group of texts.length > 0 ? await queryRows(counts, quietly(call)) : [[cache.rows]]) {
      const names = partitionBy.map((column, at) => partitionFolder(plan.fields[column]!.name, group[at] as string));
      const [offset, rows] = [start, group.at(-1) as number];
      const range = (first: number, count: number): Plan => selectColumns(cache.range(offset + first, count), stored);
      await visit({ folder: names.join("/"), rows, range });
      start += rows;
    }
  } finally {
    cache.release();
  }
}
