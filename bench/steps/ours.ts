import { rxGetInfo, rxMerge, rxOptions, rxSort, type RxXdfData } from "blockfit/rx";
import { serve } from "../harness/worker.js";

async function counted(limit: string, write: () => Promise<RxXdfData>): Promise<() => unknown> {
  rxOptions({ memoryLimit: limit });
  const written = await write();
  return async () => (await rxGetInfo(written)).numRows;
}

await serve({
  sort: (limit, outFile, file) => counted(limit, () => rxSort(file, { outFile, sortByVars: ["group", "key"] })),
  distinct: (limit, outFile, file) =>
    counted(limit, () => rxSort(file, { outFile, sortByVars: "key", removeDupKeys: true, dupFreqVar: "copies" })),
  merge: (limit, outFile, first, second) => counted(limit, () => rxMerge(first, second, { outFile, matchVars: "id" })),
});
