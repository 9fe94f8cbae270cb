export interface Entry {
  readonly path: string;
  readonly isFolder: boolean;
  readonly size: number;
  readonly modified: Date;
}

/** What `openBytes` in native/block/file.h takes: a local file, or a function that supplies ranges. */
export type ByteSourceSpec = { readonly name: string; readonly size: number } & (
  { readonly path: string } | { readonly read: (range: { offset: number; size: number }) => Promise<Uint8Array> }
);

/** A file system. Paths given to it come from its own `resolve`, and are joined with `/`. */
export interface Storage {
  /** Names this storage inside a plan; `storageFor` finds it again. */
  readonly id: string;
  /** The absolute form of a user's path. */
  resolve(path: string): string;
  /** What users are shown, and may give back: a remote path's URL, and any other path as it is. */
  url(path: string): string;
  stat(path: string): Promise<Entry | undefined>;
  /** A folder's entries, sorted by name. */
  list(folder: string): Promise<Entry[]>;
  /** Up to `size` bytes; fewer at the end of the file. */
  read(path: string, offset: number, size: number): Promise<Uint8Array>;
  byteSource(path: string, size: number): ByteSourceSpec;
  /** Makes missing parents too. */
  makeFolder(path: string): Promise<void>;
  /** Fails if `to` exists. */
  rename(from: string, to: string): Promise<void>;
  /** Removes a file or a whole folder, if it exists. */
  remove(path: string): Promise<void>;
  /**
   * Writes a file or a folder atomically. `fill` creates it at a local path that does not exist yet; it then takes
   * the place of `path` in one step, or is removed if anything fails. Missing parent folders are made.
   * Without `replace`, an existing `path` is an `ALREADY_EXISTS` error. `signal` stops an upload.
   * Remote stores promise less for a folder: see docs/storage.md.
   */
  writeAtomically<Result>(
    path: string,
    replace: boolean,
    fill: (local: string) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result>;
  /** As `writeAtomically`, for a local file that exists already and so needs no copy. */
  upload?(local: string, path: string, replace: boolean, signal?: AbortSignal): Promise<void>;
  /**
   * For stores that cannot link old files into a new folder. `fill` creates a local folder of files to add, and gives
   * the paths to remove. `listFinished` refuses the folder while it changes.
   */
  addToFolder?(path: string, fill: (local: string) => Promise<readonly string[]>, signal?: AbortSignal): Promise<void>;
}

/** A resolved path and the storage it is in. */
export interface Location {
  readonly storage: Storage;
  readonly path: string;
}

export function urlOf({ storage, path }: Location): string {
  return storage.url(path);
}

export function byPath(a: Entry, b: Entry): number {
  return a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
}
