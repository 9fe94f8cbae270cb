// What one session's executors have been sent: the worker, and on demand Node, DuckDB and credentials.
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { throwIfAborted } from "../addon/operation.js";
import { addArtifact } from "../connect/artifacts.js";
import type { ConnectSession } from "../connect/session.js";
import { duckdbLibrary } from "../duckdb/database.js";
import { credentialsFor } from "../storage/locate.js";
import { BlockfitError } from "../support/error.js";
import type { Supply } from "./wire.js";
import { PLATFORM, SHIPPED_NODE, workerArchive } from "./worker-archive.js";

export class Shipments {
  /** The file that will hold DuckDB, if it is ever asked for. */
  readonly duckdb: string = `blockfit-duckdb-${randomUUID()}`;
  readonly #names = new Map<string, Promise<string>>();
  readonly #supplied = new Set<Supply>();

  /** `node` is the executors' own command for Node. */
  constructor(
    readonly session: ConnectSession,
    private readonly node: string,
  ) {}

  /** Calls share an upload, so a signal ends only its own call's wait. One that failed is tried again. */
  private async once(key: string, signal: AbortSignal | undefined, upload: () => Promise<string>): Promise<string> {
    throwIfAborted(signal);
    if (!this.#names.has(key)) {
      this.#names.set(key, upload());
      this.#names.get(key)!.catch(() => this.#names.delete(key));
    }
    let stop = (): void => {};
    const aborted = new Promise<string>((resolve) => signal?.addEventListener("abort", (stop = () => resolve(""))));
    const name = await Promise.race([this.#names.get(key)!, aborted]).finally(() =>
      signal?.removeEventListener("abort", stop),
    );
    throwIfAborted(signal);
    return name;
  }

  /** The shell command that starts a worker which has these packages. */
  async command(packages: readonly string[], signal: AbortSignal | undefined): Promise<string> {
    const folder = await this.session.serverSideId(signal);
    if (!/^[\w-]+$/.test(folder))
      throw new BlockfitError("CLUSTER_FAILED", "Spark gave its session an id that is not a UUID.");
    const name = await this.once(`worker ${packages.join()}`, signal, async () => {
      const { name, bytes } = await workerArchive(this.node, packages);
      await addArtifact(this.session, `archives/${name}.tgz#${name}`, bytes);
      return name;
    });
    return `exec sh ${folder}/${name}/start.sh`;
  }

  /** Credentials go as a file, since Spark logs and shows SQL and commands. Gives its name, if there are any. */
  async credentials(stores: readonly string[], signal: AbortSignal | undefined): Promise<string | undefined> {
    const json = JSON.stringify(credentialsFor(stores));
    return json === "{}" ? undefined : this.file(json, signal);
  }

  /** The name of a file with this text in the session's folder. */
  file(text: string, signal: AbortSignal | undefined): Promise<string> {
    return this.once(`file ${text}`, signal, async () => {
      const name = `blockfit-${randomUUID()}`;
      await addArtifact(this.session, `files/${name}`, Buffer.from(text));
      return name;
    });
  }

  /** What a job that starts now will find. */
  supplied(): ReadonlySet<Supply> {
    return new Set(this.#supplied);
  }

  /** Sends what an executor on `platform` lacks. `had` is what had been sent when its job started. */
  async supply(
    lacking: Supply,
    platform: string,
    had: ReadonlySet<Supply>,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    if (platform !== PLATFORM || had.has(lacking)) throw cannotSupply(lacking, platform, this.node);
    await this.once(lacking, signal, async () => {
      const [name, file] = lacking === "node" ? [SHIPPED_NODE, process.execPath] : [this.duckdb, duckdbLibrary()];
      await addArtifact(this.session, `files/${name}`, await readFile(file));
      this.#supplied.add(lacking);
      return name;
    });
  }
}

function cannotSupply(lacking: Supply, platform: string, node: string): BlockfitError {
  const reason = platform === PLATFORM ? "does not run there" : `is for ${PLATFORM}`;
  const [wanted, remedy] =
    lacking === "node"
      ? [
          `Node 20 or later as ${JSON.stringify(node)}`,
          `Install Node ${parseInt(process.versions.node)} on the executors, or give its path as the option node.`,
        ]
      : ["DuckDB, for expressions, Parquet or zstd", `Run the script on ${platform}, such as the cluster's edge node.`];
  return new BlockfitError(
    "UNSUPPORTED",
    `An executor on ${platform} needs ${wanted}, and this machine's own ${reason}. ${remedy}`,
  );
}
