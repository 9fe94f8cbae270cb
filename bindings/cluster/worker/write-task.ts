// Writes a part's rows to a folder that no other attempt has. The client moves the files of the attempts that count.
import { randomUUID } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { join, posix } from "node:path";
import type { Field } from "../../frame/data-type.js";
import type { ParquetCodec } from "../../sources/parquet-write.js";
import { type TextWriteOptions, writeLocalText } from "../../sources/text-write.js";
import type { FileSummary } from "../../sources/xdf-description.js";
import { writeLocalXdf, type XdfWriteOptions } from "../../sources/xdf-write.js";
import { storageFor } from "../../storage/locate.js";
import { BlockfitError } from "../../support/error.js";
import { checkShared } from "./shared-disk.js";
import type { TaskContext } from "./tasks.js";

export type PartFileFormat =
  | { readonly kind: "xdf"; readonly options: XdfWriteOptions }
  | { readonly kind: "text"; readonly options: TextWriteOptions }
  | { readonly kind: "parquet"; readonly codec: ParquetCodec };

export interface WriteTarget {
  readonly store: string;
  /** It exists until the write is over. */
  readonly folder: string;
  /** What errors call the data. */
  readonly name: string;
  readonly format: PartFileFormat;
}

export interface WrittenFiles {
  readonly files: readonly { readonly path: string; readonly summary?: FileSummary }[];
  /** For XDF, with the levels that the part has. */
  readonly fields?: readonly Field[];
}

/** Paths start at `folder`. */
async function fill(folder: string, { name, format }: WriteTarget, { plan, call }: TaskContext): Promise<WrittenFiles> {
  await mkdir(folder);
  const path = join(folder, "part");
  if (format.kind === "xdf") {
    const target = { path, blocksPerPart: format.options.blocksPerPart };
    const { fields, summaries } = await writeLocalXdf(plan, name, target, format.options, call);
    return { fields, files: summaries.map((summary, at) => ({ path: `part${at + 1}.xdfd`, summary })) };
  }
  if (format.kind === "text") await writeLocalText(plan, { path, name }, format.options, call);
  else await (await import("../../sources/parquet-write.js")).parquetFormat(format.codec).write(plan, path, call, name);
  return { files: [{ path: "part" }] };
}

export async function writeFiles(target: WriteTarget, task: TaskContext): Promise<WrittenFiles> {
  await checkShared(target.store, target.folder, target.name);
  const attempt = posix.join(target.folder, randomUUID());
  const storage = storageFor(target.store);
  const fillUnlessOver = async (local: string): Promise<WrittenFiles> => {
    const files = await fill(local, target, task);
    // An upload would make the folder anew.
    if (!(await storage.stat(target.folder)))
      throw new BlockfitError("ABORTED", `${target.name}: the write was given up.`);
    return files;
  };
  const written = await storage.writeAtomically(attempt, false, fillUnlessOver, task.call.signal);
  return { ...written, files: written.files.map((file) => ({ ...file, path: posix.join(attempt, file.path) })) };
}
