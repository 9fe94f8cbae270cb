import { describe, expect, test } from "@jest/globals";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { GuessFailed } from "../addon/operation.js";
import { localCall } from "../contexts/local.js";
import { limitRows } from "../plan/plan.js";
import { LocalStorage, newWriteId } from "../storage/local-storage.js";
import { scratchFolder } from "../../tests/support/scratch.js";
import { column, open, planOf, read, scan, write } from "./testing/xdf-samples.js";
import { writeXdf } from "./xdf-write.js";

const scratch = scratchFolder();
const numbers = (...values) => [column("n", "int32", values)];
const factor = (...levels) => ({ kind: "factor", levels });
/** A target with its folder to itself, so that leftovers show. */
const lonePath = () => join(scratch.fresh(), "data.xdf");
const listing = (path) => readdirSync(dirname(path), { recursive: true }).sort();

/** Gives some blocks, then calls `midway`. */
function interrupted(midway) {
  const { fields, blocks } = planOf(numbers(7, 8, 9), 1);
  async function* generate() {
    yield* blocks;
    await midway();
    yield* blocks;
  }
  return { kind: "generate", fields, blocks: generate };
}

describe.each([false, true])("writing (composite: %s)", (composite) => {
  const put = (path, data, options, call) =>
    write(path, data, { composite, blockRows: 2, blocksPerPart: 1, ...options }, call);

  test("replaces a target only when asked, and leaves nothing of it", async () => {
    const path = lonePath();
    await put(path, numbers(1, 2, 3, 4, 5));
    await expect(put(path, numbers(6))).rejects.toThrow(`${path}: it already exists.`);
    await put(path, numbers(6), { overwrite: true });
    expect([await read(path), listing(path).length]).toEqual([[[6]], composite ? 5 : 1]);
    await put(path, numbers(7), { overwrite: true, composite: !composite });
    expect([await read(path), listing(path).length]).toEqual([[[7]], composite ? 1 : 5]);
  });

  test("may read its own target", async () => {
    const path = lonePath();
    await put(path, numbers(1, 2, 3, 4, 5));
    await put(path, limitRows(await scan(path), 3), { overwrite: true });
    await put(path, await scan(path), { append: true });
    expect(await read(path)).toEqual([[1, 2, 3, 1, 2, 3]]);
  });

  test("appends by column name, with the old levels first and the old blocks kept", async () => {
    const path = lonePath();
    const old = [
      column("f", factor("z", "unused"), ["b", "z", "b"], { description: "old" }),
      column("x", "float64", [1, 2, 3], { low: -5 }),
      column("s", "string", ["p", "q", "r"]),
      column("g", factor(), ["u", "v", "u"]),
    ];
    await put(path, old, { append: true });
    const added = [
      column("g", "string", ["w", null, "v"]),
      column("s", factor(), [null, "t", "p"]),
      column("x", "int16", [-9, null, 8], { high: 0 }),
      column("f", factor("spare", "b"), ["c", "b", null], { description: "new" }),
    ];
    await put(path, added, { append: true, composite: false });
    await put(path, limitRows(planOf(added), 0), { append: true });
    expect(await read(path)).toEqual([
      ["b", "z", "b", "c", "b", null],
      [1, 2, 3, -9, null, 8],
      ["p", "q", "r", null, "t", "p"],
      ["u", "v", "u", "w", null, "v"],
    ]);
    const { fields, blockRows, partRows } = await open(path);
    expect([blockRows, partRows]).toEqual([[2, 1, 2, 1], composite ? [2, 1, 2, 1] : undefined]);
    expect(fields).toMatchObject([
      { type: factor("z", "unused", "b", "spare", "c"), description: "old" },
      { type: { kind: "float64" }, low: -5, high: 8 },
      { type: { kind: "string" } },
      { type: factor("u", "v", "w") },
    ]);
  });

  test("does not take the bounds of copied data as declared", async () => {
    const [source, copy] = [lonePath(), lonePath()];
    await put(source, numbers(5, 6, 100));
    const plan = await scan(source);
    await put(copy, limitRows({ ...plan, fields: [{ ...plan.fields[0], low: 0 }] }, 2));
    expect((await open(copy)).fields).toMatchObject([{ low: 0, high: 6 }]);
  });

  test.each([
    [[column("n", "float64", [0.5])], 'column "n": wanted appended values that fit its type, int32, found float64.'],
    [[column("m", "int32", [1])], 'wanted appended rows with the same columns as the file, found no column "n".'],
    [[...numbers(1), column("m", "int32", [1])], 'found the extra column "m". Drop it from the new rows.'],
  ])("refuses rows that do not fit (%#)", async (added, message) => {
    const path = lonePath();
    await put(path, numbers(1));
    await expect(put(path, added, { append: true })).rejects.toThrow(message);
    expect(await read(path)).toEqual([[1]]);
  });

  test.each(["create", "overwrite", "append"])("failing or cancelling changes nothing (%s)", async (mode) => {
    const path = lonePath();
    mkdirSync(dirname(path));
    if (mode !== "create") await put(path, numbers(1, 2, 3));
    const before = listing(path);
    const options = { overwrite: mode === "overwrite", append: mode === "append" };
    const failing = interrupted(() => Promise.reject(new GuessFailed("late decimal")));
    await expect(put(path, failing, options)).rejects.toThrow(GuessFailed);
    const controller = new AbortController();
    const cancelled = interrupted(() => controller.abort());
    await expect(put(path, cancelled, options, localCall({ signal: controller.signal }))).rejects.toThrow("cancelled");
    expect(listing(path)).toEqual(before);
    if (mode !== "create") expect(await read(path)).toEqual([[1, 2, 3]]);
    await put(path, numbers(4), options);
    expect(await read(path)).toEqual([mode === "append" ? [1, 2, 3, 4] : [4]]);
  });

  test.each(["overwrite", "append"])("%s gives the old data or the new, whichever storage call fails", async (mode) => {
    for (let failAt = 0, calls = Infinity; failAt < calls; failAt++) {
      const path = lonePath();
      await put(path, numbers(1, 2, 3));
      const storage = new LocalStorage();
      calls = 0;
      for (const method of ["writeAtomically", "rename", "remove"]) {
        const real = storage[method].bind(storage);
        storage[method] = (...args) => (calls++ === failAt ? Promise.reject(new Error("disk full")) : real(...args));
      }
      const options = { [mode]: true, composite, blockRows: 1, blocksPerPart: 1, compressionLevel: 1 };
      const [{ status }] = await Promise.allSettled([
        writeXdf(planOf(numbers(4, 5)), { storage, path }, options, localCall()),
      ]);
      const written = mode === "append" ? [1, 2, 3, 4, 5] : [4, 5];
      expect(await read(path)).toEqual([status === "fulfilled" ? written : [1, 2, 3]]);
      if (status === "rejected") calls = Infinity;
    }
  });

  test("a reader sees the old data until the write ends", async () => {
    const path = lonePath();
    await put(path, numbers(1));
    let seen;
    await put(
      path,
      interrupted(async () => (seen = await read(path))),
      { overwrite: true },
    );
    expect([seen, await read(path)]).toEqual([[[1]], [[7, 8, 9, 7, 8, 9]]]);
  });

  test("appends made at once all arrive", async () => {
    const path = lonePath();
    await Promise.all([1, 2, 3, 4].map((n) => put(path, numbers(n, n, n), { append: true })));
    expect(await read(path)).toEqual([[1, 2, 3, 4].flatMap((n) => [n, n, n])]);
  });

  test("an append gives way to another process's write", async () => {
    const [path, other] = [lonePath(), lonePath()];
    await put(path, numbers(1));
    await put(other, numbers(2, 2));
    const plan = interrupted(() => cpSync(other, path, { recursive: true }));
    await expect(put(path, plan, { append: true })).rejects.toThrow("another writer changed it");
    expect(await read(path)).toEqual([[2, 2]]);
  });

  test("never overwrites a folder that holds anything else", async () => {
    const [plain, set] = [dirname(scratch.write(`plain${composite}/notes.txt`, "keep")), lonePath()];
    await write(set, numbers(1), { composite: true });
    writeFileSync(join(set, "data", "notes.txt"), "keep");
    for (const path of [plain, set]) {
      await expect(put(path, numbers(2), { overwrite: true })).rejects.toThrow(
        `${path}: wanted a file or a composite XDF set to overwrite, found a folder that holds something else.`,
      );
    }
    expect([readFileSync(join(plain, "notes.txt"), "utf8"), await read(set)]).toEqual(["keep", [[1]]]);
  });
});

test("each part of a set is an XDF file, with the levels seen so far", async () => {
  const set = lonePath();
  await write(set, planOf([column("f", factor(), ["a", "b"])], 1), { composite: true, blockRows: 1, blocksPerPart: 1 });
  const parts = readdirSync(join(set, "data")).map((name) => join(set, "data", name));
  expect(await Promise.all(parts.map((part) => read(part)))).toEqual([[["a"]], [["b"]]]);
  expect((await open(parts[0])).fields[0].type.levels).toEqual(["a"]);
});

test("a killed writer's parts are removed by the next write, and a live writer's are not", async () => {
  const set = lonePath();
  await write(set, numbers(1), { composite: true });
  const deadId = newWriteId().replace(`-${process.pid}-`, `-${spawnSync("true").pid}-`);
  const left = [`x_${deadId}_1.xdfd`, `.${deadId}`, `x_${newWriteId()}_1.xdfd`].map((name) => join(set, "data", name));
  for (const path of left) writeFileSync(path, "");
  await write(set, numbers(2), { append: true });
  expect([left.map((path) => existsSync(path)), await read(set)]).toEqual([[false, false, true], [[1, 2]]]);
});

test("a renamed or damaged set can be overwritten", async () => {
  const set = lonePath();
  await write(`${set}-first`, numbers(1), { composite: true });
  renameSync(`${set}-first`, set);
  rmSync(join(set, "data"), { recursive: true });
  await write(set, numbers(2), { composite: true, overwrite: true });
  expect([await read(set), listing(set).length]).toEqual([[[2]], 5]);
});

test("refuses what XDF cannot hold", async () => {
  const path = scratch.fresh();
  const withFields = (...fields) => write(path, { kind: "memory", fields, blocks: [] });
  await expect(withFields({ name: "v", type: { kind: "vector" } })).rejects.toThrow(
    `${path}, column "v": wanted a type that XDF can hold, found a vector.`,
  );
  await expect(withFields()).rejects.toThrow("wanted one or more columns with distinct names, found none.");
  await expect(write(path, [...numbers(1), ...numbers(2)])).rejects.toThrow('found two called "n".');
  await expect(write(path, numbers(1), { compressionLevel: 10 })).rejects.toThrow(
    "wanted a whole number from -1 to 9, found 10.",
  );
  await write(path, numbers(1));
  await expect(write(path, numbers(1), { append: true, composite: true })).rejects.toThrow(
    "wanted a composite set, found a single file.",
  );
});
