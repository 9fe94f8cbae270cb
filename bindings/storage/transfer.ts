// Copies and moves files as `hadoop fs` does.
import { copyFile, open } from "node:fs/promises";
import { posix } from "node:path";
import { throwIfAborted } from "../addon/operation.js";
import { BlockfitError } from "../support/error.js";
import { expandGlob, notFound } from "./find-files.js";
import { alreadyExists } from "./local-storage.js";
import { type Entry, type Location, type Storage, urlOf } from "./storage.js";

const CHUNK_BYTES = 8 << 20;

export interface Transfer {
  readonly from: Storage;
  readonly entry: Entry;
  readonly to: Location;
}

/** Where each match of `sources` goes: inside `destination` if that is a folder, and otherwise in its place. */
export async function planTransfers(sources: readonly Location[], destination: Location): Promise<Transfer[]> {
  const intoFolder = (await destination.storage.stat(destination.path))?.isFolder ?? false;
  const transfers: Transfer[] = [];
  for (const source of sources) {
    const entries = await expandGlob(source);
    if (entries.length === 0) throw await notFound(source);
    for (const entry of entries) {
      const path = intoFolder ? posix.join(destination.path, posix.basename(entry.path)) : destination.path;
      if (source.storage.id === destination.storage.id && `${path}/`.startsWith(posix.join(entry.path, "/"))) {
        throw new BlockfitError(
          "INVALID_ARGUMENT",
          `${source.storage.url(entry.path)}: it cannot go into itself (${path}). Choose another destination.`,
        );
      }
      transfers.push({ from: source.storage, entry, to: { storage: destination.storage, path } });
    }
  }
  if (transfers.length > 1 && !intoFolder) {
    throw new BlockfitError(
      "NOT_FOUND",
      `${urlOf(destination)}: several sources need a folder to go into. Make it first.`,
    );
  }
  return transfers;
}

/** Every folder and file of a transfer, parents first. */
async function flatten(transfer: Transfer): Promise<Transfer[]> {
  const { from, entry, to } = transfer;
  const all = [transfer];
  for (const child of entry.isFolder ? await from.list(entry.path) : []) {
    all.push(
      ...(await flatten({ from, entry: child, to: { ...to, path: posix.join(to.path, posix.basename(child.path)) } })),
    );
  }
  return all;
}

async function download({ from, entry }: Transfer, local: string, signal: AbortSignal | undefined): Promise<void> {
  const source = from.byteSource(entry.path, entry.size);
  if ("path" in source) return copyFile(source.path, local);
  const file = await open(local, "wx");
  try {
    for (let offset = 0; offset < entry.size; offset += CHUNK_BYTES) {
      throwIfAborted(signal);
      await file.writeFile(await source.read({ offset, size: CHUNK_BYTES }));
    }
  } finally {
    await file.close();
  }
}

/** Folders merge, and each file arrives whole or not at all. Nothing is copied if anything is in the way. */
export async function copyAll(
  transfers: readonly Transfer[],
  overwrite: boolean,
  signal: AbortSignal | undefined,
): Promise<void> {
  const steps = (await Promise.all(transfers.map(flatten))).flat();
  for (const { entry, to } of steps) {
    const old = await to.storage.stat(to.path);
    if (old && (old.isFolder !== entry.isFolder || (!old.isFolder && !overwrite))) throw alreadyExists(urlOf(to));
  }
  for (const step of steps) {
    throwIfAborted(signal);
    const { storage, path } = step.to;
    const source = step.from.byteSource(step.entry.path, step.entry.size);
    if (!step.entry.isFolder && "path" in source && storage.upload) {
      await storage.upload(source.path, path, overwrite, signal);
      continue;
    }
    await (step.entry.isFolder
      ? storage.makeFolder(path)
      : storage.writeAtomically(path, overwrite, (local) => download(step, local, signal), signal));
  }
}
