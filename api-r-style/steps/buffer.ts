// How much of memoryLimit a sort or a join may hold before it spills to disk.
import type { Call } from "../../bindings/contexts/context.js";
import { anInteger, type Check } from "../../bindings/support/check.js";
import type { Output } from "./output.js";

/** The rest is for the blocks being read and written, and for what DuckDB does not count. */
const SHARE = 0.5;

export const aBufferLimit: Check = (value, where) => value === -1 || anInteger(1)(value, where);

/** `bufferLimit` is in MB. A result in memory needs the whole limit for itself. */
export function buffered(call: Call, output: Pick<Output, "target">, bufferLimit: number = -1): Call {
  if (bufferLimit !== -1) return { ...call, memoryLimit: bufferLimit * 2 ** 20 };
  return output.target ? { ...call, memoryLimit: Math.floor(call.memoryLimit * SHARE) } : call;
}
