import { runOperation } from "../addon/operation.js";
import { type Call, quietly } from "../contexts/context.js";
import type { Field } from "../frame/data-type.js";
import { type NativeOutcome, type Outcome, toOutcome } from "./outcome.js";
import type { Plan } from "./plan.js";
import { nativeFields, withSource } from "./source-spec.js";

/** A native kernel's name and parameters (native/parallel/kernel.h). Plain data, so it can travel. */
export interface Pass<State> {
  readonly kernel: string;
  readonly params: object;
  /** Never set. It records the type of the kernel's state. */
  readonly stateType?: State;
}

export interface PassResult<State> extends Outcome {
  /** Its factor codes refer to the levels in `fields`. */
  readonly state: State;
}

/** Runs a pass in this process, and gives its state as bytes. */
export function runToBytes(plan: Plan, pass: Pass<unknown>, call: Call): Promise<Uint8Array> {
  return withSource(plan, call, (source) => runOperation<Uint8Array>("pass", { ...source, pass }, call));
}

/** Merges the states of consecutive parts of the data, in the order given. */
export async function mergeStates<State>(
  fields: readonly Field[],
  pass: Pass<State>,
  states: readonly Uint8Array[],
  call: Call,
): Promise<PassResult<State>> {
  const args = { fields: nativeFields(fields), pass, states };
  const merged = await runOperation<NativeOutcome & { state: State }>("mergeStates", args, quietly(call));
  return { ...toOutcome(fields, merged), state: merged.state };
}
