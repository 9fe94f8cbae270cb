import { FAILED, LACKS } from "../cluster/wire.js";
import { BlockfitError } from "../support/error.js";

/** A worker's own error, out of the one in which Spark wrapped it. */
export function unwrapped(error: unknown): unknown {
  if (!(error instanceof BlockfitError)) return error;
  if (error.message.includes(`] ${LACKS}`)) {
    return new BlockfitError(
      "UNSUPPORTED",
      "Some executors have no Node 20 or later. Set spark.blockfit.node to its path.",
    );
  }
  const [, report] = new RegExp(`${FAILED}([\\w-]+)`).exec(error.message) ?? [];
  if (!report) return error;
  const { code, message } = JSON.parse(Buffer.from(report, "base64url").toString()) as BlockfitError;
  return new BlockfitError(code, message);
}
