// What HDFS and Blob have in common. A write fills a local temporary path, sends every file unseen, then commits.
import { access, constants, mkdtemp, readdir, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { throwIfAborted } from "../addon/operation.js";
import { BlockfitError, mismatch } from "../support/error.js";
import { concurrently } from "./concurrently.js";
import { alreadyExists } from "./local-storage.js";
import { readingAhead } from "./read-ahead.js";
import type { ByteSourceSpec, Entry, Storage } from "./storage.js";
import { newMarkerName } from "./unfinished.js";

export const FILES_AT_ONCE: number = 4;

export interface RemoteEntry extends Entry {
  /** Changes whenever the content does. */
  readonly version: string;
}

/** A local file or folder on its way to `path`. */
export interface Upload {
  readonly local: string;
  readonly path: string;
  readonly signal?: AbortSignal | undefined;
}

/** A file whose bytes have reached the store, where readers do not see them yet. */
export interface SentFile {
  /** Shows it in one step. Without `replace`, an existing path is an `ALREADY_EXISTS` error. */
  commit(replace: boolean): Promise<void>;
  discard(): Promise<void>;
}

export async function withTemporaryFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "blockfit-"));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The files under a local folder, and its empty folders. */
export async function contentsToSend(upload: Upload): Promise<{ files: Upload[]; emptyFolders: string[] }> {
  const [files, emptyFolders]: [Upload[], string[]] = [[], []];
  const walk = async ({ local, path }: Upload): Promise<void> => {
    const entries = await readdir(local, { withFileTypes: true });
    if (entries.length === 0) emptyFolders.push(path);
    for (const entry of entries) {
      const child = { ...upload, local: join(local, entry.name), path: posix.join(path, entry.name) };
      if (entry.isDirectory()) await walk(child);
      else files.push(child);
    }
  };
  await walk(upload);
  return { files, emptyFolders };
}

/** Whether other programs take this file to mean that its folder is complete. */
function vouchesFor(folder: string, path: string): boolean {
  return /^(_SUCCESS$|metadata\/)/.test(posix.relative(folder, path));
}

export abstract class RemoteStorage implements Storage {
  readonly id: string;

  constructor(
    private readonly place: { readonly url: string },
    private readonly home: string,
  ) {
    this.id = JSON.stringify(place);
  }

  abstract stat(path: string): Promise<RemoteEntry | undefined>;
  abstract list(folder: string): Promise<Entry[]>;
  abstract read(path: string, offset: number, size: number): Promise<Uint8Array>;
  abstract makeFolder(path: string): Promise<void>;
  abstract rename(from: string, to: string): Promise<void>;
  abstract remove(path: string): Promise<void>;
  protected abstract send(file: Upload): Promise<SentFile>;
  /** For when a folder is new, or takes the place of `old`. */
  protected abstract putFolder(folder: Upload, old: Entry | undefined): Promise<void>;

  resolve(path: string): string {
    return posix.resolve(this.home, path);
  }

  url(path: string): string {
    return this.place.url + path;
  }

  byteSource(path: string, size: number): ByteSourceSpec {
    const name = this.url(path);
    let opened: Promise<RemoteEntry | undefined> | undefined;
    // Nothing holds a remote file open, so each range is checked to be of the same file as the first.
    const read = readingAhead(size, async (range) => {
      const before = await (opened ??= this.stat(path));
      const bytes = await this.read(path, range.offset, range.size);
      const after = await this.stat(path);
      if (after?.size === size && after.version === before?.version && bytes.length === range.size) return bytes;
      throw new BlockfitError("IO_FAILED", `${name}: the file changed while it was being read. Run the call again.`);
    });
    return { name, size, read };
  }

  async writeAtomically<Result>(
    path: string,
    replace: boolean,
    fill: (local: string) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const existing = async (): Promise<Entry | undefined> => {
      const entry = await this.stat(path);
      if (entry && !replace) throw alreadyExists(this.url(path));
      return entry;
    };
    if (path === "/") {
      const [wanted, found] = ["a path to write to", "the top folder, which cannot be replaced"];
      throw mismatch("INVALID_ARGUMENT", { where: this.url(path), wanted, found });
    }
    // A store that is out of reach is reported before the work, not after.
    await existing();
    await this.makeFolder(posix.dirname(path));
    return withTemporaryFolder(async (temporary) => {
      const upload = { local: join(temporary, "staged"), path, signal };
      const result = await fill(upload.local);
      if ((await stat(upload.local)).isDirectory()) await this.putFolder(upload, await existing());
      else await this.putFile(upload, replace, replace && (await existing())?.isFolder);
      return result;
    });
  }

  async upload(local: string, path: string, replace: boolean, signal?: AbortSignal): Promise<void> {
    await access(local, constants.R_OK).catch((cause: NodeJS.ErrnoException) => {
      throw new BlockfitError("IO_FAILED", `${local}: cannot read it (${cause.code}).`, { cause });
    });
    await this.makeFolder(posix.dirname(path));
    await this.putFile({ local, path, signal }, replace);
  }

  addToFolder(path: string, fill: (local: string) => Promise<readonly string[]>, signal?: AbortSignal): Promise<void> {
    return withTemporaryFolder(async (temporary) => {
      const local = join(temporary, "staged");
      const obsolete = await fill(local);
      await this.changeFolder({ local, path, signal }, obsolete);
    });
  }

  protected async putFile(file: Upload, replace: boolean, overFolder: boolean = false): Promise<void> {
    const sent = await this.send(file);
    try {
      throwIfAborted(file.signal);
      if (overFolder) await this.remove(file.path);
      await sent.commit(replace);
    } catch (error) {
      await Promise.allSettled([sent.discard()]);
      throw error;
    }
  }

  /** The marker stays if `change` fails. */
  protected async whileMarked(folder: string, change: () => Promise<void>): Promise<void> {
    const path = posix.join(folder, newMarkerName());
    await withTemporaryFolder(async (temporary) => {
      const local = join(temporary, "marker");
      await writeFile(local, "");
      await this.putFile({ local, path }, true);
    });
    await change();
    await this.remove(path);
  }

  /**
   * Adds a local folder's files and removes the `obsolete` paths, file by file. Nothing that readers see changes until
   * all bytes have arrived. The files that vouch for the folder are the first to go and the last to come.
   */
  protected async changeFolder(folder: Upload, obsolete: readonly string[], overFile: boolean = false): Promise<void> {
    const { files, emptyFolders } = await contentsToSend(folder);
    const pending = new Map<string, SentFile>();
    const vouches = (path: string): boolean => vouchesFor(folder.path, path);
    const commit = async ({ path }: Upload): Promise<void> => {
      await this.makeFolder(posix.dirname(path));
      await pending.get(path)!.commit(true);
      pending.delete(path);
    };
    const remove = (path: string): Promise<void> => this.remove(path);
    try {
      await concurrently(files, FILES_AT_ONCE, async (file) => pending.set(file.path, await this.send(file)));
      throwIfAborted(folder.signal);
      if (overFile) await this.remove(folder.path);
      // Removing a blob also drops the bytes sent for it, so one that is about to be replaced is left until then.
      const doomed = obsolete.filter((path) => !pending.has(path));
      await this.whileMarked(folder.path, async () => {
        await concurrently(doomed.filter(vouches), FILES_AT_ONCE, remove);
        await concurrently(
          files.filter(({ path }) => !vouches(path)),
          FILES_AT_ONCE,
          commit,
        );
        await concurrently(
          doomed.filter((path) => !vouches(path)),
          FILES_AT_ONCE,
          remove,
        );
        await concurrently(emptyFolders, FILES_AT_ONCE, (path) => this.makeFolder(path));
        await concurrently(
          files.filter(({ path }) => vouches(path)),
          FILES_AT_ONCE,
          commit,
        );
      });
    } catch (error) {
      await Promise.allSettled([concurrently([...pending.values()], FILES_AT_ONCE, (sent) => sent.discard())]);
      throw error;
    }
  }
}
