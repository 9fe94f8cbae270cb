import { join } from "node:path";

/** The path of a file in the outside reference data. Without that data the suite fails. */
export function referenceData(...parts) {
  const root = process.env.BLOCKFIT_REFERENCE_DATA;
  if (!root) throw new Error("Set BLOCKFIT_REFERENCE_DATA to the folder of reference data (see docs/contributing.md).");
  return join(root, ...parts);
}
