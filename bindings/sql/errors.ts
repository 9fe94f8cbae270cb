import { BlockfitError, type ErrorCode } from "../support/error.js";

/** An error under the name of Spark's error class for the same mistake. */
export function sqlError(errorClass: string, message: string, code: ErrorCode = "INVALID_ARGUMENT"): BlockfitError {
  return new BlockfitError(code, `[${errorClass}] ${message}`);
}

/** For what Spark does and we do not. */
export function unsupported(construct: string, remedy?: string): BlockfitError {
  return new BlockfitError("UNSUPPORTED", `${construct} is not supported.${remedy ? ` ${remedy}` : ""}`);
}
