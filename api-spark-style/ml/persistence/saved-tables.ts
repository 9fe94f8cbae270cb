// Reads the Parquet tables of saved models. A query costs far more than a small table, so many share one.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { throwIfAborted } from "../../../bindings/addon/operation.js";
import { type Call, quietly } from "../../../bindings/contexts/context.js";
import { describeQuery, queryPlan } from "../../../bindings/duckdb/query.js";
import type { Field, ListType, StructType } from "../../../bindings/frame/data-type.js";
import { blockToArrays } from "../../../bindings/frame/rows.js";
import { visitBlocks } from "../../../bindings/plan/scan.js";
import { fileListSql } from "../../../bindings/sources/parquet-table.js";
import { concurrently } from "../../../bindings/storage/concurrently.js";
import { isRemoteStorage, localStorage } from "../../../bindings/storage/locate.js";
import { withTemporaryFolder } from "../../../bindings/storage/remote-storage.js";
import { type Location, urlOf } from "../../../bindings/storage/storage.js";
import { BlockfitError } from "../../../bindings/support/error.js";
import { blaming, damaged, listParts, type Part, readPart } from "./saved-folder.js";
import { rowReader } from "./table-schema.js";

const AT_ONCE = 8;
const TABLES_IN_A_QUERY = 64;
/** A table of more bytes than this is streamed by a query of its own. */
const SMALL_BYTES = 256 << 10;

export class SavedTable {
  constructor(
    /** Its file if it has only one, or else its folder. */
    readonly url: string,
    readonly fields: readonly Field[],
    private readonly stored: readonly unknown[],
  ) {}

  has(column: string): boolean {
    return this.fields.some(({ name }) => name === column);
  }

  /**
   * The rows, in no particular order; call it once. They must have the columns of `schema`, with no nulls but in the
   * fields, at any depth, that are named in `optional`. Those may also be absent, and are then null.
   */
  rows<Row>(schema: string, optional: readonly string[] = []): Row[] {
    return blaming(this.url, () => this.stored.map(rowReader(schema, this.fields, optional)) as Row[]);
  }

  /** As `rows`, for a table of one row. */
  row<Row>(schema: string, optional: readonly string[] = []): Row {
    if (this.stored.length !== 1) throw damaged(this.url, `wanted one row, found ${this.stored.length}`);
    return this.rows<Row>(schema, optional)[0]!;
  }
}

interface Source {
  readonly url: string;
  /** Each with its place on a local disk. */
  readonly files: readonly (Location & { readonly size: number; readonly url: string })[];
}

async function query(sources: readonly Source[], call: Call): Promise<SavedTable[]> {
  // Each column is a list of one table's rows.
  const scans = sources.map(
    ({ files }) => `FROM read_parquet(${fileListSql(files)}, hive_partitioning = false) AS stored_row`,
  );
  const sql =
    scans.length === 1
      ? `SELECT [stored_row] ${scans[0]}`
      : `SELECT ${scans.map((scan, at) => `(SELECT list(stored_row) ${scan}) AS c${at}`).join(", ")}`;
  const fields = await describeQuery(sql, [], call);
  const tables = sources.map((): unknown[] => []);
  await visitBlocks(queryPlan(sql, [], fields), call, (block) => {
    for (const lists of blockToArrays(fields, block) as (unknown[] | null)[][]) {
      lists.forEach((rows, at) => rows?.forEach((row) => tables[at]!.push(row)));
    }
  });
  return sources.map(({ url }, at) => {
    const row = (fields[at]!.type as ListType).element as StructType;
    return new SavedTable(url, row.fields ?? [], tables[at]!);
  });
}

function isAboutData(error: unknown): boolean {
  return error instanceof BlockfitError && !["ABORTED", "LIMIT_EXCEEDED", "UNSUPPORTED"].includes(error.code);
}

/** A failure does not say which file is at fault, so then each is tried alone. */
async function queryOrBlame(sources: readonly Source[], call: Call): Promise<SavedTable[]> {
  try {
    return await query(sources, call);
  } catch (cause) {
    if (!isAboutData(cause)) throw cause;
    const { url, files } = sources[0]!;
    if (sources.length > 1) {
      const tables: SavedTable[] = [];
      for (const source of sources) tables.push(...(await queryOrBlame([source], call)));
      return tables;
    }
    if (files.length === 1) throw damaged(url, "the file cannot be read as Parquet", cause);
    for (const file of files) await queryOrBlame([{ url: file.url, files: [file] }], call);
    throw damaged(url, "its files do not have the same columns", cause);
  }
}

async function sourcesOf(parts: readonly Part[][], call: Call, temporary?: string): Promise<Source["files"][]> {
  const files = new Map<Part, Source["files"][number]>();
  await concurrently(parts.flat(), AT_ONCE, async (part, at) => {
    throwIfAborted(call.signal);
    const bytes = temporary || part.checksums ? await readPart(part) : undefined;
    const copy = temporary && { storage: localStorage, path: join(temporary, `${at}.parquet`) };
    if (copy) await writeFile(copy.path, bytes!);
    files.set(part, { ...(copy || part), size: part.entry.size, url: urlOf(part) });
  });
  return parts.map((own) => own.map((part) => files.get(part)!));
}

/** Reads tables, such as `folder.inside("data")`, all at once. */
export async function readTables(locations: readonly Location[], call: Call): Promise<SavedTable[]> {
  const parts: Part[][] = [];
  await concurrently(locations, AT_ONCE, async (location, at) => {
    parts[at] = await listParts(location);
    if (parts[at].length === 0) throw damaged(urlOf(location), "the table is missing");
  });
  const read = async (temporary?: string): Promise<SavedTable[]> => {
    const sources = (await sourcesOf(parts, call, temporary)).map((files, at) => ({
      url: files.length === 1 ? files[0]!.url : urlOf(locations[at]!),
      files,
    }));
    const isSmall = ({ files }: Source): boolean => files.reduce((sum, { size }) => sum + size, 0) <= SMALL_BYTES;
    const batches: Source[][] = sources.filter((source) => !isSmall(source)).map((source) => [source]);
    for (const small = sources.filter(isSmall); small.length > 0;) batches.push(small.splice(0, TABLES_IN_A_QUERY));
    const tables = new Map<Source, SavedTable>();
    for (const batch of batches) {
      (await queryOrBlame(batch, quietly(call))).forEach((table, at) => tables.set(batch[at]!, table));
    }
    return sources.map((source) => tables.get(source)!);
  };
  return locations.some(({ storage }) => isRemoteStorage(storage.id)) ? withTemporaryFolder(read) : read();
}
