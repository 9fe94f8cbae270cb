// Parquet on a remote store. DuckDB reads only local files, so it gets sparse copies: each has the length and the footer
// of the real file, and of the data only the wanted columns of a few row groups. One copy exists at a time.
import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { throwIfAborted } from "../addon/operation.js";
import { type Call, quietly } from "../contexts/context.js";
import { describeQuery, queryPlan, queryRows } from "../duckdb/query.js";
import type { Block } from "../frame/block.js";
import type { Field } from "../frame/data-type.js";
import { scanBlocks } from "../plan/scan.js";
import { concurrently } from "../storage/concurrently.js";
import { isRemoteStorage, localStorage } from "../storage/locate.js";
import { FILES_AT_ONCE, withTemporaryFolder } from "../storage/remote-storage.js";
import { urlOf } from "../storage/storage.js";
import { BlockfitError } from "../support/error.js";
import { type ListedFile, type Listing, sameName } from "./listing.js";
import { fileListSql, localParquetTable, type ParquetOptions } from "./parquet-table.js";
import type { KnownTable } from "./partitioned-table.js";

const MAGIC_BYTES = 4;
const TRAILER_BYTES = 8;
const PIECE_BYTES = 4 << 20;
/** Copies grow from the first size to the second, so that a look at the first rows fetches little. */
const FIRST_COPY_BYTES = 4 << 20;
const LARGEST_COPY_BYTES = 256 << 20;
/** Some old writers leave a page's header out of the size of its column chunk. */
const CHUNK_SLACK = 128;

interface Range {
  readonly offset: number;
  readonly size: number;
}

interface RowGroup {
  readonly rows: number;
  readonly ranges: Range[];
}

/** Makes local files that hold the footer of a remote one, and any other ranges of it. */
function copier(file: ListedFile, call: Call): (path: string, ranges?: readonly Range[]) => Promise<ListedFile> {
  const source = file.storage.byteSource(file.path, file.size);
  const read = (range: Range): Promise<Uint8Array> =>
    "read" in source ? source.read(range) : file.storage.read(file.path, range.offset, range.size);
  const footerRange = async (): Promise<Range> => {
    if (file.size < TRAILER_BYTES) return { offset: 0, size: file.size };
    const trailer = Buffer.from(await read({ offset: file.size - TRAILER_BYTES, size: TRAILER_BYTES }));
    // What is not Parquet is left for DuckDB to refuse.
    const size = TRAILER_BYTES + (trailer.toString("latin1", MAGIC_BYTES) === "PAR1" ? trailer.readUInt32LE() : 0);
    return { offset: file.size - Math.min(size, file.size), size };
  };
  return async (path, ranges = []) => {
    const pieces: Range[] = [];
    for (const { offset, size } of [await footerRange(), ...ranges]) {
      const end = Math.min(offset + size, file.size);
      for (let at = Math.max(offset, 0); at < end; at += PIECE_BYTES)
        pieces.push({ offset: at, size: Math.min(PIECE_BYTES, end - at) });
    }
    const copy = await open(path, "wx");
    try {
      await copy.write("PAR1");
      await copy.truncate(file.size);
      await concurrently(pieces, FILES_AT_ONCE, async (piece) => {
        throwIfAborted(call.signal);
        const bytes = await read(piece);
        for (let done = 0; done < bytes.length;) {
          done += (await copy.write(bytes, done, bytes.length - done, piece.offset + done)).bytesWritten;
        }
      });
    } finally {
      await copy.close();
    }
    return { ...file, storage: localStorage, path };
  };
}

/** DuckDB's errors name a copy; users know the file. `names` has the latter by the former. */
function renamed(error: unknown, names: ReadonlyMap<string, string>): unknown {
  if (!(error instanceof BlockfitError)) return error;
  const message = [...names].reduce((text, [copy, url]) => text.replaceAll(copy, () => url), error.message);
  return message === error.message ? error : new BlockfitError(error.code, message);
}

const CHUNK_FIELDS: readonly Field[] = [
  { name: "column", type: { kind: "string" } },
  ...["group", "rows", "offset", "size"].map((name): Field => ({ name, type: { kind: "float64" } })),
];

/** In order, each with the places of its wanted columns. A chunk is left out only if it is surely of another column. */
async function rowGroupsOf(footer: ListedFile, wanted: readonly Field[], call: Call): Promise<RowGroup[]> {
  const list = fileListSql([footer]);
  const stored = await describeQuery(`FROM read_parquet(${list}, hive_partitioning = false)`, [], call);
  const isWanted = (name: string): boolean => wanted.some((field) => sameName(field.name, name));
  const unwanted = new Set(stored.map(({ name }) => name).filter((name) => !isWanted(name)));
  const start = "least(data_page_offset, nullif(dictionary_page_offset, 0))";
  const numbers = ["row_group_id", "row_group_num_rows", start, "total_compressed_size"].map((sql) => `${sql}::DOUBLE`);
  const sql = `SELECT path_in_schema, ${numbers.join(", ")} FROM parquet_metadata(${list}) ORDER BY row_group_id, column_id`;
  const groups = new Map<number, RowGroup>();
  for (const chunk of await queryRows(queryPlan(sql, [], CHUNK_FIELDS), call)) {
    const [column, group, rows, offset, size] = chunk as [string, number, number, number, number];
    if (!groups.has(group)) groups.set(group, { rows, ranges: [] });
    // A nested column's path has commas between its names, and so may a name itself.
    const prefixes = column.split(", ").map((_, at, names) => names.slice(0, at + 1).join(", "));
    if (prefixes.some((name) => unwanted.has(name)) && !prefixes.some(isWanted)) continue;
    groups.get(group)!.ranges.push({ offset, size: size + CHUNK_SLACK });
  }
  return [...groups.values()];
}

/** Takes row groups from the front: at least one, and more while they fit. */
function takeGroups(groups: RowGroup[], budget: number): RowGroup[] {
  let bytes = 0;
  const over = groups.findIndex(({ ranges }) => (bytes += ranges.reduce((sum, { size }) => sum + size, 0)) > budget);
  return groups.splice(0, over < 0 ? groups.length : Math.max(over, 1));
}

/** One of `count` runs of a file's row groups, of about equal numbers of them. */
export interface Share {
  readonly index: number;
  readonly count: number;
}

/** Leaves only the groups of the share, and gives their first row. */
function keepShare(groups: RowGroup[], { index, count }: Share): number {
  const [from, to] = [index, index + 1].map((at) => Math.floor((groups.length * at) / count)) as [number, number];
  groups.splice(to);
  return groups.splice(0, from).reduce((first, { rows }) => first + rows, 0);
}

/** The rows of a share of the listing's one file, wherever that is. */
export async function* readShare(
  listing: Listing,
  wanted: readonly Field[],
  share: Share,
  call: Call,
): AsyncGenerator<Block, void> {
  const file = listing.files[0]!;
  if (isRemoteStorage(file.storage.id)) return yield* readBlocks(listing, wanted, call, share);
  const groups = await rowGroupsOf(file, wanted, call);
  const first = keepShare(groups, share);
  const rows = { first, end: groups.reduce((end, group) => end + group.rows, first) };
  const table = await localParquetTable(listing, { schema: wanted, rows }, call);
  yield* scanBlocks(
    await table.plan(
      wanted.map(({ name }) => name),
      call,
    ),
    call,
  );
}

async function* readBlocks(
  listing: Listing,
  wanted: readonly Field[],
  call: Call,
  share?: Share,
): AsyncGenerator<Block, void> {
  const folder = await mkdtemp(join(tmpdir(), "blockfit-"));
  const names = new Map<string, string>();
  const newPath = (file: ListedFile): string => {
    // DuckDB may remember what it read at a path, so none is used twice.
    const path = join(folder, `${names.size}.parquet`);
    names.set(path, urlOf(file));
    return path;
  };
  let budget = FIRST_COPY_BYTES;
  try {
    for (const file of listing.files) {
      const copy = copier(file, call);
      const footer = await copy(newPath(file));
      const groups = await rowGroupsOf(footer, wanted, call);
      await rm(footer.path);
      for (
        let first = share ? keepShare(groups, share) : 0;
        groups.length > 0;
        budget = Math.min(4 * budget, LARGEST_COPY_BYTES)
      ) {
        const taken = takeGroups(groups, budget);
        const rows = { first, end: taken.reduce((end, group) => end + group.rows, first) };
        const local = await copy(
          newPath(file),
          taken.flatMap(({ ranges }) => ranges),
        );
        const table = await localParquetTable({ ...listing, files: [local] }, { schema: wanted, rows }, call);
        yield* scanBlocks(
          await table.plan(
            wanted.map(({ name }) => name),
            call,
          ),
          call,
        );
        await rm(local.path);
        first = rows.end;
      }
    }
  } catch (error) {
    throw renamed(error, names);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Reads footers, and no rows. */
export async function remoteParquetTable(listing: Listing, options: ParquetOptions, call: Call): Promise<KnownTable> {
  const table = await withTemporaryFolder(async (folder) => {
    const names = new Map(listing.files.map((file, at) => [join(folder, `${at}.parquet`), urlOf(file)]));
    const [paths, files] = [[...names.keys()], [...listing.files]];
    await concurrently(
      listing.files,
      FILES_AT_ONCE,
      async (file, at) => (files[at] = await copier(file, call)(paths[at]!)),
    );
    return localParquetTable({ ...listing, files }, options, quietly(call)).catch((error: unknown) => {
      throw renamed(error, names);
    });
  });
  const byName = new Map(table.fields.map((field) => [field.name, field]));
  return {
    ...table,
    plan(names) {
      const fields = names.map((name) => byName.get(name)!);
      return Promise.resolve({ kind: "generate", fields, blocks: (reading) => readBlocks(listing, fields, reading) });
    },
  };
}
