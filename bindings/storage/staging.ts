// Folders that other machines fill, unseen, in the store itself.
import { posix } from "node:path";
import { alreadyExists, newWriteId } from "./local-storage.js";
import { type Location, urlOf } from "./storage.js";

/** Gives `work` a hidden folder inside this one, and removes it afterwards. */
export async function withStagingFolder<Result>(
  { storage, path }: Location,
  work: (staging: Location) => Promise<Result>,
): Promise<Result> {
  const staging = posix.join(path, `.blockfit-${newWriteId()}.tmp`);
  await storage.makeFolder(staging);
  try {
    return await work({ storage, path: staging });
  } finally {
    // A worker that is still stopping may get in the way once. Failing to tidy must not hide an error, nor fail a write.
    await Promise.allSettled([storage.remove(staging).catch(() => storage.remove(staging))]);
  }
}

/** `fill` makes a hidden folder in the same store, which then takes the place of `target`. */
export async function publishFolder(
  target: Location,
  replace: boolean,
  fill: (staging: Location) => Promise<unknown>,
): Promise<void> {
  const { storage, path } = target;
  if (!replace && (await storage.stat(path))) throw alreadyExists(urlOf(target));
  await withStagingFolder({ storage, path: posix.dirname(path) }, async (staging) => {
    await fill(staging);
    if (!replace || !(await storage.stat(path))) return storage.rename(staging.path, path);
    // The old data waits under a name that says what it is, and that no clean-up removes.
    const aside = posix.join(posix.dirname(path), `.${posix.basename(path)}.replaced-${newWriteId()}`);
    await storage.rename(path, aside);
    await storage.rename(staging.path, path).catch(async (error: unknown) => {
      await Promise.allSettled([storage.rename(aside, path)]);
      throw error;
    });
    await Promise.allSettled([storage.remove(aside)]);
  });
}
