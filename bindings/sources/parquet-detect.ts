import { posix } from "node:path";
import { byNumberedName, expandGlob, isHidden } from "../storage/find-files.js";
import type { Entry, Location, Storage } from "../storage/storage.js";
import { parsePartitionFolder } from "./partition-values.js";

const MAGIC = "PAR1";
const XDF_CREATOR = "blockfit version ";
const TRAILER_BYTES = 8;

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
  if (!file || file.size < MAGIC.length + TRAILER_BYTES) return false;
  const read = async (offset: number, size: number): Promise<Buffer> =>
    Buffer.from(await storage.read(file.path, offset, size));
  const trailer = await read(file.size - TRAILER_BYTES, TRAILER_BYTES);
  const footerBytes = trailer.readUInt32LE();
  if (trailer.toString("latin1", 4) !== MAGIC || footerBytes > file.size - TRAILER_BYTES) return false;
  if ((await read(0, MAGIC.length)).toString("latin1") !== MAGIC) return false;
  return (
    file.path !== location.path ||
    !(await read(file.size - TRAILER_BYTES - footerBytes, footerBytes)).includes(XDF_CREATOR)
  );
}
