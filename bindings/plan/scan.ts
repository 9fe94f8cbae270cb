// Sends a plan's rows to a native sink, or to JavaScript.
import { runOperation } from "../addon/operation.js";
import { broughtHere, type Call, quietly } from "../contexts/context.js";
import type { Block } from "../frame/block.js";
import { type NativeOutcome, type Outcome, toOutcome } from "./outcome.js";
import type { Plan } from "./plan.js";
import { withSource } from "./source-spec.js";

/** A native sink's name and parameters (native/parallel/sink.h). */
export interface SinkSpec {
  readonly kind: string;
  readonly [parameter: string]: unknown;
}

export async function writePlan<Result>(plan: Plan, sink: SinkSpec, call: Call): Promise<Outcome & { result: Result }> {
  const rows = broughtHere(plan, call);
  // Executors report their own progress.
  const here = rows === plan ? call : quietly(call);
  const written = await withSource(rows, here, (source) =>
    runOperation<NativeOutcome & { result: Result }>("write", { ...source, sink }, here),
  );
  return { ...toOutcome(plan.fields, written), result: written.result };
}

/**
 * Calls `visit` with each block in order, and waits for it. Each block's factor levels extend those of the block
 * before. `batchRows` of 0 takes blocks as the source makes them.
 */
export function visitBlocks(
  plan: Plan,
  call: Call,
  visit: (block: Block) => void | Promise<void>,
  batchRows: number = 0,
): Promise<Outcome> {
  const write = async (block: Block): Promise<void> => {
    await visit(block);
  };
  return writePlan(plan, { kind: "host", batchRows, write }, call);
}

/** As `visitBlocks`, as an iterator. Reading runs only a few blocks ahead, and stops when the loop is left. */
export async function* scanBlocks(plan: Plan, call: Call, batchRows: number = 0): AsyncGenerator<Block, void> {
  const left = new AbortController();
  const signal = call.signal ? AbortSignal.any([call.signal, left.signal]) : left.signal;
  let offer: (handover: { block: Block; taken: () => void } | undefined) => void;
  const nextOffer = (): Promise<Parameters<typeof offer>[0]> => new Promise((resolve) => (offer = resolve));
  let offered = nextOffer();
  const visit = (block: Block): Promise<void> => new Promise((taken) => offer({ block, taken }));
  const finished = visitBlocks(plan, { ...call, signal }, visit, batchRows);
  let over = false;
  const settled = Promise.allSettled([finished]).then(() => {
    over = true;
    offer(undefined);
  });
  try {
    for (let handover = await offered; handover && !over; handover = await offered) {
      offered = nextOffer();
      handover.taken();
      yield handover.block;
    }
    await finished;
  } finally {
    left.abort();
    await settled;
  }
}
