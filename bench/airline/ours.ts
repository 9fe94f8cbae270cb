import {
  type RxData,
  rxDataStep,
  rxGetInfo,
  rxImport,
  rxLinMod,
  rxSetComputeContext,
  RxSpark,
  rxGetComputeContext,
  RxTextData,
} from "blockfit/rx";
import { airlineColInfo } from "../../examples/airline-columns.js";
import { serve } from "../harness/worker.js";

function onTime(folder: string): RxTextData {
  return RxTextData(folder, { colInfo: airlineColInfo, varsToKeep: Object.keys(airlineColInfo) });
}

/** The answer is each day's mean delay and its standard error. */
async function fit(data: RxData): Promise<() => unknown> {
  const { coefTable } = await rxLinMod("ArrDelay ~ DayOfWeek", { data, cube: true });
  return () => coefTable.map(({ estimate, stdError }) => [estimate, stdError]);
}

function importTo(folder: string, outFile: string): Promise<RxData> {
  return rxImport(onTime(folder), { outFile, rowsPerRead: 250_000, overwrite: true });
}

// A writer answers with its file, whose contents the benchmark then sums up.
await serve({
  "fit-csv": (folder) => fit(onTime(folder)),
  "fit-csv-spark"(folder, remote) {
    if (rxGetComputeContext().description === "local") rxSetComputeContext(RxSpark({ remote }));
    return fit(onTime(folder));
  },
  "fit-xdf": (file) => fit(file),
  async import(folder, outFile) {
    await importTo(folder, outFile);
    return () => outFile;
  },
  async export(file, outFile) {
    await rxDataStep(file, { outFile, overwrite: true });
    return () => outFile;
  },
  async "import-and-fit"(folder, outFile) {
    const data = await importTo(folder, outFile);
    const { coefTable } = await rxLinMod("ArrDelay ~ Origin + Dest", { data });
    return async () => [(await rxGetInfo(data)).numRows, coefTable.length];
  },
});
