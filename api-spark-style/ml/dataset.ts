// Everything that stages do with DataFrames.
import type { Call } from "../../bindings/contexts/context.js";
import type { LongCallOptions } from "../../bindings/contexts/progress.js";
import type { Field } from "../../bindings/frame/data-type.js";
import type { Columns } from "../../bindings/learners/column-pass.js";
import type { Plan } from "../../bindings/plan/plan.js";
import { alias, call, column } from "../../bindings/sql/expression.js";
import type { Stage } from "../../bindings/sql/relation.js";
import { invalidArgument } from "../../bindings/support/check.js";
import { DataFrame } from "../sql/data-frame.js";
import { InputColumns } from "./input-columns.js";
import type { Params } from "./params/params.js";

export function checkDataset(where: string, dataset: unknown): void {
  if (dataset instanceof DataFrame) return;
  const remedy =
    dataset instanceof Promise ? "Await it first." : "Make one with spark.createDataFrame, or an RDD's toDF.";
  throw invalidArgument(where, "a DataFrame", dataset, remedy);
}

export function appendStage(dataset: DataFrame, stage: Stage): DataFrame {
  return dataset.sparkSession.fromRelation({ kind: "append", input: dataset.relation, stage });
}

export async function planColumns(dataset: DataFrame, positions: readonly number[], call: Call): Promise<Plan> {
  return (await dataset.resolve(call)).plan(positions);
}

export interface Reading<Result> {
  readonly choose: (input: InputColumns) => Field[];
  readonly read: (columns: Columns) => Result | Promise<Result>;
}

/** An action of a stage: it chooses some columns, and hands them to a learner. */
export function readColumns<Result>(
  dataset: DataFrame,
  stage: Params,
  options: LongCallOptions,
  { choose, read }: Reading<Result>,
): Promise<Result> {
  const where = stage.constructor.name;
  return dataset.sparkSession.run(where, options, async (call) => {
    const resolved = await dataset.resolve(call);
    const positions = choose(new InputColumns(where, resolved.fields)).map((field) => resolved.fields.indexOf(field));
    return read({ plan: await resolved.plan(positions), where, call });
  });
}

/** A small table of doubles, in the session of `beside`. */
export function numberTable(beside: DataFrame, columns: Readonly<Record<string, readonly number[]>>): DataFrame {
  const fields = Object.keys(columns).map((name): Field => ({ name, type: { kind: "float64" }, nullable: false }));
  const data = Object.values(columns).map((numbers) => ({
    length: numbers.length,
    values: Float64Array.from(numbers),
  }));
  const plan: Plan = { kind: "memory", fields, blocks: [{ rows: data[0]!.length, columns: data }] };
  return beside.sparkSession.fromRelation({ kind: "plan", plan });
}

export function residualsOf(predictions: DataFrame, labelCol: string, predictionCol: string): DataFrame {
  const columns = [alias(call("-", column(labelCol), column(predictionCol)), "residuals")];
  return predictions.sparkSession.fromRelation({ kind: "select", input: predictions.relation, columns });
}
