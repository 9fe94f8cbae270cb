import { hostname } from "node:os";
import { isRemoteStorage, storageFor } from "../../storage/locate.js";
import { BlockfitError } from "../../support/error.js";

/** A path of the client's own disk means the same data here only if the two machines share that disk. */
export async function checkShared(store: string, path: string, name: string = path): Promise<void> {
  if (isRemoteStorage(store) || (await storageFor(store).stat(path))) return;
  throw new BlockfitError(
    "NOT_FOUND",
    `${name}: the executor on ${hostname()} does not see this path. Keep the data on HDFS, Azure Blob or a disk that all machines share, or use the local context.`,
  );
}
