import { Cluster } from "../bindings/cluster/cluster.js";
import { Remote } from "../bindings/connect/remote.js";
import { longCallChecks } from "../bindings/contexts/progress.js";
import { sparkContext } from "../bindings/contexts/spark.js";
import { parseByteSize } from "../bindings/support/byte-size.js";
import {
  aName,
  type Checks,
  checkOptions,
  invalidArgument,
  type Refusals,
  satisfying,
} from "../bindings/support/check.js";
import { BlockfitError } from "../bindings/support/error.js";
import { Context, type RxComputeContext } from "./contexts.js";
import { optionChecks, rxGetComputeContext, rxSetComputeContext } from "./options.js";

export interface RxSparkOptions {
  /** The Spark Connect server, as `sc://host:15002` or `sc://host:443/;token=TOKEN`. Default: `SPARK_REMOTE`. */
  remote?: string;
  /** The megabytes of stored data that one task reads. Default: an eighth of the data, from 16 to 128. */
  splitSize?: number;
  /** The memory that a task may use for queries, outside Spark's own: bytes, or text such as `"4GB"`. Default: 1 GB. */
  executorOverheadMem?: number | string;
  /** The executors' command for Node. Where they lack it, this process's own Node is sent. Default: `"node"`. */
  node?: string;
}

const CHECKS: Checks<RxSparkOptions> = {
  remote: aName,
  splitSize: satisfying("a number of megabytes above 0", (size) => Number.isFinite(size) && Number(size) > 0),
  executorOverheadMem: optionChecks.memoryLimit,
  node: aName,
};

function refusing(names: string, remedy: string): Refusals {
  return Object.fromEntries(names.split(" ").map((name) => [name, remedy]));
}

const REFUSALS: Refusals = {
  ...refusing(
    "numExecutors executorCores executorMem driverMem extraSparkConfig master appName idleTimeout",
    "Set it where the Spark Connect server is started.",
  ),
  ...refusing(
    "sshUsername sshHostname sshSwitches sshProfileScript sshClientDir clientShareDir shareDir hdfsShareDir",
    "The cluster is reached through Spark Connect. Give its URL as remote.",
  ),
  ...refusing("nameNode port fileSystem", "Name the file system in BLOCKFIT_DEFAULT_FS, or in each path."),
  ...refusing("dataPath outDataPath", "Set it with rxOptions."),
  wait: "Every call gives a promise. Await it when you need the result.",
  consoleOutput: "Follow a call with onProgress.",
  persistentRun: "The session always lasts until rxStopEngine, or the end of the process.",
};

function makeContext(where: string, options: RxSparkOptions): Context {
  checkOptions(where, options, CHECKS, REFUSALS);
  const { splitSize, executorOverheadMem = 2 ** 30, node = "node" } = options;
  const url = options.remote ?? process.env.SPARK_REMOTE;
  if (!url) {
    const remedy =
      'Give remote, such as "sc://host:15002", or set SPARK_REMOTE. To run on this machine, use the context "local".';
    throw new BlockfitError("INVALID_ARGUMENT", `${where}: no cluster is named. ${remedy}`);
  }
  const remote = new Remote(url, options.remote ? `${where}: remote` : "SPARK_REMOTE");
  const memoryLimit = parseByteSize(executorOverheadMem, `${where}: executorOverheadMem`);
  const partBytes = splitSize && Math.ceil(splitSize * 2 ** 20);
  return new Context("RxSpark", sparkContext(new Cluster(remote, { node, memoryLimit, partBytes })));
}

function clusterOf(where: string, context: RxComputeContext): Cluster {
  const cluster = context instanceof Context && context.engine.executors?.cluster;
  if (cluster) return cluster;
  throw invalidArgument(
    where,
    "a context from RxSpark or rxSparkConnect",
    context instanceof Context ? context.description : context,
  );
}

/**
 * A Spark cluster, whose executors read the data and send back only what they have summed up. Nothing is contacted
 * until the context is used.
 *
 * @example
 * ```ts
 * rxSetComputeContext(RxSpark({ remote: "sc://spark.example.com:15002" }));
 * ```
 */
export function RxSpark(options: RxSparkOptions = {}): RxComputeContext {
  return makeContext("RxSpark", options);
}

/**
 * As `RxSpark`, but it connects at once, and then sets the context.
 *
 * @example
 * ```ts
 * const spark = await rxSparkConnect();
 * ```
 */
export async function rxSparkConnect(
  options: RxSparkOptions & { signal?: AbortSignal } = {},
): Promise<RxComputeContext> {
  checkOptions("rxSparkConnect", options, { ...CHECKS, signal: longCallChecks.signal }, REFUSALS);
  const { signal, ...settings } = options;
  const context = makeContext("rxSparkConnect", settings);
  const cluster = clusterOf("rxSparkConnect", context);
  try {
    await cluster.withSession(signal, () => Promise.resolve());
  } catch (error) {
    await cluster.close();
    throw error;
  }
  rxSetComputeContext(context);
  return context;
}

/**
 * Ends a context's Spark session, and any jobs that it is running. Using the context again starts another.
 *
 * @param computeContext Default: the context in force.
 * @example
 * ```ts
 * await rxStopEngine(RxSpark());
 * ```
 */
export async function rxStopEngine(computeContext: RxComputeContext = rxGetComputeContext()): Promise<void> {
  await clusterOf("rxStopEngine", computeContext).close();
}

/**
 * As `rxStopEngine`, and if that context is in force, goes back to `"local"`.
 *
 * @param computeContext Default: the context in force.
 * @example
 * ```ts
 * await rxSparkDisconnect(await rxSparkConnect());
 * ```
 */
export async function rxSparkDisconnect(computeContext: RxComputeContext = rxGetComputeContext()): Promise<void> {
  const cluster = clusterOf("rxSparkDisconnect", computeContext);
  if (rxGetComputeContext() === computeContext) rxSetComputeContext("local");
  await cluster.close();
}
