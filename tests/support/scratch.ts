import { afterAll } from "@jest/globals";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** A temporary folder that goes away when the test file ends. Call it at the top level. */
export function scratchFolder() {
  const root = mkdtempSync(join(tmpdir(), "blockfit-test-"));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let count = 0;
  return {
    root,
    path: (name) => join(root, name),
    /** A path that no other call gives. */
    fresh: (extension = "") => join(root, `item${++count}${extension}`),
    write(name, content) {
      const path = join(root, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return path;
    },
  };
}
