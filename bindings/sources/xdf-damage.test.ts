import { expect, test } from "@jest/globals";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../tests/support/scratch.js";
import { column, open, read, scan, valuesOf, write } from "./testing/xdf-samples.js";

const scratch = scratchFolder();

async function sample(options) {
  const path = scratch.fresh();
  const columns = [
    column("n", "float64", [1, null, 3, 4, 5]),
    column("f", { kind: "factor", levels: [] }, ["a", "b", "a", null, "a"]),
  ];
  await write(path, columns, { blockRows: 4, ...options });
  return path;
}

function onlyFile(folder) {
  return join(folder, readdirSync(folder)[0]);
}

/** The positions at which a change to `file` goes unnoticed, or gives an error that does not name it. */
async function unnoticed(path, file, change) {
  const original = readFileSync(file);
  const positions = [];
  for (let at = 0; at < original.length; at++) {
    writeFileSync(file, change(Buffer.from(original), at));
    const error = await read(path).catch((thrown) => thrown);
    if (!["CORRUPT_DATA", "UNSUPPORTED"].includes(error.code) || !error.message.startsWith(file)) positions.push(at);
  }
  return positions;
}

const flip = (bytes, at) => bytes.fill(bytes[at] ^ (1 << (at % 8)), at, at + 1);
const cut = (bytes, at) => bytes.subarray(0, at);

test.each([flip, cut])("damage at any byte of a file is an error that names it (%p)", async (change) => {
  const file = await sample();
  expect(await unnoticed(file, file, change)).toEqual([]);
});

test.each([flip, cut])("damage at any byte of a manifest is an error that names it (%p)", async (change) => {
  const set = await sample({ composite: true });
  expect(await unnoticed(set, onlyFile(`${set}/metadata`), change)).toEqual([]);
});

test("a damaged page is placed by block and column, and stays detectable after an append", async () => {
  const file = scratch.fresh();
  const columns = [column("word", "string", ["first", "second"])];
  await write(file, columns, { blockRows: 1 });
  const bytes = readFileSync(file);
  writeFileSync(file, flip(bytes, bytes.indexOf("second")));
  await write(file, columns, { append: true });
  await expect(read(file)).rejects.toThrow(
    `${file}, block 2, column "word": the XDF file is cut short or altered (a page's checksum does not match). Restore`,
  );
});

test("sound pages in the wrong place are noticed", async () => {
  const file = scratch.fresh();
  await write(file, [column("x", "float64", [1.25, 1.5])], { blockRows: 1 });
  const bytes = readFileSync(file);
  const size = (bytes.length - 12 - bytes.readUInt32LE(bytes.length - 8)) / 2;
  bytes.copy(bytes, 4, 4 + size, 4 + 2 * size);
  writeFileSync(file, bytes);
  await expect(read(file)).rejects.toThrow("the pages are not those that the footer lists");
});

test("a part that is altered, short or missing is named", async () => {
  const set = await sample({ composite: true });
  const part = onlyFile(`${set}/data`);
  const bytes = readFileSync(part);
  writeFileSync(part, flip(bytes, 40));
  await expect(read(set)).rejects.toThrow(`${part}, block 1, column "n": the XDF file is cut short or altered`);
  truncateSync(part, 10);
  await expect(open(set)).rejects.toThrow(`the manifest lists it with ${bytes.length} bytes, and it has 10`);
  rmSync(part);
  await expect(open(set)).rejects.toThrow(`${part}: the XDF file is cut short or altered`);
});

test.each([
  ["a part outside the set", (json) => (json.parts[0].name = "../../other.xdfd"), "its parts are listed wrongly"],
  ["repeated levels", (json) => (json.fields[1].type.levels = ["a", "a"]), "its columns are described wrongly"],
  ["too few levels", (json) => json.fields[1].type.levels.pop(), "a label is not among the factor's levels"],
  ["another type", (json) => (json.fields[0].type.kind = "int32"), "are not those described"],
  ["other blocks", (json) => json.parts[0].blockRows.push(1), "are not those described"],
])("a manifest with a good checksum and %s is refused", async (_, edit, problem) => {
  const set = await sample({ composite: true });
  const manifest = onlyFile(`${set}/metadata`);
  const json = JSON.parse(readFileSync(manifest, "utf8").split("\n")[1]);
  edit(json);
  const text = JSON.stringify(json);
  writeFileSync(manifest, `blockfit-xdfm 1 ${createHash("sha256").update(text).digest("hex")}\n${text}`);
  await expect(read(set)).rejects.toThrow(problem);
});

test("a newer format version is refused", async () => {
  const [file, set] = [await sample(), await sample({ composite: true })];
  const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "latin1").replace(from, to), "latin1");
  edit(file, "blockfit.version\x18\x011", "blockfit.version\x18\x012");
  edit(onlyFile(`${set}/metadata`), "xdfm 1", "xdfm 2");
  for (const path of [file, set]) {
    await expect(open(path)).rejects.toThrow("wanted XDF format version 1, found version 2. Upgrade blockfit");
  }
});

test("a plan does not read a file that has replaced its own, even one of the same size", async () => {
  const file = scratch.fresh();
  await write(file, [column("x", "string", ["a", "m", "z"])]);
  const plan = await scan(file);
  await write(file, [column("x", "string", ["a", "n", "z"])], { overwrite: true });
  await expect(valuesOf(plan)).rejects.toThrow(`${file}: the file was replaced after it was opened.`);
});
