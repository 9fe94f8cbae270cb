import type { Call } from "../../bindings/contexts/context.js";
import { Frame } from "../../bindings/frame/frame.js";
import { scanBlocks } from "../../bindings/plan/scan.js";
import { checkOptions } from "../../bindings/support/check.js";
import { withAllLevels } from "../../bindings/transforms/all-levels.js";
import type { RxData } from "../data.js";
import { rxCall, rxCallChecks, type RxCallOptions, rxRefusals } from "../rx-call.js";
import { blockRowsFor } from "./output.js";
import { openRows, rowChecks, type RxRowOptions } from "./rows.js";

export interface RxReadBlocksOptions extends RxCallOptions, RxRowOptions {}

const WHERE = "rxReadBlocks";

async function* frames(
  data: RxData,
  options: RxReadBlocksOptions,
  calling: Promise<Call>,
): AsyncGenerator<Frame, void> {
  const call = await calling;
  const { table, names, layout } = await openRows(WHERE, data, options, call);
  // A block that has been handed out cannot be taken back, so types and levels are settled first.
  const plan = await table.plan(names, call, true);
  const fields = await withAllLevels(plan, call);
  const reading = { ...call, onProgress: options.onProgress };
  for await (const { rows, columns } of scanBlocks(plan, reading, blockRowsFor(plan, options.rowsPerRead, layout))) {
    const shared = columns.map((column, at) => {
      const { type } = fields[at]!;
      return type.kind === "factor" ? { ...column, levels: type.levels } : column;
    });
    yield new Frame(fields, [{ rows, columns: shared }]);
  }
}

/**
 * The data as `Frame`s of `rowsPerRead` rows, all with the same types and levels. Reading runs only a few blocks ahead,
 * and stops when the loop is left. A source is iterable in the same way.
 *
 * @example
 * ```ts
 * for await (const block of rxReadBlocks("air.xdf", { varsToKeep: ["ArrDelay"], rowsPerRead: 100_000 })) {
 *   console.log(block.numRows);
 * }
 * ```
 */
export function rxReadBlocks(data: RxData, options: RxReadBlocksOptions = {}): AsyncGenerator<Frame, void> {
  checkOptions(WHERE, options, { ...rxCallChecks, ...rowChecks }, rxRefusals);
  const quiet = { ...options, onProgress: undefined, reportProgress: 0 };
  const calling = rxCall(WHERE, quiet, (call) => Promise.resolve(call));
  // A failure is reported when the loop starts.
  calling.catch(() => {});
  return frames(data, { ...options }, calling);
}
