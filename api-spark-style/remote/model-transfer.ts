// Brings a model out of Spark. No request does that, so Spark saves it, reads the files back as rows, and we load those.
import { randomUUID } from "node:crypto";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { sqlRelation } from "../../bindings/connect/execute.js";
import { type Call, quietly } from "../../bindings/contexts/context.js";
import type { Field } from "../../bindings/frame/data-type.js";
import type { Queries } from "../../bindings/remote/queries.js";
import { column } from "../../bindings/sql/expression.js";
import { BlockfitError } from "../../bindings/support/error.js";
import { Model } from "../ml/stage.js";
import type { RuntimeConfig } from "../sql/config.js";
import { sparkPath } from "./files.js";

const SCRATCH = "spark.blockfit.scratchDir";
const FILE: readonly Field[] = [
  { name: "path", type: { kind: "string" } },
  { name: "content", type: { kind: "binary" } },
];

export class ModelTransfer {
  private readonly name: string = `blockfit-model-${randomUUID()}`;
  private folder: string | undefined;
  /** Spark cannot be asked to delete a folder, so models take turns in one. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly queries: Queries,
    private readonly conf: RuntimeConfig,
  ) {}

  private async newFolder({ signal }: Call): Promise<string> {
    const given = this.conf.get(SCRATCH, "");
    if (given !== "") return `${sparkPath(this.queries, given, SCRATCH)}/${this.name}`;
    const operation = { getOption: { keys: ["spark.sql.warehouse.dir"] } };
    return `${(await this.queries.session.call("Config", { operation }, { signal })).pairs![0]!.value}/${this.name}`;
  }

  private async files(id: string, call: Call): Promise<[path: string, content: Uint8Array][]> {
    const { queries } = this;
    const path = (this.folder ??= await this.newFolder(call));
    await queries.command({ mlCommand: { write: { objRef: { id }, path, shouldOverwrite: true } } }, call);
    const dataSource = {
      format: "binaryFile",
      paths: [path],
      options: [{ key: "recursiveFileLookup", value: "true" }],
    };
    const input = queries.leaf(() => ({ read: { dataSource } }));
    const columns = FILE.map(({ name }) => column(name));
    return (await queries.rows({ kind: "select", input, columns }, call, FILE)) as [string, Uint8Array][];
  }

  async fetch(id: string, call: Call): Promise<Model> {
    const fetching = this.turn.then(() => this.files(id, quietly(call)));
    this.turn = fetching.catch(() => undefined);
    const files = await fetching;
    const local = await mkdtemp(join(tmpdir(), "blockfit-model-"));
    try {
      for (const [url, content] of files) {
        const parts = url.split(`/${this.name}/`)[1]?.split("/") ?? [""];
        if (!parts.every((part) => /^\w[\w.-]*$/.test(part))) {
          throw new BlockfitError("CLUSTER_FAILED", `Spark gave ${url} as a file of the model, which it cannot be.`);
        }
        await mkdir(dirname(join(local, ...parts)), { recursive: true });
        await writeFile(join(local, ...parts), content);
      }
      return await Model.load(local, { signal: call.signal });
    } finally {
      await rm(local, { recursive: true, force: true });
    }
  }

  /** Replaces the last model with nothing. A folder on this machine is then removed too. */
  async clear(call: Call): Promise<void> {
    const { folder: path } = this;
    if (path === undefined) return;
    this.folder = undefined;
    const nothing = sqlRelation("SELECT '' WHERE false");
    await this.queries.command(
      { writeOperation: { input: nothing, source: "text", path, mode: "SAVE_MODE_OVERWRITE" } },
      call,
    );
    if (path.startsWith("file:")) await rm(path.replace(/^file:\/*/, "/"), { recursive: true, force: true });
  }
}
