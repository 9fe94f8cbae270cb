import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** The files under a folder, by their paths within it. */
export function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

/** The same, without what differs from write to write in a part's name. */
export function partsIn(folder) {
  const plain = (name) => name.replace(/part-\d+-[-0-9a-f]{36}-/, "part-");
  return Object.fromEntries(Object.entries(filesIn(folder)).map(([name, text]) => [plain(name), text]));
}
