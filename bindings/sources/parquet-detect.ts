import { posix } from "node:path";
import { byNumberedName, expandGlob, isHidden } from "../storage/find-files.js";
import type { Entry, Location, Storage } from "../storage/storage.js";
import { readFooter } from "./parquet-footer.js";
import { parsePartitionFolder } from "./partition-values.js";

const XDF_CREATOR = "blockfit version ";

async function firstFile(storage: Storage, entries: Entry[]): Promise<Entry | undefined> {
  const first = entries.sort(byNumberedName)[0];
  if (!first?.isFolder) return first;
  const isData = ({ path, isFolder }: Entry): boolean =>
    isFolder ? parsePartitionFolder(posix.basename(path)) !== undefined : !isHidden(path);
  return firstFile(storage, (await storage.list(first.path)).filter(isData));
}

/**
 * Whether a file, folder or glob holds Parquet, going by the content of its first file. A single XDF file, sound or
 * damaged, is left to the XDF reader.
 */
export async function isParquet(location: Location): Promise<boolean> {
  const { storage } = location;
  const file = await firstFile(storage, await expandGlob(location));
  const footer = file && (await readFooter({ storage, path: file.path }, file.size));
  return footer !== undefined && (file!.path !== location.path || !footer.includes(XDF_CREATOR));
}
