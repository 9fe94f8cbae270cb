// Finds the files that Spark would read for some paths, and the partition columns that their folders spell.
import { posix } from "node:path";
import { duckdbType, quoteString } from "../duckdb/types.js";
import type { Field } from "../frame/data-type.js";
import { sqlError } from "../sql/errors.js";
import { simpleTypeName } from "../sql/type-names.js";
import { byNumberedName, expandGlob, notFound, segmentPattern } from "../storage/find-files.js";
import { type Entry, type Location, type Storage, urlOf } from "../storage/storage.js";
import { listFinished } from "../storage/unfinished.js";
import { firstRepeat } from "../support/check.js";
import { BlockfitError, mismatch, warn } from "../support/error.js";
import { castableText, inferPartitionType, parsePartitionFolder, type PartitionValue } from "./partition-values.js";

export interface ListedFile extends Location {
  readonly size: number;
  /** One for each partition column. */
  readonly values: readonly (string | null)[];
}

export interface Listing {
  /** What errors call the data. */
  readonly where: string;
  /** In name order, so those of one folder are together. */
  readonly files: readonly ListedFile[];
  readonly partitions: readonly Field[];
}

export interface ListingOptions {
  /** Reads every subfolder, and no partition columns. */
  readonly recursiveFileLookup?: boolean | undefined;
  /** A pattern for file names. */
  readonly pathGlobFilter?: string | undefined;
  /** The folder below which folder names are partitions. By default, each folder that was named. */
  readonly basePath?: Location | undefined;
  /** Gives partition columns their types, in place of inference. */
  readonly schema?: readonly Field[] | undefined;
}

interface Found extends Entry {
  readonly storage: Storage;
  readonly partitions: readonly PartitionValue[];
}

const DEEPEST_FOLDER = 100;

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function checkDistinct(where: string, names: readonly string[]): void {
  const repeated = firstRepeat(names.map((name) => name.toLowerCase()));
  if (repeated === undefined) return;
  throw sqlError(
    "COLUMN_ALREADY_EXISTS",
    `${where}: the column \`${repeated}\` appears twice; names differ by more than case.`,
  );
}

/** Markers, checksums and work in progress. */
function isData(name: string): boolean {
  return !name.startsWith(".") && !name.endsWith("._COPYING_") && (!name.startsWith("_") || name.includes("="));
}

async function walk(folder: Found, recursive: boolean, depth: number): Promise<Found[]> {
  if (depth > DEEPEST_FOLDER) {
    throw new BlockfitError("LIMIT_EXCEEDED", `${folder.path}: folders are nested over ${DEEPEST_FOLDER} deep.`);
  }
  const found: Found[][] = [];
  let skipped: string | undefined;
  for (const entry of await listFinished(folder.storage, folder.path)) {
    const name = posix.basename(entry.path);
    if (!isData(name)) continue;
    const partition = entry.isFolder && !recursive ? parsePartitionFolder(name) : undefined;
    const child = {
      ...folder,
      ...entry,
      partitions: partition ? [...folder.partitions, partition] : folder.partitions,
    };
    if (!entry.isFolder) found.push([child]);
    else if (partition || recursive) found.push(await walk(child, recursive, depth + 1));
    else skipped ??= entry.path;
  }
  if (skipped)
    warn(`${skipped}: subfolders that are not partitions are not read. Set recursiveFileLookup to read them.`);
  return found.flat();
}

function partitionsAbove({ path, isFolder }: Entry, base: Location): PartitionValue[] {
  const folders = posix.relative(base.path, isFolder ? path : posix.dirname(path)).split("/");
  if (folders[0] === "..") {
    throw mismatch("INVALID_ARGUMENT", { where: "basePath", wanted: `a folder that holds ${path}`, found: base.path });
  }
  return folders.map(parsePartitionFolder).filter((partition) => partition !== undefined);
}

function partitionFields(files: readonly Found[], schema: readonly Field[] = []): Field[] {
  const [first] = files;
  const namesOf = ({ partitions }: Found): string => partitions.map(({ name }) => name).join(", ") || "none";
  const odd = files.find((file) => !sameName(namesOf(file), namesOf(first!)));
  if (odd) {
    throw mismatch("INVALID_DATA", {
      where: urlOf(odd),
      wanted: `the partition columns of ${first!.path} (${namesOf(first!)})`,
      found: namesOf(odd),
      remedy: "Read the folders one by one, or set recursiveFileLookup.",
    });
  }
  return (first?.partitions ?? []).map(({ name }, at) => {
    const declared = schema.find((field) => sameName(field.name, name));
    if (declared) return { ...declared, nullable: true };
    return { name, type: inferPartitionType(files.map((file) => file.partitions[at]!.value)) };
  });
}

/** Each location is a file, a folder or a glob. */
export async function listFiles(locations: readonly Location[], options: ListingOptions = {}): Promise<Listing> {
  const { recursiveFileLookup = false, pathGlobFilter, basePath, schema } = options;
  const wanted = segmentPattern(pathGlobFilter ?? "*");
  const found: Found[][] = [];
  for (const location of locations) {
    const named = await expandGlob(location);
    if (named.length === 0) throw await notFound(location);
    for (const entry of named.sort(byNumberedName)) {
      const partitions = basePath && !recursiveFileLookup ? partitionsAbove(entry, basePath) : [];
      const root = { ...entry, storage: location.storage, partitions };
      found.push(entry.isFolder ? (await walk(root, recursiveFileLookup, 0)).sort(byNumberedName) : [root]);
    }
  }
  const files = found.flat().filter(({ path }) => wanted.test(posix.basename(path)));
  return {
    where: locations.map(urlOf).join(", "),
    partitions: partitionFields(files, schema),
    files: files.map(({ storage, path, size, partitions }) => {
      return { storage, path, size, values: partitions.map(({ value }) => value) };
    }),
  };
}

/** A file's value of partition column `at`, as a constant in SQL. */
export function partitionSql({ partitions }: Listing, file: ListedFile, at: number): string {
  const { name, type } = partitions[at]!;
  const value = file.values[at]!;
  const text = value === null ? null : castableText(value, type);
  if (text === undefined) {
    const where = `${urlOf(file)}, partition column ${name}`;
    throw mismatch("INVALID_DATA", { where, wanted: simpleTypeName(type), found: JSON.stringify(value) });
  }
  return `CAST(${text === null ? "NULL" : quoteString(text)} AS ${duckdbType(type)})`;
}

/** The files' own columns and then the partition columns. One that is both takes the folder's value. */
export function withPartitionColumns<Column>(
  own: readonly Column[],
  nameOf: (column: Column) => string,
  partitions: readonly Column[],
): Column[] {
  const twin = (among: readonly Column[], column: Column): Column | undefined =>
    among.find((other) => sameName(nameOf(other), nameOf(column)));
  return [...own.map((column) => twin(partitions, column) ?? column), ...partitions.filter((p) => !twin(own, p))];
}

export function noSchema({ where }: Listing, format: string): BlockfitError {
  const message = `[UNABLE_TO_INFER_SCHEMA] ${where}: there are no ${format} files to take a schema from. Give a schema.`;
  return new BlockfitError("NOT_FOUND", message);
}
