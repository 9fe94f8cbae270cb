import { existsSync, realpathSync } from "node:fs";
import { dirname, join, posix, sep } from "node:path";
import { invalidArgument } from "../support/check.js";
import { LocalStorage } from "./local-storage.js";
import type { Entry } from "./storage.js";

export const EMBEDDED_PREFIX: string = "embedded:";

/** Stands in for HDFS when none is configured: a local folder that no path can leave. */
export class EmbeddedStorage extends LocalStorage {
  override readonly id: string;

  constructor(private readonly root: string) {
    super();
    this.id = EMBEDDED_PREFIX + root;
  }

  /** A relative path starts at the top. */
  override resolve(path: string): string {
    const relative = posix.normalize(`./${path.split(sep).join("/")}`);
    if (relative === ".." || relative.startsWith("../")) throw this.outside(path);
    return posix.resolve("/", relative);
  }

  override async stat(path: string): Promise<Entry | undefined> {
    if (path === "/") await this.makeFolder(path);
    return super.stat(path);
  }

  protected override onDisk(path: string): string {
    const full = join(this.root, path);
    if (!existsSync(this.root)) return full;
    let existing = full;
    while (!existsSync(existing)) existing = dirname(existing);
    if (!(realpathSync(existing) + sep).startsWith(realpathSync(this.root) + sep)) throw this.outside(path);
    return full;
  }

  private outside(path: string): Error {
    const remedy = "For the machine's own files, leave out fileSystem.";
    return invalidArgument("The embedded file system", `a path that stays inside ${this.root}`, path, remedy);
  }
}
