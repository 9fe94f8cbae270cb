// Reads the folder of a saved model: one line of JSON in metadata/, tables beside it, and the folders of its parts.
import { posix } from "node:path";
import { throwIfAborted } from "../../../bindings/addon/operation.js";
import type { Call } from "../../../bindings/contexts/context.js";
import { locate } from "../../../bindings/storage/locate.js";
import { type Entry, type Location, urlOf } from "../../../bindings/storage/storage.js";
import { listFinished } from "../../../bindings/storage/unfinished.js";
import { type Check, isRecord } from "../../../bindings/support/check.js";
import { BlockfitError, mismatch } from "../../../bindings/support/error.js";
import { checkedName, checksumName, matchesChecksums } from "./checksum.js";
import { type JsonObject, parseJson } from "./json.js";

const MOST_METADATA_BYTES = 256 << 20;
const MOST_PART_BYTES = 2 ** 31 - 1;
const ATTEMPTS = 3;

/** The errors that name their file already. */
const located = new WeakSet<Error>();

function namingFile(error: BlockfitError): BlockfitError {
  located.add(error);
  return error;
}

export function damaged(url: string, detail: string, cause?: unknown): BlockfitError {
  const message = `${url}: ${detail.replace(/\.$/, "")}. The saved model is damaged; copy or save it again.`;
  return namingFile(new BlockfitError("CORRUPT_DATA", message, { cause }));
}

/** Runs checks of what a file holds, and blames the file for any that fails. */
export function blaming<Result>(url: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BlockfitError) || located.has(error)) throw error;
    if (error.code !== "UNSUPPORTED") throw damaged(url, error.message, error);
    throw namingFile(new BlockfitError(error.code, `${url}: ${error.message}`));
  }
}

export interface Part extends Location {
  readonly entry: Entry;
  readonly checksums: Entry | undefined;
}

/** The files of metadata/ or of a table. As in Spark, names that start with _ or . are not among them. */
export async function listParts({ storage, path }: Location): Promise<Part[]> {
  const entries = (await storage.stat(path))?.isFolder ? await storage.list(path) : [];
  const byName = new Map(entries.map((entry) => [posix.basename(entry.path), entry]));
  for (const name of byName.keys()) {
    const checked = checkedName(name);
    if (checked?.startsWith("part-") && !byName.has(checked)) {
      throw damaged(storage.url(posix.join(path, checked)), "the file is missing");
    }
  }
  return [...byName]
    .filter(([name, { isFolder }]) => !isFolder && !/^[_.]/.test(name))
    .map(([name, entry]) => ({ storage, path: entry.path, entry, checksums: byName.get(checksumName(name)) }));
}

/** A part's bytes, checked if it has checksums. */
export async function readPart(part: Part, mostBytes: number = MOST_PART_BYTES): Promise<Buffer> {
  const read = async ({ path, size }: Entry): Promise<Buffer> => {
    if (size > mostBytes) {
      const [wanted, found] = [`at most ${mostBytes} bytes`, String(size)];
      throw mismatch("LIMIT_EXCEEDED", { where: part.storage.url(path), wanted, found });
    }
    const bytes = size === 0 ? new Uint8Array() : await part.storage.read(path, 0, size);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
  const [bytes, sums] = await Promise.all([read(part.entry), part.checksums && read(part.checksums)]);
  if (!sums || (await matchesChecksums(bytes, sums))) return bytes;
  const name = posix.basename(part.checksums!.path);
  const message = `${urlOf(part)}: the file was truncated or altered, and no longer matches its checksums.`;
  throw new BlockfitError("CORRUPT_DATA", `${message} Copy or save the model again; after an edit, remove ${name}.`);
}

function metadataOf({ storage, path }: Location): Location {
  return { storage, path: posix.join(path, "metadata") };
}

export class SavedFolder {
  private constructor(
    readonly location: Location,
    /** Has at least a `class`. */
    readonly metadata: JsonObject & { readonly class: string },
    readonly metadataUrl: string,
  ) {}

  static async open(location: Location): Promise<SavedFolder> {
    const parts = await listParts(metadataOf(location));
    const part = parts.find(({ entry }) => entry.size > 0) ?? parts[0];
    if (!part) throw damaged(urlOf(metadataOf(location)), "the metadata is missing");
    const [url, text] = [urlOf(part), (await readPart(part, MOST_METADATA_BYTES)).toString()];
    let metadata: unknown;
    try {
      metadata = parseJson(text);
    } catch (cause) {
      throw damaged(url, "the file is not whole JSON", cause);
    }
    if (!isRecord(metadata) || typeof metadata.class !== "string") throw damaged(url, "the file names no class");
    return new SavedFolder(location, metadata as SavedFolder["metadata"], url);
  }

  /** A table or a model inside this one. */
  inside(relative: string): Location {
    if (relative.split("/").some((name) => /^\.{0,2}$|[\\\0]/.test(name))) {
      throw damaged(this.metadataUrl, `it names the folder ${JSON.stringify(relative)}, which is not inside the model`);
    }
    return { storage: this.location.storage, path: posix.join(this.location.path, relative) };
  }

  /** A member of the metadata, such as `"numFeatures"` or `"paramMap.stageUids"`, that passes a check. */
  member<Value>(path: string, check: Check): Value {
    const step = (owner: unknown, name: string): unknown => (isRecord(owner) ? owner[name] : undefined);
    const value = path.split(".").reduce(step, this.metadata);
    blaming(this.metadataUrl, () => check(value, path));
    return value as Value;
  }
}

/** Changes whenever the folder is saved anew. */
async function stampOf(location: Location): Promise<string> {
  const { storage, path } = metadataOf(location);
  const entries = (await storage.stat(path))?.isFolder ? await storage.list(path) : [];
  return entries.map((entry) => `${entry.path} ${entry.modified.getTime()}`).join("\n");
}

async function openTop(location: Location): Promise<SavedFolder> {
  const [where, entry] = [urlOf(location), await location.storage.stat(location.path)];
  if (!entry) throw new BlockfitError("NOT_FOUND", `${where}: there is no such folder, so no saved model to load.`);
  const entries = entry.isFolder ? await listFinished(location.storage, location.path) : [];
  if (entries.some(({ path }) => posix.basename(path) === "metadata")) return SavedFolder.open(location);
  const found = entry.isFolder ? "a folder without it" : "a file";
  throw mismatch("INVALID_DATA", { where, wanted: "a saved model, which is a folder that holds metadata/", found });
}

/**
 * Opens a saved model, for `read` to take what it needs. If the model is replaced meanwhile it starts again, so the
 * result is never a mixture of two.
 */
export async function readSavedFolder<Result>(
  path: string,
  call: Call,
  read: (folder: SavedFolder) => Promise<Result>,
): Promise<Result> {
  const location = locate(path);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    throwIfAborted(call.signal);
    const before = await stampOf(location);
    const [outcome] = await Promise.allSettled([openTop(location).then(read)]);
    if ((await stampOf(location)) !== before) continue;
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  }
  throw new BlockfitError("IO_FAILED", `${urlOf(location)}: the model kept changing while it was loaded. Try again.`);
}
