import type { OperationOptions } from "../addon/operation.js";
import type { Pass, PassResult } from "../plan/pass.js";
import type { Plan } from "../plan/plan.js";

/** Decides where a plan's blocks are processed, and nothing else. */
export interface ComputeContext {
  run<State>(plan: Plan, pass: Pass<State>, call: Call): Promise<PassResult<State>>;
}

/** What was in force when the user made a call. Everything that reads or writes data takes one. */
export interface Call extends OperationOptions {
  readonly context: ComputeContext;
  /** In bytes. */
  readonly memoryLimit: number;
}

/** The same call without progress, for side work such as reading a header. */
export function quietly(call: Call): Call {
  return { ...call, onProgress: undefined };
}
