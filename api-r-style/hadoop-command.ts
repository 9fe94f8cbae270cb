// The rxHadoop functions that stand for the `hadoop` program itself. No program is run.
import { inspect } from "node:util";
import { HdfsStorage } from "../bindings/storage/hdfs-storage.js";
import { defaultStorage } from "../bindings/storage/locate.js";
import { aName, arrayOf, invalidArgument } from "../bindings/support/check.js";
import { BlockfitError, mismatch } from "../bindings/support/error.js";
import * as hadoop from "./hadoop.js";

const WHERE = "rxHadoopCommand";

interface Command {
  readonly flags: readonly string[];
  readonly fewestPaths: number;
  /** What it prints, if anything, is a string. */
  run(paths: string[], flags: ReadonlySet<string>): Promise<unknown>;
}

function copying(copy: typeof hadoop.rxHadoopCopy): Command {
  return {
    flags: ["-f"],
    fewestPaths: 2,
    run: (paths, flags) => copy(paths.slice(0, -1), paths.at(-1)!, { overwrite: flags.has("-f") }),
  };
}

async function remove(paths: string[], flags: ReadonlySet<string>): Promise<void> {
  for (const path of flags.has("-f") ? [] : paths) {
    if (!(await hadoop.rxHadoopFileExists(path))) {
      throw new BlockfitError("NOT_FOUND", `${path}: there is no such file or folder. Add -f to allow that.`);
    }
  }
  await (flags.has("-r") || flags.has("-R") ? hadoop.rxHadoopRemoveDir : hadoop.rxHadoopRemove)(paths);
}

const COMMANDS = new Map<string, Command>(
  Object.entries({
    "-ls": {
      flags: ["-R"],
      fewestPaths: 0,
      run: async (paths, flags) =>
        inspect(await hadoop.rxHadoopListFiles(paths.length > 0 ? paths : ".", { recursive: flags.has("-R") })),
    },
    "-mkdir": { flags: ["-p"], fewestPaths: 1, run: (paths) => hadoop.rxHadoopMakeDir(paths) },
    "-put": copying(hadoop.rxHadoopCopyFromLocal),
    "-copyFromLocal": copying(hadoop.rxHadoopCopyFromLocal),
    "-get": copying(hadoop.rxHadoopCopyToLocal),
    "-copyToLocal": copying(hadoop.rxHadoopCopyToLocal),
    "-cp": copying(hadoop.rxHadoopCopy),
    "-mv": { flags: [], fewestPaths: 2, run: (paths) => hadoop.rxHadoopMove(paths.slice(0, -1), paths.at(-1)!) },
    "-rm": { flags: ["-r", "-R", "-f", "-skipTrash"], fewestPaths: 1, run: remove },
  } satisfies Record<string, Command>),
);

/** Quotes keep spaces in a word. Nothing else that a shell does is done, so its signs are refused. */
function wordsOf(line: string): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  const sign = /["'|;&<>`$\\]/.exec(line.replace(quoted, ""))?.[0];
  if (sign) {
    throw invalidArgument(`${WHERE}: cmd`, "plain or quoted words", sign, "No shell is run. Pass an array of words.");
  }
  return (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}

/**
 * Does what a `hadoop fs` command would, on the default file system, and gives what it prints. It knows `-ls [-R]`,
 * `-mkdir [-p]`, `-mv`, `-rm [-r] [-f] [-skipTrash]`, and with `[-f]` `-cp`, `-put`, `-get`, `-copyFromLocal` and
 * `-copyToLocal`. As with the other functions, parent folders are always made and there is no trash.
 *
 * @example
 * ```ts
 * console.log(await rxHadoopCommand("fs -ls -R /tutorial"));
 * ```
 */
export async function rxHadoopCommand(cmd: string | readonly string[]): Promise<string> {
  (Array.isArray(cmd) ? arrayOf(aName) : aName)(cmd, `${WHERE}: cmd`);
  const [tool = "", name = "", ...rest] = typeof cmd === "string" ? wordsOf(cmd) : cmd;
  const command = tool === "fs" || tool === "dfs" ? COMMANDS.get(name) : undefined;
  if (!command) {
    const wanted = `fs and one of ${[...COMMANDS.keys()].join(", ")}`;
    const remedy = "Run other commands with Hadoop's own program.";
    throw mismatch("UNSUPPORTED", { where: WHERE, wanted, found: JSON.stringify(`${tool} ${name}`.trim()), remedy });
  }
  const [flags, paths] = [rest.filter((word) => word.startsWith("-")), rest.filter((word) => !word.startsWith("-"))];
  const where = `${WHERE}: fs ${name}`;
  const unknown = flags.find((flag) => !command.flags.includes(flag));
  if (unknown) {
    const wanted = command.flags.length > 0 ? `no flags but ${command.flags.join(", ")}` : "no flags";
    throw mismatch("UNSUPPORTED", { where, wanted, found: unknown });
  }
  if (paths.length < command.fewestPaths)
    throw invalidArgument(where, `${command.fewestPaths} or more paths`, paths.length);
  const printed = await command.run(paths, new Set(flags));
  return typeof printed === "string" ? printed : "";
}

/**
 * The version of Hadoop that the default file system's NameNode runs, or `null` if that file system is not HDFS.
 *
 * @example
 * ```ts
 * await rxHadoopVersion(); // "3.4.1"
 * ```
 */
export async function rxHadoopVersion(): Promise<string | null> {
  const storage = defaultStorage();
  return storage instanceof HdfsStorage ? await storage.hadoopVersion() : null;
}
