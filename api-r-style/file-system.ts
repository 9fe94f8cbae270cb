import { defaultStorage, localStorage } from "../bindings/storage/locate.js";
import type { Storage } from "../bindings/storage/storage.js";
import { type Check, checkOptions, isRecord, oneOf } from "../bindings/support/check.js";

/** Where a source's path is. */
export interface RxFileSystem {
  readonly fileSystemType: "native" | "hdfs";
}

/** A file system, or its type. */
export type RxFileSystemOrName = RxFileSystem | "native" | "hdfs";

export const aFileSystem: Check = (value, where) =>
  oneOf("native", "hdfs")(isRecord(value) ? value.fileSystemType : value, where);

export function storageOf(fileSystem: RxFileSystemOrName): Storage {
  return (typeof fileSystem === "string" ? fileSystem : fileSystem.fileSystemType) === "hdfs"
    ? defaultStorage()
    : localStorage;
}

/**
 * The machine's own disks, where paths are by default.
 *
 * @example
 * ```ts
 * RxTextData("claims.csv", { fileSystem: RxNativeFileSystem() });
 * ```
 */
export function RxNativeFileSystem(): RxFileSystem {
  return Object.freeze({ fileSystemType: "native" });
}

/**
 * The default file system, which the `rxHadoop` functions use too: the URL in `BLOCKFIT_DEFAULT_FS`, else that of
 * Hadoop's configuration, else the folder `.blockfit/dfs` under the working directory, which no path can leave.
 *
 * @example
 * ```ts
 * RxTextData("/tutorial/data/AirOnTimeCSV2012", { fileSystem: RxHdfsFileSystem() });
 * ```
 */
export function RxHdfsFileSystem(options: Record<string, never> = {}): RxFileSystem {
  const remedy = "Name the file system in BLOCKFIT_DEFAULT_FS.";
  checkOptions(
    "RxHdfsFileSystem",
    options,
    {},
    { hostName: remedy, port: remedy, useWebHdfs: remedy, oAuthParameters: remedy },
  );
  return Object.freeze({ fileSystemType: "hdfs" });
}
