// Arrival delay by day of the week: Microsoft's RevoScaleR airline tutorial, step for step.
//
//   npm start [-- FOLDER]
//
// FOLDER holds on-time CSV files, such as the twelve of AirOnTimeCSV2012. Without it, real flights of 2001 are used.
// With SPARK_REMOTE set, the work is done on that cluster, and BLOCKFIT_DEFAULT_FS should name its HDFS.
import {
  RxHdfsFileSystem,
  RxSpark,
  RxTextData,
  RxXdfData,
  rxDataStep,
  rxGetInfo,
  rxHadoopCopyFromLocal,
  rxHadoopListFiles,
  rxHadoopMakeDir,
  rxHadoopRemoveDir,
  rxImport,
  rxLinMod,
  rxSetComputeContext,
  rxStopEngine,
  summary,
} from "blockfit/rx";
import { basename, resolve } from "node:path";
import { airlineColInfo } from "./airline-columns.js";
import { flightsSample } from "./flights-sample.js";

async function timed<Result>(title: string, work: () => Promise<Result>): Promise<Result> {
  const start = performance.now();
  const result = await work();
  console.log(`\n== ${title} (${Math.round(performance.now() - start)} ms)`);
  return result;
}

// npm runs scripts in the project's folder, and says in INIT_CWD where the user was.
const localDir = process.argv[2] ? resolve(process.env.INIT_CWD ?? ".", process.argv[2]) : await flightsSample();
const bigDataDirRoot = `/tutorial/data-${process.pid}`;
const mySparkCluster = process.env.SPARK_REMOTE ? RxSpark() : undefined;

try {
  // Copy the data to the default file system.
  const airDataDir = `${bigDataDirRoot}/${basename(localDir)}`;
  await rxHadoopMakeDir(airDataDir);
  await timed("Copy to the default file system", () => rxHadoopCopyFromLocal(localDir, bigDataDirRoot));
  console.log(await rxHadoopListFiles(airDataDir));

  // Describe the data, and choose where to compute.
  const hdfsFS = RxHdfsFileSystem();
  const airDS = RxTextData(airDataDir, {
    colInfo: airlineColInfo,
    varsToKeep: Object.keys(airlineColInfo),
    fileSystem: hdfsFS,
  });
  rxSetComputeContext(mySparkCluster ?? "local");
  if (mySparkCluster) console.log(mySparkCluster);

  // With cube, each day has a coefficient and there is no intercept.
  const fromCsv = await timed("Fit from CSV", () => rxLinMod("ArrDelay ~ DayOfWeek", { data: airDS, cube: true }));
  console.log(summary(fromCsv));

  // Import to a composite XDF, and fit again.
  const airDataXdf = RxXdfData(`${bigDataDirRoot}/AirOnTimeXDF`, { fileSystem: hdfsFS });
  await timed("Import to a composite XDF", () =>
    rxImport(airDS, { outFile: airDataXdf, rowsPerRead: 250_000, overwrite: true, numRows: -1 }),
  );
  console.log(await rxGetInfo(airDataXdf));
  const fromXdf = await timed("Fit from XDF", () => rxLinMod("ArrDelay ~ DayOfWeek", { data: airDataXdf, cube: true }));
  console.log(summary(fromXdf));

  // Back to CSV: a file for each part of the XDF.
  const airDataCsvDS = RxTextData(`${bigDataDirRoot}/AirDataCSV`, { fileSystem: hdfsFS });
  await timed("XDF to CSV, by part", () => rxDataStep(airDataXdf, { outFile: airDataCsvDS }));
  console.log(await rxHadoopListFiles(airDataCsvDS.file));

  // Back on this machine: a million rows in each file.
  rxSetComputeContext("local");
  const airDataCsvRowsDS = RxTextData(`${bigDataDirRoot}/AirDataCSVRows`, {
    fileSystem: hdfsFS,
    createFileSet: true,
    rowsPerOutFile: 1_000_000,
  });
  await timed("XDF to CSV, by rows", () => rxDataStep(airDataXdf, { outFile: airDataCsvRowsDS }));
  console.log(await rxHadoopListFiles(airDataCsvRowsDS.file));
} finally {
  await rxHadoopRemoveDir(bigDataDirRoot);
  if (mySparkCluster) await rxStopEngine(mySparkCluster);
}
