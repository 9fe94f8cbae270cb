import { randomUUID } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { hadoopConfig } from "../../../bindings/storage/hadoop-config.js";
import { locate } from "../../../bindings/storage/locate.js";

const hdfsUrl = hadoopConfig().get("fs.defaultFS");
export const connectionString = process.env.AZURE_STORAGE_CONNECTION_STRING;
// These tests write and remove, so they keep away from a real cluster or account that the shell may be set up for.
if (!hdfsUrl?.startsWith("hdfs://127.0.0.1:") || !connectionString?.includes("BlobEndpoint=http://127.0.0.1:")) {
  throw new Error("These tests need HDFS and Azurite on loopback. Run: npm run test:cluster");
}

export const hdfs = { url: hdfsUrl, port: Number(hadoopConfig().get("dfs.namenode.http-address").split(":")[1]) };
export const blob = {
  url: "wasbs://data@blockfit.blob.core.windows.net",
  port: Number(/127\.0\.0\.1:(\d+)/.exec(connectionString)[1]),
  key: /AccountKey=([^;]*)/.exec(connectionString)[1],
};

export const freshPath = () => `/storage-tests/${randomUUID()}`;

/** Writes a file, or with an object a folder of files. */
export function put(url, content, { replace = false, signal } = {}) {
  const { storage, path } = locate(url);
  const fill = async (local) => {
    if (typeof content === "string" || Buffer.isBuffer(content)) return writeFile(local, content);
    for (const [name, text] of Object.entries(content)) {
      await mkdir(dirname(join(local, name)), { recursive: true });
      await writeFile(join(local, name), text);
    }
  };
  return storage.writeAtomically(path, replace, fill, signal);
}

/** What `put` would take to make the same, hidden files included. */
export async function contents(url) {
  const { storage, path } = locate(url);
  const textOf = async (entry) => Buffer.from(await storage.read(entry.path, 0, entry.size + 1)).toString();
  const walk = async (entry) =>
    entry.isFolder
      ? (await Promise.all((await storage.list(entry.path)).map(walk))).flat()
      : [[entry.path.slice(path.length + 1), await textOf(entry)]];
  const top = await storage.stat(path);
  return top && (top.isFolder ? Object.fromEntries(await walk(top)) : textOf(top));
}
