// The addon in a process of its own, since these cases end threads and processes.
import { expect, test } from "@jest/globals";
import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { scratchFolder } from "../../tests/support/scratch.js";
import { localCall } from "../contexts/local.js";
import { visitBlocks } from "../plan/scan.js";
import { callOperation, runOperation } from "./operation.js";

const scratch = scratchFolder();
const built = (path) => JSON.stringify(pathToFileURL(`dist/${path}`).href);
const PRELUDE = `
  import { localCall } from ${built("bindings/contexts/local.js")};
  import { scanBlocks, visitBlocks } from ${built("bindings/plan/scan.js")};
  function* blocks() { for (;;) yield { rows: 1, columns: [] }; }
  const endless = { kind: "generate", fields: [], blocks };`;

function runScript(source, env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [scratch.write("script.mjs", PRELUDE + source)], {
    encoding: "utf8",
    timeout: 60_000,
    env: { ...process.env, ...env },
  });
  return { status, output: stdout + stderr };
}

test("an abandoned iterator does not keep the process alive", () => {
  expect(
    runScript(
      `await scanBlocks({ kind: "memory", fields: [], blocks: Array(100).fill({ rows: 1, columns: [] }) }, localCall()).next(); console.log("left");`,
    ),
  ).toEqual({ status: 0, output: "left\n" });
});

test("a process or a worker thread may end in the middle of a call", () => {
  expect(runScript(`await visitBlocks(endless, localCall(), () => process.exit(3));`)).toEqual({
    status: 3,
    output: "",
  });
  const source = `
    import { isMainThread, parentPort, Worker } from "node:worker_threads";
    if (!isMainThread) await visitBlocks(endless, localCall({ threads: 3 }), () => parentPort.postMessage(0));
    for (let round = 0; round < 5; round++) {
      const worker = new Worker(new URL(import.meta.url));
      await new Promise((running) => worker.once("message", running));
      await worker.terminate();
    }
    console.log("alive");`;
  expect(runScript(source)).toEqual({ status: 0, output: "alive\n" });
});

test("BLOCKFIT_SIMD forces a vector path, and an unknown one is an error", () => {
  const source = `import { callOperation } from ${built("bindings/addon/operation.js")}; console.log(callOperation("simdPaths", {}).chosen);`;
  expect(runScript(source, { BLOCKFIT_SIMD: "portable" })).toEqual({ status: 0, output: "portable\n" });
  expect(runScript(source, { BLOCKFIT_SIMD: "sse9" }).output).toContain(
    "BLOCKFIT_SIMD: wanted a path of this processor (portable",
  );
});

test("malformed arguments, blocks and states are errors", async () => {
  const call = localCall();
  expect(() => callOperation("nothing", {})).toThrow('something registered as "nothing"');
  const send = (type, column) =>
    visitBlocks(
      { kind: "memory", fields: [{ name: "x", type }], blocks: [{ rows: 1, columns: [{ length: 1, ...column }] }] },
      call,
      () => {},
    );
  await expect(send({ kind: "int32" }, { values: new Int32Array(0) })).rejects.toThrow("a value for each row");
  await expect(send({ kind: "string" }, { values: new Uint8Array(1), offsets: Int32Array.of(0, 9) })).rejects.toThrow(
    "offsets that ascend",
  );
  await expect(send({ kind: "factor", levels: [] }, { values: Int32Array.of(1), levels: ["a"] })).rejects.toThrow(
    "a level for each code",
  );
  const args = { fields: [], pass: { kernel: "columnRanges", params: {} }, states: [Uint8Array.of(1, 6, 255)] };
  await expect(runOperation("mergeStates", args, call)).rejects.toMatchObject({ code: "CORRUPT_DATA" });
});
