// SQL in which values have names, so that using one twice neither doubles the text nor computes it again.

/** SQL no longer than this is cheaper to repeat. */
const SHORT_SQL = 100;
/** Strings are matched so that they are passed over. */
const REFERENCE = /'[^']*'|\bv(\d+)\b/g;

interface Definition {
  readonly sql: string;
  readonly uses: readonly number[];
  /** It is computed in a layer above all that it uses. */
  readonly layer: number;
}

function referencesIn(sql: string): number[] {
  return [...sql.matchAll(REFERENCE)].flatMap(([, id]) => (id === undefined ? [] : Number(id)));
}

export class Program {
  private readonly definitions: Definition[] = [];
  private readonly ids = new Map<string, number>();

  bind(sql: string, always: boolean = false): string {
    if (sql.length <= SHORT_SQL && !always) return sql;
    if (!this.ids.has(sql)) {
      const uses = referencesIn(sql);
      const layer = uses.reduce((above, id) => Math.max(above, this.definitions[id]!.layer + 1), 0);
      this.ids.set(sql, this.definitions.push({ sql, uses, layer }) - 1);
    }
    return `v${this.ids.get(sql)}`;
  }

  /** A table expression: `source` with the named values that `sql` uses. */
  from(source: string, sql: readonly string[]): string {
    const needed = new Set(sql.flatMap(referencesIn));
    const layers: string[][] = [];
    for (const id of needed) {
      const definition = this.definitions[id]!;
      for (const used of definition.uses) needed.add(used);
      (layers[definition.layer] ??= []).push(`${definition.sql} AS v${id}`);
    }
    return layers.reduce((inner, layer) => `(SELECT *, ${layer.join(", ")} FROM ${inner})`, source);
  }
}
