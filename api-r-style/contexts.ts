import { inspect } from "node:util";
import type { ComputeContext } from "../bindings/contexts/context.js";
import { localContext } from "../bindings/contexts/local.js";
import { type Check, checkOptions, oneOf } from "../bindings/support/check.js";

/** Where blocks are processed. Results do not depend on it. */
export interface RxComputeContext {
  /** The name of the function that made it; `"local"` for the default. */
  readonly description: string;
}

/** A context, or the name of a local one. */
export type RxComputeContextOrName = RxComputeContext | "local" | "localseq" | "localpar";

export class Context implements RxComputeContext {
  constructor(
    readonly description: string,
    readonly engine: ComputeContext,
    /** Overrules `numCoresToUse`. */
    readonly threads?: number,
  ) {}

  [inspect.custom](): string {
    return `${this.description} Compute Context`;
  }
}

const NAMED = {
  local: new Context("local", localContext),
  localseq: new Context("RxLocalSeq", localContext, 1),
  localpar: new Context("RxLocalParallel", localContext),
};

export const aContext: Check = (value, where) => {
  if (!(value instanceof Context)) oneOf(...Object.keys(NAMED))(value, where);
};

export function toContext(context: RxComputeContextOrName): Context {
  return typeof context === "string" ? NAMED[context] : (context as Context);
}

const PATH_REFUSALS = { dataPath: "Set it with rxOptions.", outDataPath: "Set it with rxOptions." };

/**
 * This machine, on one thread.
 *
 * @example
 * ```ts
 * rxSetComputeContext(RxLocalSeq());
 * ```
 */
export function RxLocalSeq(options: Record<string, never> = {}): RxComputeContext {
  checkOptions("RxLocalSeq", options, {}, PATH_REFUSALS);
  return NAMED.localseq;
}

/**
 * This machine, on `numCoresToUse` threads, as the default context `"local"` is.
 *
 * @example
 * ```ts
 * rxSetComputeContext(RxLocalParallel());
 * ```
 */
export function RxLocalParallel(options: Record<string, never> = {}): RxComputeContext {
  checkOptions("RxLocalParallel", options, {}, PATH_REFUSALS);
  return NAMED.localpar;
}
