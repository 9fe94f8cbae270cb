// The manifest of a composite set: a line with the version and a checksum, then JSON that lists the parts.
import { createHash } from "node:crypto";
import { posix } from "node:path";
import { isHidden } from "../storage/find-files.js";
import type { Entry, Location, Storage } from "../storage/storage.js";
import { isRecord } from "../support/check.js";
import { mismatch } from "../support/error.js";
import { damaged, isCount, isListOf, parseDescription, type StoredFile, type StoredXdf } from "./xdf-description.js";

export const MANIFEST_MAGIC: string = "blockfit-xdfm ";
export const MICROSOFT_MAGIC: string = "\xF4\xD3\xD2\xD1";
const VERSION = 1;

export interface Manifest extends StoredXdf {
  readonly path: string;
  /** Differs between any two manifests. */
  readonly checksum: string;
}

/** JSON has no infinity, so the ends of a range are text. */
type ListedPart = Omit<StoredFile, "path" | "ranges"> & { name: string; ranges: ([string, string] | null)[] };

export function dataFolder(set: string): string {
  return posix.join(set, "data");
}

export function metadataFolder(set: string): string {
  return posix.join(set, "metadata");
}

/** A folder's entries; none if it is not a folder. */
export async function entriesOf(storage: Storage, folder: string): Promise<Entry[]> {
  return (await storage.stat(folder))?.isFolder ? storage.list(folder) : [];
}

/** A set that was renamed keeps its manifest's old name. */
export async function findManifest({ storage, path }: Location): Promise<Entry | undefined> {
  const own = await storage.stat(posix.join(metadataFolder(path), `${posix.basename(path)}.xdfm`));
  if (own) return own;
  const entries = await entriesOf(storage, metadataFolder(path));
  const found = entries.filter((entry) => !entry.isFolder && entry.path.endsWith(".xdfm"));
  return found.find((entry) => !isHidden(entry.path)) ?? found[0];
}

function checksumOf(bytes: Uint8Array | string): string {
  return createHash("sha256").update(bytes).digest("hex");
}

export function encodeManifest({ fields, compressionLevel, files }: StoredXdf): string {
  const parts = files.map(({ path, size, checksum, blockRows, ranges }): ListedPart => {
    const texts: ListedPart["ranges"] = ranges.map((range) => range && [String(range[0]), String(range[1])]);
    return { name: posix.basename(path), size, checksum, blockRows, ranges: texts };
  });
  const json = `${JSON.stringify({ fields, compressionLevel, parts })}\n`;
  return `${MANIFEST_MAGIC}${VERSION} ${checksumOf(json)}\n${json}`;
}

function isListedPart(part: unknown): boolean {
  const isRange = (range: unknown): boolean =>
    range === null || (isListOf(range, (end) => typeof end === "string" && !isNaN(Number(end))) && range.length === 2);
  return (
    isRecord(part) &&
    // A bare name, so that a manifest cannot reach outside its set.
    typeof part.name === "string" &&
    /^[^/\0]+\.xdfd$/.test(part.name) &&
    isCount(part.size) &&
    isCount(part.checksum) &&
    isListOf(part.blockRows, isCount) &&
    isListOf(part.ranges, isRange)
  );
}

/** `set` is the composite folder, and `path` its manifest. */
export async function readManifest(set: Location, { path, size }: Entry): Promise<Manifest> {
  const where = set.storage.url(path);
  // The manifest may have been replaced by a longer one since it was listed.
  let bytes = await set.storage.read(path, 0, size + 1);
  for (let room = size + 1; bytes.length === room;) bytes = await set.storage.read(path, 0, (room *= 2));
  const head = Buffer.from(bytes.subarray(0, 128)).toString("latin1");
  if (head.startsWith(MICROSOFT_MAGIC)) {
    throw mismatch("UNSUPPORTED", {
      where,
      wanted: "a composite set written by blockfit",
      found: "one in Microsoft's own format, of which only single files are read",
      remedy: "With RevoScaleR, write it as one XDF file or as CSV, and import that.",
    });
  }
  const [line, version, checksum] = new RegExp(`^${MANIFEST_MAGIC}([1-9]\\d*) (?:(\\w+)\\n)?`).exec(head) ?? [];
  if (line === undefined) throw damaged(where, "it does not start as a manifest does");
  if (Number(version) !== VERSION) {
    const [wanted, found] = [`XDF format version ${VERSION}`, `version ${version}`];
    throw mismatch("UNSUPPORTED", { where, wanted, found, remedy: "Upgrade blockfit to read it." });
  }
  const json = bytes.subarray(line.length);
  if (checksum !== checksumOf(json)) throw damaged(where, "the manifest's checksum does not match");
  const { fields, compressionLevel, parts } = parseDescription(where, new TextDecoder().decode(json));
  if (!isListOf(parts, isListedPart)) throw damaged(where, "its parts are listed wrongly");
  const files = (parts as ListedPart[]).map(({ name, size, checksum, blockRows, ranges }): StoredFile => {
    const numbers: StoredFile["ranges"] = ranges.map((range) => range && [Number(range[0]), Number(range[1])]);
    return { path: posix.join(dataFolder(set.path), name), size, checksum, blockRows, ranges: numbers };
  });
  return { path, checksum, fields, compressionLevel, files };
}
