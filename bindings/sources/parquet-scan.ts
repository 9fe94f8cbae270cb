// Parquet as a scan of files, which is plain data and can be divided, so that executors can read it.
import type { Call } from "../contexts/context.js";
import { localContext } from "../contexts/local.js";
import type { Block } from "../frame/block.js";
import type { Field } from "../frame/data-type.js";
import { registerNarrower } from "../plan/narrow.js";
import type { ScanPlan } from "../plan/plan.js";
import { registerHostReader } from "../plan/source-spec.js";
import { storageFor } from "../storage/locate.js";
import type { ListedFile, Listing } from "./listing.js";
import { readShare, type Share } from "./parquet-remote.js";

interface Layout {
  readonly values: ListedFile["values"];
  readonly share?: Share;
}

export function parquetScan({ where, partitions, files }: Listing, fields: readonly Field[]): ScanPlan {
  const scanned = files.map(({ storage, path, size, values }) => ({
    store: storage.id,
    path,
    size,
    layout: { values },
  }));
  // The plan's own fields may be renamed later.
  return { kind: "scan", reader: "parquet", fields, files: scanned, options: { where, partitions, columns: fields } };
}

type Options = Omit<Listing, "files"> & { readonly columns: readonly Field[] };

async function* readScan({ files, options }: ScanPlan, call: Call): AsyncGenerator<Block, void> {
  const { columns, ...listing } = options as Options;
  for (const { store, path, size, layout } of files) {
    const { values, share = { index: 0, count: 1 } } = layout as Layout;
    const file = { storage: storageFor(store), path, size, values };
    yield* readShare({ ...listing, files: [file] }, columns, share, { ...call, context: localContext });
  }
}

registerHostReader("parquet", readScan);
registerNarrower("parquet", ({ options }, wanted) => ({
  options: { ...options, columns: wanted.map((at) => (options as Options).columns[at]!) },
}));
