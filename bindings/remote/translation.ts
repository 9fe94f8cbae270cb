// A tree of relations as one Spark Connect plan.
import { sqlRelation } from "../connect/execute.js";
import type { Call } from "../contexts/context.js";
import { alias, childrenOf, column, type Expression, mapChildren } from "../sql/expression.js";
import type { Relation, SourceRelation } from "../sql/relation.js";
import { firstRepeat } from "../support/check.js";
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

const numbered = (position: number): string => `_${position}`;

function byPosition(expression: Expression): Expression {
  const position = expression.kind === "column" ? expression.position : undefined;
  return position === undefined ? mapChildren(expression, byPosition) : column(numbered(position));
}

/** Serves one action. What is costly, such as an upload, is kept by `queries`. */
export class Translation {
  /** Whether Spark makes new functions each time that it analyses the plan, and so cannot match it with a cached one. */
  isUnmatchable: boolean = false;
  readonly writer: ExpressionWriter = new ExpressionWriter((origin) =>
    this.hidden.has(origin) ? undefined : planIdOf(origin),
  );
  private readonly done = new Map<Relation, SparkRelation>();
  /** Relations that are in the plan only behind a view, where their columns go by name. */
  private readonly hidden = new Set<Relation>();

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
    const inputs = "input" in relation ? [relation.input] : "left" in relation ? [relation.left, relation.right] : [];
    for (const input of inputs) {
      if (this.hidden.has(input) || this.done.has(input)) continue;
      this.hidden.add(input);
      this.hideInputs(input);
    }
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
        return binary(relation, [await this.of(relation.left), await this.of(relation.right)], this.writer);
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
    if (firstRepeat(fields.map(({ name }) => name.toLowerCase())) === undefined)
      return unary(relation, input, this.writer);
    const distinct = renamed(input, [...fields.keys()].map(numbered));
    if (relation.kind === "filter") {
      const kept = unary({ ...relation, condition: byPosition(relation.condition) }, distinct, this.writer);
      return renamed(
        kept,
        fields.map(({ name }) => name),
      );
    }
    const columns = used.map((item) =>
      item.kind === "column" ? alias(byPosition(item), item.parts[0]!) : byPosition(item),
    );
    return unary({ kind: "select", input: relation.input, columns }, distinct, this.writer);
  }
}

function hasPosition(expression: Expression): boolean {
  return expression.kind === "column" ? expression.position !== undefined : childrenOf(expression).some(hasPosition);
}

function planIdOf(relation: Relation): bigint {
  if (!planIds.has(relation)) planIds.set(relation, ++lastPlanId);
  return planIds.get(relation)!;
}
