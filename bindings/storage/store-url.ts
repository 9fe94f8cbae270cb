// The URLs of remote stores. As in Hadoop, the path is literal: `%`, `?` and `#` have no meaning of their own.
import { mismatch } from "../support/error.js";
import { hadoopConfig } from "./hadoop-config.js";

export const HDFS_SCHEMES: readonly string[] = ["hdfs", "webhdfs", "swebhdfs"];
export const BLOB_SCHEMES: readonly string[] = ["wasb", "wasbs", "abfs", "abfss"];

export interface StoreUrl {
  readonly scheme: string;
  /** Empty for the default store of the scheme. */
  readonly authority: string;
  readonly path: string;
}

const HOST = String.raw`(?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?`;
const HDFS_AUTHORITY = new RegExp(`^(?:${HOST})?$`);
const BLOB_AUTHORITY = new RegExp(`^(?:\\$?[a-z\\d-]+@${HOST})?$`);

export function schemeOf(text: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):\/\//i.exec(text)?.[1]?.toLowerCase();
}

/** Errors show only the scheme, since a URL that is refused may hold credentials. */
export function parseStoreUrl(where: string, text: string): StoreUrl {
  const scheme = schemeOf(text) ?? "";
  const isBlob = BLOB_SCHEMES.includes(scheme);
  if (!isBlob && !HDFS_SCHEMES.includes(scheme)) {
    throw mismatch("UNSUPPORTED", {
      where,
      wanted: `a URL of one of the schemes ${["file", ...HDFS_SCHEMES, ...BLOB_SCHEMES].join(", ")}`,
      found: scheme ? `a URL of the scheme ${scheme}` : "no URL",
      remedy: "Copy the data to a local disk, HDFS or Azure Blob.",
    });
  }
  const [, written = "", path = ""] = /^[^/]*\/\/([^/]*)(.*)$/s.exec(text)!;
  const authority = written.toLowerCase();
  const hasToken = /[?&](sig|delegation)=/i.test(text);
  if (hasToken || !(isBlob ? BLOB_AUTHORITY : HDFS_AUTHORITY).test(authority)) {
    throw mismatch("INVALID_ARGUMENT", {
      where,
      wanted: `${scheme}://${isBlob ? "CONTAINER@ACCOUNT.blob.core.windows.net" : "HOST:PORT"}/PATH`,
      found: hasToken ? "a URL with a token in it" : "a URL of another form",
      remedy: "Credentials go in the environment or in Hadoop's configuration.",
    });
  }
  return { scheme, authority, path: path || "/" };
}

/** `BLOCKFIT_DEFAULT_FS`, else that of Hadoop's configuration. */
export function defaultFsSetting(): { readonly url: string; readonly where: string } | undefined {
  const own = process.env.BLOCKFIT_DEFAULT_FS;
  if (own) return { url: own, where: "BLOCKFIT_DEFAULT_FS" };
  const config = hadoopConfig();
  const url = config.get("fs.defaultFS") ?? config.get("fs.default.name");
  return url ? { url, where: `fs.defaultFS in ${config.where}` } : undefined;
}

/** The default file system, if it is of one of these schemes. */
export function defaultStoreUrl(schemes: readonly string[]): StoreUrl | undefined {
  const setting = defaultFsSetting();
  return setting && schemes.includes(schemeOf(setting.url) ?? "")
    ? parseStoreUrl(setting.where, setting.url)
    : undefined;
}
