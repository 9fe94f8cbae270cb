// Output that executors write in parallel. Nothing shows until the client has gathered it, once.
import { posix } from "node:path";
import { throwIfAborted } from "../addon/operation.js";
import type { Call } from "../contexts/context.js";
import type { Field } from "../frame/data-type.js";
import { withLevels } from "../plan/outcome.js";
import type { Plan } from "../plan/plan.js";
import type { FileSummary } from "../sources/xdf-description.js";
import type { Cluster } from "./cluster.js";
import { concurrently } from "../storage/concurrently.js";
import type { Location } from "../storage/storage.js";
import { runOnParts } from "./parts.js";
import type { PartFileFormat, WrittenFiles } from "./worker/write-task.js";

const MOVES_AT_ONCE = 16;

export interface PartsTarget {
  /** A hidden folder, which the caller removes if anything fails. */
  readonly folder: Location;
  /** What errors call the data. */
  readonly name: string;
  readonly format: PartFileFormat;
  /** Names the files in order, from 0. */
  readonly nameOf: (index: number) => string;
  /** Makes one file of each file of the input. */
  readonly byFile?: boolean | undefined;
}

/** Both are empty but for XDF. */
export interface WrittenParts {
  readonly fields: readonly Field[];
  readonly summaries: readonly FileSummary[];
}

/** Each factor's levels in order of first appearance over all parts. */
function mergedFields(parts: readonly (readonly Field[])[]): Field[] {
  const levelsOf = ({ type }: Field): readonly string[] => (type.kind === "factor" ? type.levels : []);
  return withLevels(
    parts[0]!,
    parts[0]!.map((_, at) => [...new Set(parts.flatMap((fields) => levelsOf(fields[at]!)))]),
  );
}

/** Leaves in the folder the files of one attempt at each part, and nothing else. */
export async function writeParts(cluster: Cluster, plan: Plan, target: PartsTarget, call: Call): Promise<WrittenParts> {
  const {
    folder: { storage, path },
    name,
    format,
    nameOf,
    byFile,
  } = target;
  const attempts = posix.join(path, ".attempts");
  await storage.makeFolder(attempts);
  const args = { store: storage.id, folder: attempts, name, format };
  const parts: (WrittenFiles & { rows: number })[] = [];
  for await (const { result, rows } of runOnParts(
    cluster,
    plan,
    { kind: "write", args, stores: [storage.id], byFile },
    call,
  )) {
    parts.push({ ...result, rows });
  }
  const filled = parts.filter(({ rows }) => rows > 0);
  const files = (filled.length > 0 ? filled : parts.slice(0, 1)).flatMap((part) => part.files);
  await concurrently(files, MOVES_AT_ONCE, async (file, index) => {
    throwIfAborted(call.signal);
    await storage.rename(file.path, posix.join(path, nameOf(index)));
  });
  await storage.remove(attempts);
  throwIfAborted(call.signal);
  return {
    fields: mergedFields(parts.map(({ fields = [] }) => fields)),
    summaries: files.flatMap(({ summary }) => summary ?? []),
  };
}
