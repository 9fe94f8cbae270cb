// A remote folder that cannot change in one step holds a marker while it changes, and is not read meanwhile.
import { posix } from "node:path";
import { BlockfitError } from "../support/error.js";
import { newWriteId } from "./local-storage.js";
import type { Entry, Storage } from "./storage.js";

export function newMarkerName(): string {
  return `.blockfit-unfinished-${newWriteId()}.tmp`;
}

export function isUnfinishedMarker({ path }: Pick<Entry, "path">): boolean {
  return /^\.blockfit-unfinished-.*\.tmp$/.test(posix.basename(path));
}

/** A folder's entries, for a reader of its data. */
export async function listFinished(storage: Storage, folder: string): Promise<Entry[]> {
  const entries = await storage.list(folder);
  const marker = entries.find(isUnfinishedMarker);
  if (!marker) return entries;
  throw new BlockfitError(
    "CORRUPT_DATA",
    `${storage.url(folder)}: a write to this folder is under way or was cut short. Wait for it, or overwrite the folder. To read what is there, remove ${posix.basename(marker.path)} from it.`,
  );
}
