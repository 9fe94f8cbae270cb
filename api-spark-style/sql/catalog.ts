import { Caches } from "../../bindings/sql/cache.js";
import { sqlError } from "../../bindings/sql/errors.js";
import type { Relation } from "../../bindings/sql/relation.js";
import { aName } from "../../bindings/support/check.js";
import { unknownName } from "../../bindings/support/suggest.js";
import { nameParts } from "./parser/column-name.js";

/** What `listTables` says of each table. */
export interface TableInfo {
  readonly name: string;
  readonly tableType: string;
  readonly isTemporary: boolean;
}

interface View {
  readonly name: string;
  /** A view that SQL made follows the views that it names, so it is read anew each time. */
  readonly relation: () => Relation;
}

function partsOf(name: string): string[] {
  aName(name, "The name of a table");
  return nameParts(name);
}

const keyOf = (parts: readonly string[]): string => JSON.stringify(parts).toLowerCase();

/**
 * A session's temporary views: its `catalog`. Names match whatever their case.
 *
 * @example
 * if (await spark.catalog.tableExists("trips")) spark.catalog.dropTempView("trips");
 */
export class Catalog {
  /** @internal */
  readonly caches: Caches = new Caches();
  private readonly views = new Map<string, View>();

  /** @internal */
  addView(name: string, relation: Relation | (() => Relation), replace: boolean): void {
    const parts = partsOf(name);
    if (parts.length > 1)
      throw sqlError("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS", `The name of a temporary view has no dot, but ${name} has.`);
    if (!replace && this.views.has(keyOf(parts))) {
      throw sqlError(
        "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS",
        `There is a view named ${name} already. Replace it, or drop it first.`,
        "ALREADY_EXISTS",
      );
    }
    const [key, earlier] = [keyOf(parts), this.views.get(keyOf(parts))];
    this.views.set(key, { name: parts[0]!, relation: typeof relation === "function" ? relation : () => relation });
    try {
      this.relationOf(parts);
    } catch (error) {
      // Only a view that replaces one can come to refer to itself.
      if (earlier) this.views.set(key, earlier);
      throw error;
    }
  }

  /** @internal */
  relationOf(name: string | readonly string[]): Relation {
    const parts = typeof name === "string" ? partsOf(name) : name;
    const view = this.views.get(keyOf(parts));
    if (view) return view.relation();
    const known = [...this.views.values()].map((other) => other.name);
    const { message } = unknownName("NOT_FOUND", { where: "", noun: "view", name: parts.join("."), known });
    throw sqlError("TABLE_OR_VIEW_NOT_FOUND", message.replace(": there", "There"), "NOT_FOUND");
  }

  /** @internal */
  has(name: string): boolean {
    return this.views.has(keyOf(partsOf(name)));
  }

  /** The views, by name. */
  listTables(): Promise<TableInfo[]> {
    const names = [...this.views.values()].map(({ name }) => name).sort();
    return Promise.resolve(names.map((name) => ({ name, tableType: "TEMPORARY", isTemporary: true })));
  }

  /** Whether there is a view of this name. */
  tableExists(name: string): Promise<boolean> {
    return Promise.resolve(name).then((given) => this.has(given));
  }

  /** Drops a view and what is cached of it, and says whether there was one. */
  dropTempView(name: string): boolean {
    try {
      this.uncacheTable(name);
    } catch {
      // The view, or one that it names, is gone already.
    }
    return this.forgetView(name);
  }

  /** @internal */
  protected forgetView(name: string): boolean {
    return this.views.delete(keyOf(partsOf(name)));
  }

  /** As `cache` on the view's DataFrame. */
  cacheTable(name: string): void {
    this.caches.add(this.relationOf(name));
  }

  /** As `unpersist` on the view's DataFrame. */
  uncacheTable(name: string): void {
    this.caches.remove(this.relationOf(name));
  }

  /** Whether the view's DataFrame is cached. */
  isCached(name: string): boolean {
    return this.caches.of(this.relationOf(name)) !== undefined;
  }

  /** Frees all that the session has cached. */
  clearCache(): void {
    this.caches.clear();
  }
}
