// Finds the storage that a user's path means.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { invalidArgument } from "../support/check.js";
import { BlockfitError, mismatch } from "../support/error.js";
import { type BlobAddress, blobAddress, type BlobCredential, blobCredential } from "./blob-address.js";
import { BlobStorage } from "./blob-storage.js";
import { EMBEDDED_PREFIX, EmbeddedStorage } from "./embedded-storage.js";
import { type HdfsAddress, hdfsAddress, hdfsToken } from "./hdfs-address.js";
import { HdfsStorage } from "./hdfs-storage.js";
import { LocalStorage } from "./local-storage.js";
import type { Location, Storage } from "./storage.js";
import { BLOB_SCHEMES, defaultFsSetting, parseStoreUrl, schemeOf, type StoreUrl } from "./store-url.js";

export const localStorage: Storage = new LocalStorage();

type Address = HdfsAddress | BlobAddress;
type Credential = BlobCredential & { readonly token?: string | undefined };

/** Secrets by storage id, as plain data. Keep them out of plans, SQL, command lines and logs. */
export type StorageCredentials = Readonly<Record<string, Credential>>;

const accepted = new Map<string, Credential>();
/** By id. Each keeps its connections, and knows which NameNode is active. */
const opened = new Map<string, { readonly secret: string; readonly storage: Storage }>();

/** A remote storage's id is its address as JSON. */
function addressIn(id: string): Address | undefined {
  return id.startsWith("{") ? (JSON.parse(id) as Address) : undefined;
}

function credentialOf(address: Address): Credential {
  const handed = accepted.get(JSON.stringify(address));
  return handed ?? (address.kind === "hdfs" ? { token: hdfsToken(address) } : blobCredential(address));
}

/** What this process would present to these stores, for a worker's `acceptCredentials`. Most have nothing. */
export function credentialsFor(ids: Iterable<string>): StorageCredentials {
  const entries = [...new Set(ids)].flatMap((id): [string, Credential][] => {
    const address = addressIn(id);
    const credential = address && credentialOf(address);
    return credential && Object.values(credential).some(Boolean) ? [[id, credential]] : [];
  });
  return Object.fromEntries(entries);
}

/** They overrule this process's own environment and Hadoop's configuration, each for its own id alone. */
export function acceptCredentials(credentials: StorageCredentials): void {
  for (const [id, credential] of Object.entries(credentials)) accepted.set(id, credential);
}

function openRemote(address: Address): Storage {
  const credential = credentialOf(address);
  const [id, secret] = [JSON.stringify(address), JSON.stringify(credential)];
  const known = opened.get(id);
  if (known?.secret === secret) return known.storage;
  // A closure holds the credential, so that printing a storage does not show it.
  const storage =
    address.kind === "hdfs"
      ? new HdfsStorage(address, () => credential.token)
      : new BlobStorage(address, () => credential);
  opened.set(id, { secret, storage });
  return storage;
}

/** Needs no configuration: on any machine, an id finds the same remote store. */
export function storageFor(id: string): Storage {
  if (id === localStorage.id) return localStorage;
  if (id.startsWith(EMBEDDED_PREFIX)) return new EmbeddedStorage(id.slice(EMBEDDED_PREFIX.length));
  const address = addressIn(id);
  if (address) return openRemote(address);
  throw new BlockfitError("INTERNAL", `A plan names the unknown storage ${id}.`);
}

/** Whether other machines can reach it. */
export function isRemoteStorage(id: string): boolean {
  return addressIn(id) !== undefined;
}

function storageAt(where: string, url: StoreUrl): Storage {
  return openRemote(BLOB_SCHEMES.includes(url.scheme) ? blobAddress(where, url) : hdfsAddress(where, url));
}

/**
 * `BLOCKFIT_DEFAULT_FS`, else Hadoop's configuration, else the folder `.blockfit/dfs`.
 * A file:// URL names the folder to use in its place.
 */
export function defaultStorage(): Storage {
  const setting = defaultFsSetting();
  if (!setting) return new EmbeddedStorage(resolve(".blockfit", "dfs"));
  const { where } = setting;
  if (schemeOf(setting.url) === "file") {
    const root = resolve(fileURLToPath(setting.url));
    return root === resolve("/") ? localStorage : new EmbeddedStorage(root);
  }
  const url = parseStoreUrl(where, setting.url);
  if (url.path === "/") return storageAt(where, url);
  throw mismatch("INVALID_ARGUMENT", { where, wanted: "the URL of a whole file system", found: "one with a path" });
}

/** A URL names its own storage; any other path is in `storage`. */
export function locate(path: string, storage: Storage = localStorage): Location {
  if (typeof path !== "string" || path === "" || path.includes("\0"))
    throw invalidArgument("A path", "a file name", path);
  const scheme = schemeOf(path);
  if (scheme === undefined) return { storage, path: storage.resolve(path) };
  if (scheme === "file") return { storage: localStorage, path: localStorage.resolve(fileURLToPath(path)) };
  const url = parseStoreUrl("A path", path);
  const named = storageAt("A path", url);
  return { storage: named, path: named.resolve(url.path) };
}
