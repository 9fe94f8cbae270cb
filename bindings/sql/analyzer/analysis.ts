// What the parts of the analyzer share.
import type { Call } from "../../contexts/context.js";
import type { DataType, Field } from "../../frame/data-type.js";
import type { Caches } from "../cache.js";
import { sqlError } from "../errors.js";
import type { ColumnReference, Expression, HostFunction } from "../expression.js";
import type { FunctionContext, FunctionRegistry, Typed } from "../functions/definition.js";
import { type Operator, type Selection, type Symbols } from "../operator.js";
import type { Relation } from "../relation.js";
import type { Scope } from "./scope.js";

/** What names mean. */
export interface Environment {
  readonly functions: FunctionRegistry;
  readonly timeZone: string;
  readonly caches: Caches;
  /** Throws if there is no such table. */
  table(name: readonly string[]): Relation;
  hostFunction(name: string): HostFunction | undefined;
}

/** A column of a relation. */
export interface Attribute extends Field {
  readonly nullable: boolean;
  /** Shared with the attributes that it was selected from, but not through an alias. */
  readonly identity: object;
  /** The operators' name for it. */
  readonly column: string;
  readonly qualifier?: string | undefined;
}

export interface Analyzed {
  readonly operator: Operator;
  readonly output: readonly Attribute[];
  /** Reached only with a qualifier: each side's own key after a join with USING. */
  readonly hidden?: readonly Attribute[] | undefined;
  /** A filter or a sort may still use the columns of this, which a projection has left out. */
  readonly beneath?: Analyzed | undefined;
  readonly inputs: readonly Analyzed[];
  readonly relation?: Relation;
}

const seeds = new WeakMap<object, bigint>();

export function randomSeed(): bigint {
  return BigInt(Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
}

export function sameName(a: string, b: string): boolean {
  return a === b || (a.length === b.length && a.toLowerCase() === b.toLowerCase());
}

export function typedOf({ column, type, nullable, name, metadata }: Attribute): Typed {
  return { sql: column, type, nullable, name, fieldName: name, metadata };
}

export function toField({ name, type, nullable, metadata }: Attribute): Field {
  return metadata ? { name, type, nullable, metadata } : { name, type, nullable };
}

/** A reference that the analyzer has made itself, which no repeated name can confuse. */
interface BoundReference extends ColumnReference {
  readonly attribute: Attribute;
}

export function referenceTo(attribute: Attribute): BoundReference {
  return { kind: "column", parts: [attribute.name], attribute };
}

export function boundAttribute(expression: Expression): Attribute | undefined {
  return (expression as Partial<BoundReference>).attribute;
}

export function columnsOf(attributes: readonly Attribute[]): string[] {
  return attributes.map((attribute) => attribute.column);
}

/** The state of analyzing one query. */
export class Analysis implements Symbols {
  readonly types: Map<string, DataType> = new Map();
  readonly subqueries: Selection[] = [];
  private readonly now: bigint = BigInt(Date.now()) * 1000n;
  private readonly openViews = new Set<string>();
  private names: number = 0;

  constructor(
    readonly environment: Environment,
    readonly call: Call,
    private readonly analyzeRelation: (relation: Relation, analysis: Analysis, outer?: Scope) => Promise<Analyzed>,
  ) {}

  /** `outer` is what a subquery's expressions may refer to besides its own columns. */
  analyze(relation: Relation, outer: Scope | undefined): Promise<Analyzed> {
    return this.analyzeRelation(relation, this, outer);
  }

  /** Runs `work` on a view, unless that is already under way. */
  async within(name: readonly string[], work: () => Promise<Analyzed>): Promise<Analyzed> {
    const key = name.join(".").toLowerCase();
    if (this.openViews.has(key)) throw sqlError("RECURSIVE_VIEW", `The view ${name.join(".")} refers to itself.`);
    this.openViews.add(key);
    return work().finally(() => this.openViews.delete(key));
  }

  newColumn(): string {
    return `bf${++this.names}`;
  }

  attribute({ name, type, nullable = true, metadata }: Field, column: string = this.newColumn()): Attribute {
    this.types.set(column, type);
    return { name, type, nullable, metadata, column, identity: {} };
  }

  /** The context for a call of a function. Its seed stays with `owner`. */
  functionContext(name: string, owner: object = this, rowIndex?: () => string): FunctionContext {
    const freshName = (): string => `bfv${++this.names}`;
    return {
      name,
      timeZone: this.environment.timeZone,
      now: this.now,
      seed: seeds.get(owner) ?? seeds.set(owner, randomSeed()).get(owner)!,
      freshName,
      rowIndex: rowIndex ?? (() => "0::BIGINT"),
    };
  }
}
