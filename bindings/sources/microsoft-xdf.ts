// Microsoft's own XDF, which is read and never written (native/microsoft_xdf).
import { runOperation } from "../addon/operation.js";
import { type Call, quietly } from "../contexts/context.js";
import type { Field } from "../frame/data-type.js";
import type { ScanFile } from "../plan/plan.js";
import type { Entry, Storage } from "../storage/storage.js";
import { mismatch } from "../support/error.js";
import { MICROSOFT_MAGIC } from "./xdf-manifest.js";

export interface MicrosoftXdf {
  readonly fields: readonly Field[];
  readonly blockRows: readonly number[];
  /** Its layout is that of our own XDF, so its blocks are divided among machines in the same way. */
  readonly file: ScanFile;
}

export async function isMicrosoftXdf(storage: Storage, { path, isFolder }: Entry): Promise<boolean> {
  if (isFolder) return false;
  return Buffer.from(await storage.read(path, 0, MICROSOFT_MAGIC.length)).toString("latin1") === MICROSOFT_MAGIC;
}

/** Reads the metadata, and no rows. */
export async function readMicrosoftXdf(storage: Storage, { path, size }: Entry, call: Call): Promise<MicrosoftXdf> {
  const { fields, blockRows, checksum } = await runOperation<Omit<MicrosoftXdf, "file"> & { checksum: number }>(
    "describeMicrosoftXdf",
    { bytes: storage.byteSource(path, size) },
    quietly(call),
  );
  return {
    fields: fields.map((field) => ({ ...field, ...field.observed })),
    blockRows,
    file: { store: storage.id, path, size, layout: { checksum, firstBlock: 0, blockRows } },
  };
}

/** A change in place would leave a file that RevoScaleR can no longer open. */
export async function refuseToChangeMicrosoftXdf(storage: Storage, entry: Entry): Promise<void> {
  if (!(await isMicrosoftXdf(storage, entry))) return;
  throw mismatch("UNSUPPORTED", {
    where: storage.url(entry.path),
    wanted: "an XDF file written by blockfit",
    found: "one in Microsoft's own format, which is read but never changed",
    remedy: "Convert it first: rxImport(path, { outFile }) with another path as outFile.",
  });
}
