import { afterAll, expect } from "@jest/globals";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { RxSpark, rxStopEngine } from "../../api-r-style/index.js";
import { testRemote } from "./cluster.js";

/** Makes contexts on the test cluster, which are stopped when the test file ends. Call it at the top level. */
export function sparkContexts() {
  const made = [];
  afterAll(() => Promise.all(made.map((context) => rxStopEngine(context))));
  return (options = {}) => made[made.push(RxSpark({ remote: testRemote(), ...options })) - 1];
}

/** A command for the option `node` that notes each worker and its executor, and runs `script` first. */
export function watchedNode(path, script = "") {
  writeFileSync(
    path,
    `#!/bin/sh\necho $$ $PPID >> "$0.log"\nnode='${process.execPath}'\n${script}\nexec "$node" "$@"\n`,
  );
  chmodSync(path, 0o755);
  const starts = () =>
    (existsSync(`${path}.log`) ? readFileSync(`${path}.log`, "utf8").trim().split("\n") : []).map((line) => {
      const [worker, executor] = line.split(" ").map(Number);
      return { worker, executor };
    });
  return { node: path, starts };
}

export async function until(condition) {
  for (const end = Date.now() + 60_000; !condition(); await sleep(50))
    if (Date.now() > end) throw new Error(`Never: ${condition}`);
}

/** Flights whose carriers and airports first appear all through the file. */
export function flightsCsv(rows) {
  const line = (row) => {
    const [distance, carrier] = [(row * 7919) % 2003, (row * 31) % (2 + Math.floor((8 * row) / rows))];
    const delay = row % 53 === 0 ? "NA" : (distance / 97 + carrier + Math.sin(row) * 9).toFixed(3);
    return `${row},${delay},${distance},C${9 - carrier}\n`;
  };
  return `id,delay,distance,carrier\n${Array.from({ length: rows }, (_, row) => line(row)).join("")}`;
}

export function expectSameFit(found, wanted) {
  expect([found.nValidObs, Object.keys(found.coefficients)]).toEqual([
    wanted.nValidObs,
    Object.keys(wanted.coefficients),
  ]);
  for (const part of ["coefficients", "coefStdError"]) {
    for (const [term, value] of Object.entries(wanted[part])) {
      if (value === null) expect(found[part][term]).toBeNull();
      else expect(Math.abs(found[part][term] / value - 1)).toBeLessThan(1e-10);
    }
  }
}
