import { availableParallelism, totalmem } from "node:os";
import { mergeStates, runToBytes } from "../plan/pass.js";
import type { Call, ComputeContext } from "./context.js";

/** Native threads in this process. Its state takes the same way through bytes as a remote worker's. */
export const localContext: ComputeContext = {
  async run(plan, pass, call) {
    return mergeStates(plan.fields, pass, [await runToBytes(plan, pass, call)], call);
  },
};

/** Half of the machine's memory, or of the container's if that is less. */
export function defaultMemoryLimit(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2);
}

/** A local call on all cores, with `changes`. */
export function localCall(changes: Partial<Call> = {}): Call {
  return { context: localContext, threads: availableParallelism(), memoryLimit: defaultMemoryLimit(), ...changes };
}
