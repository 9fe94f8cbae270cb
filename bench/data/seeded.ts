import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../scripts/python-tools.js";

/** Uniform numbers in [0, 1): a counter passed through Murmur3's finaliser. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed, 0x2545f491);
  return () => {
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** A folder of benchmark data, which `make` fills the first time. Change the name when the data changes. */
export async function dataFolder(name: string, make: (folder: string) => void | Promise<void>): Promise<string> {
  const folder = join(cacheFolder, "bench", name);
  if (!existsSync(folder)) {
    console.error(`Making ${name}...`);
    const unfinished = `${folder}.unfinished`;
    rmSync(unfinished, { recursive: true, force: true });
    mkdirSync(unfinished, { recursive: true });
    await make(unfinished);
    renameSync(unfinished, folder);
  }
  return folder;
}

/** An empty folder for a benchmark's output. */
export function scratchFolder(): string {
  const folder = join(cacheFolder, "bench", "scratch");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}
