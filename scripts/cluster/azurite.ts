// Azurite, Microsoft's emulator of Azure Blob, on loopback.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { BlobServiceClient } from "@azure/storage-blob";
import { installOnce, launch, type RunningServer } from "./server.js";

/** The last version that runs on Node 20. */
const AZURITE_VERSION = "3.35.0";
const ACCOUNT = "blockfit";
const CONTAINER = "data";

/** Gives the script that serves blobs. */
export function installAzurite(): string {
  const manifest = JSON.stringify({ private: true, dependencies: { azurite: AZURITE_VERSION } });
  const home = installOnce("azurite", manifest, (folder) => {
    writeFileSync(join(folder, "package.json"), manifest);
    const args = ["install", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", args, { cwd: folder, stdio: ["ignore", 2, 2] });
  });
  return join(home, "node_modules", "azurite", "dist", "src", "blob", "main.js");
}

/** `folder` holds the log and the data. With `env`, `wasb:///` is an empty container of an account with a new key. */
export async function startAzurite(options: { readonly folder: string }): Promise<RunningServer> {
  const script = installAzurite();
  const folder = resolve(options.folder, "azurite");
  mkdirSync(folder, { recursive: true });
  const key = randomBytes(64).toString("base64");
  const { ready: port, stop } = await launch({
    name: "Azurite",
    folder,
    command: process.execPath,
    // The client library is newer than Azurite, and names a later version of the same protocol.
    args: [script, "--blobHost", "127.0.0.1", "--blobPort", "0", "--disableTelemetry", "--skipApiVersionCheck", "-s"],
    env: { AZURITE_ACCOUNTS: `${ACCOUNT}:${key}` },
    whenReady: (log) => /listens on http:\/\/127\.0\.0\.1:(\d+)\s/.exec(log)?.[1],
  });
  const connection = [
    "DefaultEndpointsProtocol=http",
    `AccountName=${ACCOUNT}`,
    `AccountKey=${key}`,
    `BlobEndpoint=http://127.0.0.1:${port}/${ACCOUNT}`,
  ].join(";");
  try {
    await BlobServiceClient.fromConnectionString(connection).getContainerClient(CONTAINER).createIfNotExists();
  } catch (error) {
    await stop();
    throw error;
  }
  return { env: { AZURE_STORAGE_CONNECTION_STRING: connection, AZURE_STORAGE_CONTAINER: CONTAINER }, stop };
}
