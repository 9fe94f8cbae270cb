// A remote session's views and caches. They are listed here too, for the methods that answer at once.
import type { Call } from "../../bindings/contexts/context.js";
import { backticked } from "../../bindings/remote/expressions.js";
import type { SparkRelation } from "../../bindings/remote/operators.js";
import { isInterruption, OWN_VIEW, type Queries } from "../../bindings/remote/queries.js";
import { namedTable, Translation } from "../../bindings/remote/translation.js";
import { Caches } from "../../bindings/sql/cache.js";
import type { Relation } from "../../bindings/sql/relation.js";
import { aName } from "../../bindings/support/check.js";
import { Catalog, type TableInfo } from "../sql/catalog.js";
import { nameParts } from "../sql/parser/column-name.js";

class RemoteCaches extends Caches {
  private readonly persisted = new Map<Relation, SparkRelation>();

  constructor(private readonly queries: Queries) {
    super();
  }

  override add(relation: Relation): void {
    if (this.of(relation)) return;
    super.add(relation);
    this.queries.later((call) => this.persist(relation, call).catch(leaveToItsAction));
  }

  private async persist(relation: Relation, call: Call): Promise<void> {
    const translation = new Translation(this.queries, call);
    await translation.of(relation);
    if (translation.isUnmatchable) await this.queries.pin(relation, call);
    const plan = await this.queries.translate(relation, call);
    await this.queries.session.call("AnalyzePlan", { persist: { relation: plan } }, { signal: call.signal });
    this.persisted.set(relation, plan);
  }

  private async unpersist(relation: Relation, call: Call): Promise<void> {
    if (!this.persisted.has(relation)) return;
    const unpersist = { relation: await this.queries.translate(relation, call) };
    await this.queries.session.call("AnalyzePlan", { unpersist }, { signal: call.signal }).catch(leaveToItsAction);
    this.persisted.delete(relation);
  }

  override remove(relation: Relation): void {
    super.remove(relation);
    this.queries.later((call) => this.unpersist(relation, call));
  }

  /** Spark's own `CLEAR CACHE` would free other users' data too. */
  override clear(): void {
    super.clear();
    this.queries.later((call) => this.release(call));
  }

  async release(call: Call): Promise<void> {
    for (const relation of this.persisted.keys()) await this.unpersist(relation, call);
  }
}

/** A relation that Spark refuses fails the actions that read it, and no other. */
function leaveToItsAction(error: unknown): void {
  if (isInterruption(error)) throw error;
}

export function mentions(text: string, name: string, followedBy: string = "(?!\\w)"): boolean {
  return new RegExp(`(?<!\\w)${name.replace(/[^\w\s]/g, "\\$&")}${followedBy}`, "i").test(text);
}

export class RemoteCatalog extends Catalog {
  override readonly caches: RemoteCaches;
  private readonly readers = new Set<{ readonly text: string; readonly relation: WeakRef<Relation> }>();
  private readonly tables = new Map<string, Relation>();
  /** Why Spark refused a view, by its name in lower case. */
  private readonly refused = new Map<string, unknown>();

  constructor(
    private readonly queries: Queries,
    private readonly call: () => Call,
  ) {
    super();
    this.caches = new RemoteCaches(queries);
  }

  /** A relation that finds views by the names in `text`. It keeps those of now, whatever replaces them. */
  reader(text: string, build: (translation: Translation) => SparkRelation): Relation {
    const relation = this.queries.leaf((translation) => {
      this.checkViews(text);
      return build(translation);
    });
    for (const reader of this.readers) if (!reader.relation.deref()) this.readers.delete(reader);
    this.readers.add({ text, relation: new WeakRef(relation) });
    return relation;
  }

  checkViews(text: string): void {
    for (const [name, error] of this.refused) if (mentions(text, name)) throw error;
  }

  /** Spark looks names up at each action, so the queries that use a view are analysed before it changes. */
  beforeChanging(name: string): void {
    const plain = nameParts(name).join(".");
    this.tables.delete(plain.toLowerCase());
    for (const reader of this.readers) {
      const relation = mentions(reader.text, plain) && reader.relation.deref();
      if (!relation) continue;
      this.readers.delete(reader);
      this.queries.later((call) => this.queries.pin(relation, call).catch(leaveToItsAction));
    }
  }

  /** Notes that a command has made or dropped a view. */
  changed(name: string, exists: boolean): void {
    const parts = nameParts(name);
    this.refused.delete(parts.join(".").toLowerCase());
    if (exists) super.addView(name, () => this.table(parts), true);
    else this.forgetView(name);
  }

  override addView(name: string, relation: Relation, replace: boolean): void {
    const existed = this.has(name);
    super.addView(name, relation, replace);
    if (existed) this.beforeChanging(name);
    const plain = nameParts(name)[0]!;
    this.queries.later(async (call) => {
      try {
        await this.queries.createView(backticked(plain), await this.queries.translate(relation, call), call);
        this.refused.delete(plain.toLowerCase());
      } catch (error) {
        leaveToItsAction(error);
        this.refused.set(plain.toLowerCase(), error);
        if (existed) await this.queries.dropView(plain, call);
      }
    });
  }

  override dropTempView(name: string): boolean {
    if (!super.dropTempView(name)) return false;
    this.beforeChanging(name);
    const plain = nameParts(name)[0]!;
    this.queries.later(async (call) => {
      await this.queries.dropView(plain, call);
      this.refused.delete(plain.toLowerCase());
    });
    return true;
  }

  private table(parts: readonly string[]): Relation {
    const key = parts.join(".").toLowerCase();
    if (!this.tables.has(key))
      this.tables.set(
        key,
        this.reader(key, () => namedTable(parts)),
      );
    return this.tables.get(key)!;
  }

  override relationOf(name: string | readonly string[]): Relation {
    const text = typeof name === "string" ? name : name.map(backticked).join(".");
    return this.has(text) ? super.relationOf(name) : this.table(nameParts(text));
  }

  override async listTables(): Promise<TableInfo[]> {
    const rows = await this.queries.rows(
      this.queries.leaf(() => ({ catalog: { listTables: {} } })),
      this.call(),
    );
    return rows
      .map(([name, , , , tableType, isTemporary]) => ({ name, tableType, isTemporary }) as TableInfo)
      .filter(({ name }) => !name.startsWith(OWN_VIEW));
  }

  override async tableExists(tableName: string): Promise<boolean> {
    aName(tableName, "The name of a table");
    if (this.has(tableName)) return true;
    const rows = await this.queries.rows(
      this.queries.leaf(() => ({ catalog: { tableExists: { tableName } } })),
      this.call(),
    );
    return rows[0]![0] as boolean;
  }
}
