import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Contender, Run } from "./benchmark.js";

/** Does the timed work, and gives a function that finds the answer afterwards. */
export type Task = (...args: string[]) => Promise<() => unknown>;

/** Runs the task that the command line names, once for each line of input. */
export async function serve(tasks: Readonly<Record<string, Task>>): Promise<void> {
  const [name = "", ...args] = process.argv.slice(2);
  let peakBytes: number | undefined;
  for await (const line of createInterface({ input: process.stdin })) {
    const start = performance.now();
    const answer = await tasks[name]!(...args);
    const seconds = (performance.now() - start) / 1000;
    // Taken once, before finding an answer has used any memory.
    peakBytes ??= process.resourceUsage().maxRSS * 1024;
    const run: Run = { seconds, peakBytes, answer: line === "check" ? await answer() : null };
    console.log(`RUN ${JSON.stringify(run)}`);
  }
}

/** A task of a compiled worker file, which is given as a URL. */
export function nodeContender(name: string, worker: URL, ...args: string[]): Contender {
  return { name, command: process.execPath, args: [fileURLToPath(worker), ...args] };
}
