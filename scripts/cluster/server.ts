// Runs a storage server as a child process, with its output in a log file.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cacheFolder } from "../python-tools.js";

const START_TIMEOUT_MS = 300_000;

export interface RunningServer {
  /** The variables that lead blockfit to the server. */
  readonly env: Readonly<Record<string, string>>;
  stop(): Promise<void>;
}

/** Gives a folder of the cache that `install` has filled. It is filled again when `manifest` changes. */
export function installOnce(name: string, manifest: string, install: (folder: string) => void): string {
  const folder = join(cacheFolder, name);
  const stamp = join(folder, "installed.txt");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === manifest) return folder;
  console.error(`Installing ${name}...`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  install(folder);
  writeFileSync(stamp, manifest);
  return folder;
}

interface Launch<Ready> {
  readonly name: string;
  readonly folder: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** Gives `undefined` until the server is ready. */
  readonly whenReady: (log: string) => Ready | undefined;
}

export async function launch<Ready>(server: Launch<Ready>): Promise<{ ready: Ready; stop: () => Promise<void> }> {
  const logFile = join(server.folder, `${server.name}.log`);
  const log = openSync(logFile, "w");
  const env = { ...process.env, ...server.env };
  const child = spawn(server.command, server.args, { cwd: server.folder, env, stdio: ["ignore", log, log] });
  closeSync(log);
  await once(child, "spawn");
  const exited = once(child, "exit");
  // The data is thrown away, so there is nothing to wait for.
  const kill = (): void => void child.kill("SIGKILL");
  process.once("exit", kill);
  const stop = async (): Promise<void> => {
    process.off("exit", kill);
    kill();
    await exited;
  };
  for (const end = Date.now() + START_TIMEOUT_MS; ; await sleep(100)) {
    const text = readFileSync(logFile, "utf8");
    const ready = server.whenReady(text);
    if (ready !== undefined) return { ready, stop };
    if (child.exitCode === null && child.signalCode === null && Date.now() < end) continue;
    await stop();
    throw new Error(`${server.name} did not start.\n${text.slice(-4000)}`);
  }
}
