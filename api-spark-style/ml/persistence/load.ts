// Loads a stage in three steps: the metadata of all that is inside it, then all their tables at once, then the objects.
// A class's name only ever selects among our own formats, so nothing in the files is run.
import { posix } from "node:path";
import { throwIfAborted } from "../../../bindings/addon/operation.js";
import type { Call } from "../../../bindings/contexts/context.js";
import { localCall } from "../../../bindings/contexts/local.js";
import type { LongCallOptions } from "../../../bindings/contexts/progress.js";
import { concurrently } from "../../../bindings/storage/concurrently.js";
import { urlOf } from "../../../bindings/storage/storage.js";
import { BlockfitError, mismatch } from "../../../bindings/support/error.js";
import type { Params } from "../params/params.js";
import type { SavedStage, StageFormat } from "./format.js";
import { formatNamed } from "./formats/index.js";
import { checkOwnVersion, majorVersionOf, restoreParams } from "./metadata.js";
import type { ClassOf } from "./read-write.js";
import { blaming, damaged, readSavedFolder, SavedFolder } from "./saved-folder.js";
import { readTables, type SavedTable } from "./saved-tables.js";

const AT_ONCE = 16;
const MOST_STAGES = 100_000;

interface Node {
  readonly folder: SavedFolder;
  readonly format: StageFormat | undefined;
  readonly children: Map<string, Node>;
  readonly tables: Map<string, SavedTable>;
}

function nodeOf(folder: SavedFolder): Node {
  return { folder, format: formatNamed(folder.metadata.class), children: new Map(), tables: new Map() };
}

function isKindOf({ prototype }: ClassOf<Params>, wanted: ClassOf<Params>): boolean {
  return prototype === wanted.prototype || Object.prototype.isPrototypeOf.call(wanted.prototype, prototype);
}

/** Every stage, a level at a time. */
async function explore(top: Node, call: Call): Promise<Node[]> {
  let all = [top];
  for (let level = all; level.length > 0;) {
    const wanted: [Node, string][] = [];
    for (const parent of level) {
      for (const path of parent.format?.children?.(parent.folder) ?? []) {
        if (all.length + wanted.push([parent, path]) <= MOST_STAGES) continue;
        const [where, limit] = [parent.folder.metadataUrl, `at most ${MOST_STAGES} stages in all`];
        throw mismatch("LIMIT_EXCEEDED", { where, wanted: limit, found: "more" });
      }
    }
    const found: Node[] = [];
    await concurrently(wanted, AT_ONCE, async ([parent, path], at) => {
      throwIfAborted(call.signal);
      found[at] = nodeOf(await SavedFolder.open(parent.folder.inside(path)));
      parent.children.set(path, found[at]);
    });
    [level, all] = [found, all.concat(found)];
  }
  return all;
}

function checkSupported(nodes: readonly Node[]): void {
  const top = nodes[0]!.folder;
  const names = nodes
    .filter(({ format }) => !format)
    .map(({ folder: { metadata, location } }) => {
      const name = metadata.class.replace(/^org\.apache\.spark\.ml\.(\w+\.)*/, "");
      return location === top.location ? name : `${name} (${posix.relative(top.location.path, location.path)})`;
    });
  if (names.length === 0) return;
  const remedy = top.metadata.class.startsWith("org.apache.spark.mllib.")
    ? "It is a model of the RDD-based API: see blockfit/spark/mllib."
    : "docs/saving-models.md lists the stages that are.";
  const subject = names.length === 1 ? "this stage is" : `these ${names.length} stages are`;
  throw new BlockfitError(
    "UNSUPPORTED",
    `${urlOf(top.location)}: ${subject} not supported: ${names.join(", ")}. ${remedy}`,
  );
}

function build({ folder, format, children, tables }: Node): Params {
  checkOwnVersion(folder);
  const saved: SavedStage = {
    folder,
    major: majorVersionOf(folder),
    table: (name) => tables.get(name)!,
    child<Stage extends Params>(path: string, type: ClassOf<Stage>) {
      const node = children.get(path)!;
      if (isKindOf(node.format!.type, type)) return build(node) as Stage;
      throw damaged(node.folder.metadataUrl, `wanted a kind of ${type.name}, found ${node.format!.type.name}`);
    },
  };
  const stage = blaming(tables.get("data")?.url ?? folder.metadataUrl, () => format!.load(saved));
  restoreParams(stage, folder, format!.specialParams);
  return stage;
}

export async function loadStage(type: ClassOf<Params>, path: string, options: LongCallOptions): Promise<Params> {
  const call = localCall({ signal: options.signal });
  const stage = await readSavedFolder(path, call, async (folder) => {
    const top = nodeOf(folder);
    if (top.format && !isKindOf(top.format.type, type)) {
      const [where, found] = [urlOf(folder.location), top.format.type.name];
      throw mismatch("TYPE_MISMATCH", { where, wanted: `a saved ${type.name}`, found, remedy: `Use ${found}.load.` });
    }
    const nodes = await explore(top, call);
    checkSupported(nodes);
    const wanted = nodes.flatMap((node) => (node.format!.tables ?? []).map((name) => ({ node, name })));
    const locations = wanted.map(({ node, name }) => node.folder.inside(name));
    const tables = await readTables(locations, call);
    wanted.forEach(({ node, name }, at) => node.tables.set(name, tables[at]!));
    return build(top);
  });
  options.onProgress?.({ rows: 0, fraction: 1 });
  return stage;
}
