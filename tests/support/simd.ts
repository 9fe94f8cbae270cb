import { callOperation } from "../../bindings/addon/operation.js";

/** Runs `work` once on each vector path of this processor, and gives the results. */
export async function onEachVectorPath(work) {
  const { available, chosen } = callOperation("simdPaths", {});
  const results = [];
  try {
    for (const [index, force] of available.entries()) {
      callOperation("simdPaths", { force });
      results.push(await work(index));
    }
  } finally {
    callOperation("simdPaths", { force: chosen });
  }
  return results;
}
