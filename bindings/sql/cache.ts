// `cache()`: marks a relation, whose rows are then kept from the first time that a query needs them.
import { type CachedPlan, cachePlan } from "../plan/cache.js";
import type { Call } from "../contexts/context.js";
import type { Plan } from "../plan/plan.js";
import type { Relation } from "./relation.js";

export class RelationCache {
  private stored: Promise<CachedPlan> | undefined;

  /** The kept rows. Queries that ask at the same time share one run of `compute`, but not its failure. */
  async plan(compute: () => Promise<Plan>, call: Call): Promise<Plan> {
    while (this.stored) {
      const shared = this.stored;
      const cached = await shared.catch(() => undefined);
      if (cached) return cached.plan;
      if (this.stored === shared) this.stored = undefined;
    }
    this.stored = compute().then((plan) => cachePlan(plan, call));
    return (await this.stored).plan;
  }

  release(): void {
    // Whoever began a run that fails is told of it.
    this.stored?.then((cached) => cached.release()).catch(() => undefined);
    this.stored = undefined;
  }
}

/** The cached relations of one session. One that nothing refers to any more is freed with it. */
export class Caches {
  private byRelation = new WeakMap<Relation, RelationCache>();
  private readonly all = new Set<WeakRef<RelationCache>>();

  of(relation: Relation): RelationCache | undefined {
    return this.byRelation.get(relation);
  }

  add(relation: Relation): void {
    if (this.of(relation)) return;
    for (const reference of this.all) if (!reference.deref()) this.all.delete(reference);
    const cache = new RelationCache();
    this.byRelation.set(relation, cache);
    this.all.add(new WeakRef(cache));
  }

  remove(relation: Relation): void {
    this.of(relation)?.release();
    this.byRelation.delete(relation);
  }

  clear(): void {
    for (const reference of this.all) reference.deref()?.release();
    this.all.clear();
    this.byRelation = new WeakMap();
  }
}
