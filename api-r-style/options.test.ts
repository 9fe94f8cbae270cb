import { afterEach, expect, test } from "@jest/globals";
import { existsSync } from "node:fs";
import { scratchFolder } from "../tests/support/scratch.js";
import {
  rxGetComputeContext,
  rxGetOption,
  rxImport,
  RxLocalParallel,
  RxLocalSeq,
  rxOptions,
  rxSetComputeContext,
} from "./index.js";
import { rxCall } from "./rx-call.js";

const scratch = scratchFolder();
const defaults = rxOptions();
afterEach(() => void rxOptions(defaults));
const settingsOf = (options = {}) =>
  rxCall("test", options, async ({ threads, memoryLimit }) => ({ threads, memoryLimit }));

test("a call takes the options and context in force when it is made, or its own context", async () => {
  rxOptions({ numCoresToUse: 3, memoryLimit: "1.5 GB" });
  const early = settingsOf();
  expect(rxSetComputeContext(RxLocalSeq()).description).toBe("local");
  expect(await early).toEqual({ threads: 3, memoryLimit: 1.5 * 2 ** 30 });
  expect(await settingsOf()).toMatchObject({ threads: 1 });
  expect(await settingsOf({ computeContext: RxLocalParallel() })).toMatchObject({ threads: 3 });
  expect([rxGetComputeContext().description, rxGetOption("numCoresToUse")]).toEqual(["RxLocalSeq", 3]);
});

test("relative paths start in dataPath and outDataPath", async () => {
  scratch.write("in/a.csv", "a\n1\n");
  rxOptions({ dataPath: scratch.path("in"), outDataPath: scratch.path("out") });
  const xdf = await rxImport("a.csv", { outFile: "a.xdf" });
  expect([existsSync(scratch.path("out/a.xdf")), (await rxImport(xdf)).numRows]).toEqual([true, 1]);
});

test("a bad option changes nothing", () => {
  expect(() => rxOptions({ dropMain: false, numCores: 2 })).toThrow('rxOptions: there is no option "numCores".');
  expect(() => rxOptions({ memoryLimit: "lots" })).toThrow(
    'rxOptions: memoryLimit: wanted a number of bytes, or a size such as "4GB", found "lots".',
  );
  expect(() => rxSetComputeContext("locl")).toThrow('Did you mean "local"?');
  expect(() => rxGetOption("dropmain")).toThrow('Did you mean "dropMain"?');
  expect(rxOptions()).toEqual(defaults);
});
