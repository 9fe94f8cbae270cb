import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { readingAhead } from "./read-ahead.js";

const MB = 1 << 20;
const STEP = 128 << 10;

/** A file of zeros, and the sizes of the requests made of it. */
function counted(size) {
  const sizes = [];
  const read = readingAhead(size, async (range) => (sizes.push(range.size), new Uint8Array(range.size)));
  return { read, sizes, total: () => sizes.reduce((sum, next) => sum + next, 0) };
}

test("any ranges, at once, give the file's own bytes", async () => {
  const file = Buffer.from(Uint32Array.from({ length: 1_500_001 }, (_, at) => at).buffer);
  const range = fc.record({ offset: fc.nat(file.length + 9), size: fc.oneof(fc.nat(STEP), fc.nat(file.length)) });
  const property = fc.asyncProperty(fc.array(range), async (ranges) => {
    const read = readingAhead(file.length, async ({ offset, size }) => file.subarray(offset, offset + size));
    const check = async ({ offset, size }) => file.subarray(offset, offset + size).equals(await read({ offset, size }));
    expect(await Promise.all(ranges.map(check))).not.toContain(false);
  });
  await fc.assert(property, { seed: 4, numRuns: 50 });
});

test("two scans side by side fetch each byte about once, megabytes at a time", async () => {
  const { read, sizes, total } = counted(200 * MB);
  for (let offset = 0; offset < 100 * MB; offset += STEP) {
    for (const start of [0, 100 * MB]) await read({ offset: start + offset, size: STEP });
  }
  expect(sizes.length).toBeLessThan(64);
  expect(total()).toBeLessThanOrEqual(208 * MB);
  // The start has been let go.
  const before = sizes.length;
  await read({ offset: 0, size: 1 });
  expect(sizes.slice(before)).toEqual([STEP]);
});

test("a hundred columns side by side do not push out each other's bytes", async () => {
  const { read, total } = counted(400 * MB);
  for (let offset = 0; offset < 4 * MB; offset += STEP / 4) {
    for (let column = 0; column < 100; column++) await read({ offset: column * 4 * MB + offset, size: STEP / 4 });
  }
  expect(total()).toBeLessThan(600 * MB);
});

test("a failure is not remembered", async () => {
  let calls = 0;
  const read = readingAhead(9, async () => (++calls === 1 ? Promise.reject(new Error("broken")) : new Uint8Array(9)));
  await expect(read({ offset: 0, size: 4 })).rejects.toThrow("broken");
  expect(await read({ offset: 7, size: 4 })).toHaveLength(2);
});
