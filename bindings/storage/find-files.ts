import { posix } from "node:path";
import { BlockfitError } from "../support/error.js";
import { nearestName } from "../support/suggest.js";
import { type Entry, type Location, type Storage, urlOf } from "./storage.js";
import { listFinished } from "./unfinished.js";

const WILDCARD = /[*?[{]/;

/** Hadoop's rule: such names are markers and work in progress, not data. */
export function isHidden(path: string): boolean {
  return /^[._]/.test(posix.basename(path));
}

export function segmentPattern(segment: string): RegExp {
  const translate = (text: string): string =>
    text.replace(/\[([!^]?)([^\]]+)\]|\{([^{}]*)\}|./gs, (token, not?: string, set?: string, choices?: string) => {
      if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/\\/g, "\\\\")}]`;
      if (choices !== undefined) return `(?:${choices.split(",").map(translate).join("|")})`;
      return token === "*" ? ".*" : token === "?" ? "." : token.replace(/[^\w\s]/, "\\$&");
    });
  try {
    return new RegExp(`^${translate(segment.replace(/\*+/g, "*"))}$`, "s");
  } catch (cause) {
    throw new BlockfitError("INVALID_ARGUMENT", `${segment}: this is not a valid pattern of file names.`, { cause });
  }
}

async function match(storage: Storage, base: string, segments: readonly string[]): Promise<Entry[]> {
  const entry = await storage.stat(base);
  const [segment, ...rest] = segments;
  if (segment === undefined || !entry) return entry ? [entry] : [];
  if (!entry.isFolder) return [];
  const literal = await match(storage, posix.join(base, segment), rest);
  if (literal.length > 0 || !WILDCARD.test(segment)) return literal;
  const pattern = segmentPattern(segment);
  const found = segment === "**" ? await match(storage, base, rest) : [];
  for (const { path, isFolder } of await listFinished(storage, base)) {
    if (!pattern.test(posix.basename(path)) || (isHidden(path) && !isHidden(segment))) continue;
    if (segment !== "**" || isFolder) found.push(...(await match(storage, path, segment === "**" ? segments : rest)));
  }
  return found;
}

/** What a path or a glob (`*`, `**`, `?`, `[a-z]`, `{a,b}`) names. A file that exists is never read as a pattern. */
export async function expandGlob({ storage, path }: Location): Promise<Entry[]> {
  const entry = await storage.stat(path);
  if (entry || !WILDCARD.test(path)) return entry ? [entry] : [];
  const [root = "", ...segments] = path.split("/");
  return match(storage, `${root}/`, segments);
}

export async function notFound({ storage, path }: Location): Promise<BlockfitError> {
  const parent = await storage.stat(posix.dirname(path));
  const siblings = parent?.isFolder ? await storage.list(parent.path) : [];
  const nearest = nearestName(
    posix.basename(path),
    siblings.map((entry) => posix.basename(entry.path)),
  );
  const problem = WILDCARD.test(path) ? "no file matches this pattern" : "there is no such file or folder";
  return new BlockfitError(
    "NOT_FOUND",
    `${storage.url(path)}: ${problem}.${nearest ? ` Did you mean "${nearest}"?` : ""}`,
  );
}

export function byNumberedName(a: Entry, b: Entry): number {
  const key = ({ path }: Entry): string => path.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return key(a) < key(b) ? -1 : key(a) > key(b) ? 1 : 0;
}

/** The data files of a file, folder or glob, in name order with numbers by value, so that part 2 precedes part 10. */
export async function findFiles(location: Location): Promise<Entry[]> {
  const named = await expandGlob(location);
  if (named.length === 0) throw await notFound(location);
  const files: Entry[] = [];
  for (const entry of named) {
    const inside = entry.isFolder
      ? (await listFinished(location.storage, entry.path)).filter((e) => !isHidden(e.path))
      : [entry];
    const folder = inside.find((child) => child.isFolder);
    if (folder) {
      const url = location.storage.url(entry.path);
      const remedy = `To say which files are meant, give a pattern such as ${url}/*.csv or ${url}/**/*.csv.`;
      throw new BlockfitError(
        "INVALID_ARGUMENT",
        `${url}: wanted only files, found the folder ${folder.path}. ${remedy}`,
      );
    }
    files.push(...inside);
  }
  if (files.length === 0) throw new BlockfitError("NOT_FOUND", `${urlOf(location)}: the folder holds no data files.`);
  return files.sort(byNumberedName);
}
