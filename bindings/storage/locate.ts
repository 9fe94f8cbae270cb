// Finds the storage that a user's path means.
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { invalidArgument } from "../support/check.js";
import { BlockfitError, mismatch } from "../support/error.js";
import { EMBEDDED_PREFIX, EmbeddedStorage } from "./embedded-storage.js";
import { LocalStorage } from "./local-storage.js";
import type { Location, Storage } from "./storage.js";

export const localStorage: Storage = new LocalStorage();

export function storageFor(id: string): Storage {
  if (id === localStorage.id) return localStorage;
  if (id.startsWith(EMBEDDED_PREFIX)) return new EmbeddedStorage(id.slice(EMBEDDED_PREFIX.length));
  throw new BlockfitError("INTERNAL", `A plan names the unknown storage ${id}.`);
}

function schemeOf(path: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):\/\//i.exec(path)?.[1]?.toLowerCase();
}

/** Only the scheme is shown, since a URL may hold credentials. */
function unsupportedScheme(where: string, scheme: string | undefined): BlockfitError {
  const found = scheme ? `a URL of the scheme ${scheme}` : "no URL";
  return mismatch("UNSUPPORTED", { where, wanted: "a file:// URL", found, remedy: "Copy the data to a local disk." });
}

function hadoopDefaultFs(): { url: string; where: string } | undefined {
  const { HADOOP_CONF_DIR, HADOOP_HOME } = process.env;
  const folder = HADOOP_CONF_DIR || (HADOOP_HOME && join(HADOOP_HOME, "etc", "hadoop"));
  const file = folder && join(folder, "core-site.xml");
  if (!file || !existsSync(file)) return undefined;
  const properties = readFileSync(file, "utf8")
    .replace(/<!--.*?-->/gs, "")
    .split("</property>");
  const property = properties.find((text) => /<name>\s*fs\.(defaultFS|default\.name)\s*<\/name>/.test(text));
  const url = property && /<value>\s*(.*?)\s*<\/value>/s.exec(property)?.[1];
  return url ? { url, where: `fs.defaultFS in ${file}` } : undefined;
}

/**
 * `BLOCKFIT_DEFAULT_FS`, else Hadoop's configuration, else the folder `.blockfit/dfs`.
 * A file:// URL names the folder to use in its place.
 */
export function defaultStorage(): Storage {
  const own = process.env.BLOCKFIT_DEFAULT_FS;
  const configured = own ? { url: own, where: "BLOCKFIT_DEFAULT_FS" } : hadoopDefaultFs();
  if (!configured) return new EmbeddedStorage(resolve(".blockfit", "dfs"));
  const scheme = schemeOf(configured.url);
  if (scheme !== "file") throw unsupportedScheme(configured.where, scheme);
  const root = resolve(fileURLToPath(configured.url));
  return root === resolve("/") ? localStorage : new EmbeddedStorage(root);
}

/** A URL names its own storage; any other path is in `storage`. */
export function locate(path: string, storage: Storage = localStorage): Location {
  if (typeof path !== "string" || path === "" || path.includes("\0"))
    throw invalidArgument("A path", "a file name", path);
  const scheme = schemeOf(path);
  if (scheme === undefined) return { storage, path: storage.resolve(path) };
  if (scheme !== "file") throw unsupportedScheme("A path", scheme);
  return { storage: localStorage, path: localStorage.resolve(fileURLToPath(path)) };
}
