// What every rx function that reads data has in common.
import { availableParallelism } from "node:os";
import { throwIfAborted } from "../bindings/addon/operation.js";
import type { Call } from "../bindings/contexts/context.js";
import { longCallChecks, type LongCallOptions, withProgress } from "../bindings/contexts/progress.js";
import { parseByteSize } from "../bindings/support/byte-size.js";
import type { Checks, Refusals } from "../bindings/support/check.js";
import { type RxComputeContextOrName, toContext } from "./contexts.js";
import { BLOCKS_PER_READ, currentOptions, optionChecks, type RxOptions } from "./options.js";

/** Options of every rx function that reads data. */
export interface RxCallOptions extends LongCallOptions {
  /** For this call only. Default: the context in force. */
  computeContext?: RxComputeContextOrName;
  /** 0 turns the progress bar off. Default: as in `rxOptions`. */
  reportProgress?: number;
}

export const rxCallChecks: Checks<RxCallOptions> = {
  ...longCallChecks,
  computeContext: optionChecks.computeContext,
  reportProgress: optionChecks.reportProgress,
};

const NO_TRANSFORMS = "Compute the columns and choose the rows beforehand, with rxDataStep.";

export const rxRefusals: Refusals = {
  rowSelection: NO_TRANSFORMS,
  transforms: NO_TRANSFORMS,
  transformObjects: NO_TRANSFORMS,
  transformFunc: NO_TRANSFORMS,
  transformVars: NO_TRANSFORMS,
  transformPackages: "There is no R here.",
  transformEnvir: "There is no R here.",
  blocksPerRead: BLOCKS_PER_READ,
  verbose: "Print the result, or follow the call with onProgress.",
};

interface RxCall extends Call {
  readonly rxOptions: Readonly<RxOptions>;
}

/** The options in force when the call was made. A call from the other facade takes today's. */
export function optionsOf(call: Call): Readonly<RxOptions> {
  return (call as Partial<RxCall>).rxOptions ?? currentOptions();
}

/** Runs `work` with the context and options in force now. `options` have been checked. */
export async function rxCall<Result>(
  name: string,
  options: RxCallOptions,
  work: (call: Call) => Promise<Result>,
): Promise<Result> {
  throwIfAborted(options.signal);
  const rxOptions = currentOptions();
  const context = toContext(options.computeContext ?? rxOptions.computeContext);
  const call: RxCall = {
    rxOptions,
    context: context.engine,
    threads: context.threads ?? (rxOptions.numCoresToUse === -1 ? availableParallelism() : rxOptions.numCoresToUse),
    memoryLimit: parseByteSize(rxOptions.memoryLimit, "memoryLimit"),
    signal: options.signal,
  };
  const drawBar = (options.reportProgress ?? rxOptions.reportProgress) > 0;
  return withProgress(name, { onProgress: options.onProgress, drawBar }, (onProgress) => work({ ...call, onProgress }));
}
