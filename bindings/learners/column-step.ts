// Native steps that add columns (native/features/append_step.h).
import { callOperation } from "../addon/operation.js";
import type { Block } from "../frame/block.js";
import { buildColumn } from "../frame/build-column.js";
import type { Field } from "../frame/data-type.js";
import { columnReader } from "../frame/read-column.js";
import { mapRows, type MapPlan, type Plan } from "../plan/plan.js";
import { nativeFields } from "../plan/source-spec.js";
import { columnPlaces } from "./column-pass.js";

export type HandleInvalid = "error" | "skip" | "keep";

export type StepSpec = MapPlan["step"] & { readonly handleInvalid?: HandleInvalid };

export interface ColumnStep {
  readonly step: StepSpec;
  /** The fields that it reads, and those that it adds. */
  readonly inputs: readonly Field[];
  readonly outputs: readonly Field[];
  /** Who runs it, for error messages. */
  readonly where: string;
}

export function dropsRows({ step }: ColumnStep): boolean {
  return step.handleInvalid === "skip";
}

function specOf({ step, inputs, where }: ColumnStep, positions: readonly number[]): StepSpec {
  return { ...step, inputs: positions, where: columnPlaces(where, inputs) };
}

/** The plan's columns and then the step's. Its inputs are at `positions`. */
export function appendColumns(input: Plan, columns: ColumnStep, positions: readonly number[]): Plan {
  const step = specOf(columns, positions);
  const fields = [...input.fields, ...columns.outputs];
  // mapRows would move the step under a limit, which must count the rows before any is dropped.
  return dropsRows(columns) ? { kind: "map", input, step, fields } : mapRows(input, step, fields);
}

/** Prepares the step to run on this thread. The function takes one row's inputs and gives its outputs. */
export function openRowStep(columns: ColumnStep): (inputs: readonly unknown[]) => unknown[] {
  const { inputs, outputs } = columns;
  const step = callOperation("openStep", {
    step: specOf(columns, [...inputs.keys()]),
    input: nativeFields(inputs),
    output: nativeFields([...inputs, ...outputs]),
  });
  return (values) => {
    const block = { rows: 1, columns: inputs.map((field, at) => buildColumn(field, [values[at]])) };
    const result = callOperation("runStep", { step, block }) as Block;
    return outputs.map((field, at) => columnReader(field, result.columns[inputs.length + at]!)(0));
  };
}
