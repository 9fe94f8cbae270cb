// Each case is a process of its own, which must end cleanly while queries are running.
import { expect, test } from "@jest/globals";
import { execFile } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { scratchFolder } from "../../tests/support/scratch.js";

const scratch = scratchFolder();
const SCRIPT = fileURLToPath(new URL("testing/lifetime.mjs", import.meta.url));

async function run(scenario) {
  const TMPDIR = scratch.fresh();
  mkdirSync(TMPDIR);
  const options = { env: { ...process.env, TMPDIR }, timeout: 60_000 };
  const { stdout } = await promisify(execFile)(process.execPath, [SCRIPT, scenario], options);
  expect(readdirSync(TMPDIR, { recursive: true })).toEqual([`blockfit-spill-${process.geteuid()}`]);
  return stdout.trim();
}

test.each([
  ["exit", "spilling in a private folder"],
  ["worker", "5 rows afterwards"],
  ["abandon", "left waiting"],
  ["plain", "DuckDB is loaded by a query, and not before"],
])("%s", async (scenario, output) => {
  expect(await run(scenario)).toBe(output);
});
