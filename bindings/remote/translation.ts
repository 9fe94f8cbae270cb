// A tree of relations as one Spark Connect plan.
import { sqlRelation } from "../connect/execute.js";
import type { Call } from "../contexts/context.js";
import { sameName } from "../sql/analyzer/analysis.js";
import { alias, childrenOf, column, type Expression, mapChildren } from "../sql/expression.js";
import type { Relation, SelectRelation, SourceRelation } from "../sql/relation.js";
import { backticked, besideUdf, ExpressionWriter } from "./expressions.js";
import { binary, renamed, type SparkRelation, unary, type UnaryRelation } from "./operators.js";
import type { Queries } from "./queries.js";
import { upload } from "./rows.js";

/** The description of a source that Spark reads by itself. To any other session it is rows to fetch. */
export class InSpark {
  constructor(
    readonly owner: Queries,
    readonly build: (translation: Translation) => SparkRelation | Promise<SparkRelation>,
  ) {}
}

const planIds = new WeakMap<Relation, bigint>();
let lastPlanId = 0n;

export function namedTable(parts: readonly string[]): SparkRelation {
  return { read: { namedTable: { unparsedIdentifier: parts.map(backticked).join(".") } } };
}

/** `names` has the name of each position. */
function byName(expression: Expression, names: readonly string[]): Expression {
  if (!hasPosition(expression)) return expression;
  return expression.kind === "column"
    ? column(names[expression.position!]!)
    : mapChildren(expression, (child) => byName(child, names));
}

/** Serves one action. What is costly, such as an upload, is kept by `queries`. */
export class Translation {
  /** Whether Spark makes new functions each time that it analyses the plan, and so cannot match it with a cached one. */
  isUnmatchable: boolean = false;
  private readonly done = new Map<Relation, SparkRelation>();
  /** Relations whose inputs are in the plan only behind a view. */
  private readonly opaque = new Set<Relation>();

  constructor(
    readonly queries: Queries,
    readonly call: Call,
  ) {}

  async of(relation: Relation): Promise<SparkRelation> {
    if (!this.done.has(relation)) {
      const view = this.queries.viewOf(relation);
      if (view) this.hideInputs(relation);
      const built = view ? namedTable([view]) : await this.build(relation);
      // A relation that only stands for another needs a node of its own, since both may be the origins of columns.
      const own = built.common ? { project: { input: built, expressions: [{ unresolvedStar: {} }] } } : built;
      this.done.set(relation, { ...own, common: { planId: planIdOf(relation) } });
    }
    return this.done.get(relation)!;
  }

  hideInputs(relation: Relation): void {
    this.opaque.add(relation);
  }

  /** For the expressions of `relation`. Spark does not follow a column's origin into a view or a union. */
  writerFor(relation?: Relation): ExpressionWriter {
    const reaches = (origin: Relation, enters: (inner: Relation) => boolean): boolean => {
      const found = new Set(relation && inputsOf(relation));
      for (const inner of found) if (enters(inner)) for (const input of inputsOf(inner)) found.add(input);
      return found.has(origin);
    };
    const planId = (origin: Relation): bigint | undefined => {
      if (reaches(origin, (inner) => inner.kind !== "set" && !this.opaque.has(inner))) return planIdOf(origin);
      if (reaches(origin, () => true)) return undefined;
      return !this.done.has(origin) && keepsColumns(origin) ? planId(origin.input) : planIdOf(origin);
    };
    return new ExpressionWriter(planId);
  }

  private async build(relation: Relation): Promise<SparkRelation> {
    const { queries, call } = this;
    const rewritten = await queries.rewrite(relation, this);
    if (rewritten) return rewritten;
    switch (relation.kind) {
      case "source":
        return this.source(relation);
      case "plan":
        return queries.once(relation, () => upload(queries.session, relation.plan, call));
      case "deferred":
        return this.of(
          await queries.once(relation, async () => relation.expand(await queries.fields(relation.input, call), call)),
        );
      case "table":
        return namedTable(relation.name);
      case "range":
        return { range: { start: relation.start, end: relation.end, step: relation.step } };
      case "oneRow":
        return sqlRelation("SELECT 1");
      case "values":
      case "append":
        throw besideUdf(relation.kind.toUpperCase());
      case "join":
      case "set":
        return binary(
          relation,
          [await this.of(relation.left), await this.of(relation.right)],
          this.writerFor(relation),
        );
      default:
        return this.unary(relation);
    }
  }

  private async source(relation: SourceRelation): Promise<SparkRelation> {
    const { description } = relation;
    if (description instanceof InSpark && description.owner === this.queries) return description.build(this);
    return this.queries.once(relation, async () => {
      const table = await relation.open(this.call);
      return upload(this.queries.session, await table.plan(await table.names(this.call), this.call, true), this.call);
    });
  }

  /** Spark finds columns by name, so where names repeat, those that go by position are numbered meanwhile. */
  private async unary(relation: UnaryRelation): Promise<SparkRelation> {
    const input = await this.of(relation.input);
    const used = relation.kind === "select" ? relation.columns : relation.kind === "filter" ? [relation.condition] : [];
    const fields = used.some(hasPosition) ? await this.queries.fields(relation.input, this.call) : [];
    const repeats = (name: string): boolean => fields.filter((field) => sameName(field.name, name)).length > 1;
    if (!fields.some(({ name }) => repeats(name))) return unary(relation, input, this.writerFor(relation));
    const names = fields.map(({ name }, at) => (repeats(name) ? `blockfit column ${at}` : name));
    if (relation.kind === "filter") {
      const kept = unary(
        { ...relation, condition: byName(relation.condition, names) },
        renamed(input, names),
        this.writerFor(relation),
      );
      return renamed(
        kept,
        fields.map(({ name }) => name),
      );
    }
    const columns = used.map((item) =>
      item.kind === "column" && hasPosition(item) ? alias(byName(item, names), item.parts[0]!) : byName(item, names),
    );
    return unary({ ...(relation as SelectRelation), columns }, renamed(input, names), this.writerFor(relation));
  }
}

function inputsOf(relation: Relation): Relation[] {
  return "input" in relation ? [relation.input] : "left" in relation ? [relation.left, relation.right] : [];
}

/** Whether each of its columns is one of its input's. */
function keepsColumns(relation: Relation): relation is UnaryRelation {
  if (relation.kind !== "select")
    return ["filter", "sort", "limit", "drop", "distinct", "sample"].includes(relation.kind);
  return relation.columns.every((item) => item.kind === "column" && item.parts.length === 1);
}

function hasPosition(expression: Expression): boolean {
  return expression.kind === "column" ? expression.position !== undefined : childrenOf(expression).some(hasPosition);
}

function planIdOf(relation: Relation): bigint {
  if (!planIds.has(relation)) planIds.set(relation, ++lastPlanId);
  return planIds.get(relation)!;
}
