import type { OperationOptions } from "../addon/operation.js";
import type { Cluster } from "../cluster/cluster.js";
import type { PartsTarget, WrittenParts } from "../cluster/write-parts.js";
import type { Pass, PassResult } from "../plan/pass.js";
import type { Plan } from "../plan/plan.js";

/** Decides where a plan's blocks are processed, and nothing else. */
export interface ComputeContext {
  run<State>(plan: Plan, pass: Pass<State>, call: Call): Promise<PassResult<State>>;
  /** Set when other machines do the work. */
  readonly executors?: Executors;
}

export interface Executors {
  readonly cluster: Cluster;
  /** Whether they run this plan. They run any that reads files or tables. */
  reach(plan: Plan): boolean;
  /** The same rows, computed there and sent here as blocks. */
  fetch(plan: Plan, call: Call): Plan;
  writeParts(plan: Plan, target: PartsTarget, call: Call): Promise<WrittenParts>;
}

/** What was in force when the user made a call. Everything that reads or writes data takes one. */
export interface Call extends OperationOptions {
  readonly context: ComputeContext;
  /** In bytes. */
  readonly memoryLimit: number;
}

/** The executors that run this plan, unless it runs in this process. */
export function executorsFor(plan: Plan, { context: { executors } }: Call): Executors | undefined {
  return executors?.reach(plan) ? executors : undefined;
}

/** A plan that gives the same rows in this process, and leaves the reading to any executors. */
export function broughtHere(plan: Plan, call: Call): Plan {
  return executorsFor(plan, call)?.fetch(plan, call) ?? plan;
}

/** The same call without progress, for side work such as reading a header. */
export function quietly(call: Call): Call {
  return { ...call, onProgress: undefined };
}
