// Resolves, types and compiles expressions.
import { atInstant } from "../clock.js";
import { sqlError, unsupported } from "../errors.js";
import {
  call,
  childrenOf,
  type ColumnReference,
  type Expression,
  type FunctionCall,
  type HostCall,
  type Lambda,
  literal,
  type SortKey,
  type Star,
  type Subquery,
} from "../expression.js";
import { expressionText } from "../expression-text.js";
import { cast, compileLiteral } from "../functions/cast.js";
import type { FunctionContext, SortTerm, Typed } from "../functions/definition.js";
import { hostStage } from "../host-stage.js";
import { simpleTypeName, sqlTypeName } from "../type-names.js";
import { type Analysis, type Attribute, boundAttribute, referenceTo, sameName, typedOf } from "./analysis.js";
import { compileCall } from "./calls.js";
import type { Groups } from "./groups.js";
import type { Layer } from "./layer.js";
import { hasQualifier, type Match, matchName, type Scope } from "./scope.js";
import { type AnalyzedSubquery, analyzeSubquery, compileSubquery } from "./subqueries.js";

/** Where an expression stands. */
export interface Place {
  readonly analysis: Analysis;
  readonly scope: Scope;
  readonly layer: Layer;
  /** For errors: "WHERE". */
  readonly clause: string;
  /** Set where aggregates may stand. Columns must then be within one, or be grouping keys. */
  readonly groups?: Groups | undefined;
  readonly allowsWindows?: boolean;
  /** Columns that hide the scope's, as those of SELECT do for ORDER BY. */
  readonly preferred?: readonly Attribute[] | undefined;
  /** Columns that count when the scope has none of the name, as earlier aliases do within SELECT. */
  readonly aliases?: readonly Attribute[] | undefined;
  readonly parameters?: readonly Typed[];
}

const COMMUTATIVE: readonly string[] = ["+", "*", "=", "<=>", "and", "or"];

export class Expressions {
  constructor(
    readonly place: Place,
    private readonly subqueries: Map<Subquery, AnalyzedSubquery> = new Map(),
  ) {}

  /** The same, elsewhere. */
  at(changes: Partial<Place>): Expressions {
    return new Expressions({ ...this.place, ...changes }, this.subqueries);
  }

  /** Analyzes the subqueries within, which may read files, so that `compile` need not wait. */
  async prepare(expressions: readonly Expression[]): Promise<this> {
    const pending = [...expressions];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (next.kind === "subquery") this.subqueries.set(next, await analyzeSubquery(next, this.place));
      for (const child of childrenOf(next)) pending.push(child);
    }
    return this;
  }

  context(name: string, owner?: object): FunctionContext {
    return this.place.analysis.functionContext(name, owner, () => this.place.layer.rowIndex());
  }

  compile(expression: Expression): Typed {
    const key = this.place.groups?.keyFor(expression, this);
    if (key) return key;
    switch (expression.kind) {
      case "literal":
        if (!expression.local) return compileLiteral(expression);
        return {
          ...compileLiteral(atInstant(expression, this.place.analysis.environment.timeZone)),
          name: compileLiteral(expression).name,
        };
      case "column":
        return this.column(expression);
      case "call":
        if (expression.name === "not" && expression.args.length === 1 && expression.args[0]?.kind === "subquery") {
          return this.apply("not", [this.subquery(expression.args[0], true)]);
        }
        return compileCall(expression, this);
      case "cast":
        return cast(this.compile(expression.input), expression.type, this.context("cast"), expression.lenient);
      case "alias": {
        const [input, name] = [this.compile(expression.input), expression.names[0]!];
        return {
          ...input,
          name: `${input.name} AS ${name}`,
          fieldName: name,
          metadata: expression.metadata ?? input.metadata,
        };
      }
      case "subquery":
        return this.subquery(expression, false);
      case "host":
        return this.host(expression);
      case "star":
        throw sqlError("INVALID_USAGE_OF_STAR_OR_REGEX", `A * cannot stand here, in ${this.place.clause}.`);
      case "lambda":
        throw sqlError(
          "INVALID_LAMBDA_FUNCTION_CALL",
          `The lambda ${expressionText(expression)} is not an argument of a function that takes one.`,
        );
      case "sortKey":
        throw sqlError(
          "UNSUPPORTED_EXPR_FOR_OPERATOR",
          `The sort order ${expressionText(expression)} cannot stand in ${this.place.clause}.`,
        );
    }
  }

  private subquery(subquery: Subquery, negated: boolean): Typed {
    if (this.place.parameters)
      throw sqlError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
        "A subquery cannot stand within a lambda.",
        "UNSUPPORTED",
      );
    return compileSubquery(subquery, this.subqueries.get(subquery)!, this, negated);
  }

  /** A filter's own ANDs stay plain, so that DuckDB can push each side down or join on it. It tests them in turn. */
  private conjunction(expression: Expression): Typed {
    const isAnd = expression.kind === "call" && expression.name === "and" && expression.args.length === 2;
    if (!isAnd || this.place.groups?.keyFor(expression, this)) return this.compile(expression);
    const sides = expression.args.map((side) => this.conjunction(side));
    const both = this.apply("and", sides);
    return sides.every(({ type }) => type.kind === "boolean")
      ? { ...both, sql: `(${sides[0]!.sql} AND ${sides[1]!.sql})` }
      : both;
  }

  condition(expression: Expression, errorClass: string = "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN"): Typed {
    const typed = this.conjunction(expression);
    if (typed.type.kind === "boolean") return typed;
    const message = `${this.place.clause}: wanted a BOOLEAN, found ${typed.name} of type ${sqlTypeName(typed.type)}.`;
    throw sqlError(errorClass, message, "TYPE_MISMATCH");
  }

  sortTerm({ input, descending, nullsFirst }: SortKey): SortTerm {
    return { key: this.compile(input), descending, nullsFirst };
  }

  lambdaBody({ parameters, body }: Lambda, values: readonly Pick<Typed, "sql" | "type" | "nullable">[]): Typed {
    const name = "namedlambdavariable()";
    const named = parameters.map((fieldName, at): Typed => {
      const { sql, type, nullable } = values[at]!;
      return { sql, type, nullable, name, fieldName };
    });
    const result = this.at({ parameters: [...named, ...(this.place.parameters ?? [])] }).compile(body);
    return { ...result, name: `lambdafunction(${[result.name, ...parameters.map(() => name)].join(", ")})` };
  }

  parameter({ parts, origin }: ColumnReference): Typed | undefined {
    return origin ? undefined : this.place.parameters?.find(({ fieldName }) => sameName(fieldName!, parts[0]!));
  }

  /** The scope's own column of this name. */
  own(reference: ColumnReference): Match | undefined {
    const attribute = boundAttribute(reference);
    return attribute ? { attribute, fields: [] } : this.place.scope.find(reference);
  }

  preferred(reference: ColumnReference): Match | undefined {
    return reference.origin || boundAttribute(reference)
      ? undefined
      : matchName(reference.parts, this.place.preferred ?? []);
  }

  private column(reference: ColumnReference): Typed {
    const { scope, groups, aliases = [] } = this.place;
    const parameter = this.parameter(reference);
    if (parameter) return this.fieldsOf(parameter, reference.parts.slice(1));
    const preferred = this.preferred(reference);
    const own = preferred ? undefined : this.own(reference);
    for (let left = 1; groups && own && left < own.fields.length; left++) {
      const key = groups.keyFor({ ...reference, parts: reference.parts.slice(0, -left) }, this);
      if (key) return this.fieldsOf(key, reference.parts.slice(-left));
    }
    if (own && groups) return this.fieldsOf(groups.column(own.attribute), own.fields);
    const match = preferred ?? own;
    if (match) return this.fieldsOf(typedOf(match.attribute), match.fields);
    const earlier = reference.origin ? undefined : matchName(reference.parts, aliases);
    const other = earlier ?? scope.findOuter(reference);
    if (!other) throw scope.notFound(reference);
    const name = `${earlier ? "lateralAliasReference" : "outer"}(${other.attribute.name})`;
    return this.fieldsOf({ ...typedOf(other.attribute), name }, other.fields);
  }

  private fieldsOf(value: Typed, fields: readonly string[]): Typed {
    return fields.reduce((whole, field) => {
      const part = this.apply(".", [whole, compileLiteral(literal("string", field))]);
      return { ...part, fieldName: field };
    }, value);
  }

  /** Calls a scalar function on what is compiled already. */
  apply(name: string, args: readonly Typed[]): Typed {
    const definition = this.place.analysis.environment.functions.find(name);
    if (definition?.kind !== "scalar") throw sqlError("UNRESOLVED_ROUTINE", `There is no function ${name}.`);
    return named(definition.compile(args, this.context(name)), { name }, args);
  }

  host({ name, args, function: host }: HostCall): Typed {
    const { analysis, layer, parameters, scope } = this.place;
    if (parameters)
      throw sqlError("UNSUPPORTED_FEATURE", `The udf ${name} cannot be called within a lambda.`, "UNSUPPORTED");
    const correlations = scope.outer?.correlated.length;
    const values = this.expand(args).map((arg) => this.compile(arg));
    if (scope.hasCorrelatedRows || scope.outer?.correlated.length !== correlations) {
      throw unsupported(`The udf ${name} within a correlated subquery`, "Compute it as a column first.");
    }
    const needs = values.map((value) => ({
      column: layer.store(value),
      field: { name: value.name, type: value.type },
    }));
    const stage = hostStage(
      name,
      host,
      values.map(({ type }) => type),
    );
    const { column } = analysis.attribute(stage.adds[0]!);
    layer.add((input) => ({ kind: "append", input, name, stage, needs, adds: [column] }));
    return named({ sql: column, type: host.returns, nullable: true }, { name }, values);
  }

  /** Replaces each `*` with the columns that it stands for. */
  expand(expressions: readonly Expression[]): Expression[] {
    return expressions.flatMap((expression) => (expression.kind === "star" ? this.star(expression) : [expression]));
  }

  private star({ qualifier, except = [], origin }: Star): Expression[] {
    const { scope } = this.place;
    let attributes = scope.visible;
    if (origin) {
      const [uses] = scope.uses(origin);
      if (!uses) throw scope.notFound({ kind: "column", parts: ["*"] });
      attributes = uses[0]!.output.flatMap((attribute) => scope.current(attribute) ?? []);
    }
    if (qualifier.length > 0) {
      const all = new Map([...scope.hidden, ...attributes].map((attribute) => [attribute.identity, attribute]));
      attributes = [...all.values()].filter((a) => qualifier.length === 1 && hasQualifier(a, qualifier[0]!));
      if (attributes.length === 0) return this.structStar({ kind: "column", parts: qualifier, origin }, except);
    }
    const left = except.map((reference) => {
      const match = matchName(reference.parts, attributes);
      if (!match) throw scope.notFound(reference);
      if (match.fields.length > 0)
        throw sqlError("UNSUPPORTED_FEATURE", "* EXCEPT of a nested field is not supported.", "UNSUPPORTED");
      return match.attribute.identity;
    });
    return attributes.filter(({ identity }) => !left.includes(identity)).map(referenceTo);
  }

  private structStar(reference: ColumnReference, except: readonly ColumnReference[]): Expression[] {
    const written = `${reference.parts.join(".")}.*`;
    const type = this.own(reference) && this.at({ groups: undefined }).compile(reference).type;
    if (type?.kind !== "struct") {
      const message = `${written}: wanted a table or a struct, found ${type ? sqlTypeName(type) : "nothing of that name"}.`;
      throw sqlError("CANNOT_RESOLVE_STAR_EXPAND", message, "UNKNOWN_COLUMN");
    }
    const fields = type.fields.filter(({ name }) => !except.some(({ parts }) => sameName(parts.join("."), name)));
    return fields.map(({ name }) => ({
      kind: "alias",
      input: call(".", reference, literal("string", name)),
      names: [name],
    }));
  }

  /** Text that is the same for two expressions only if they mean the same. */
  signature(expression: Expression): string {
    const children = (): string => {
      const parts = childrenOf(expression).map((child) => this.signature(child));
      return (expression.kind === "call" && COMMUTATIVE.includes(expression.name) ? parts.sort() : parts).join();
    };
    switch (expression.kind) {
      case "literal":
        return `${simpleTypeName(expression.type)}${JSON.stringify(expression.value === null ? null : String(expression.value))}`;
      case "column": {
        const match = this.parameter(expression) ? undefined : (this.preferred(expression) ?? this.own(expression));
        return JSON.stringify(
          match ? [match.attribute.column, ...match.fields] : ["", ...expression.parts],
        ).toLowerCase();
      }
      case "alias":
        return children();
      case "cast":
        return `${expression.lenient ? "try_cast" : "cast"} ${simpleTypeName(expression.type)}(${children()})`;
      case "call": {
        const { name, args, distinct, ignoreNulls, filter, over } = expression;
        const window = over
          ? [
              over.partitionBy.length,
              JSON.stringify(over.frame, (_, v: unknown) => (typeof v === "bigint" ? String(v) : v)),
            ]
          : [];
        return `${[name, args.length, !!distinct, !!ignoreNulls, !!filter, ...window].join(" ")}(${children()})`;
      }
      case "sortKey":
        return `${children()} ${expression.descending} ${expression.nullsFirst}`;
      case "lambda":
        return `(${expression.parameters.join()})->${children()}`;
      case "host":
        return `host${serialOf(expression.function)}(${children()})`;
      default:
        return `${expression.kind}${serialOf(expression)}`;
    }
  }
}

const serials = new WeakMap<object, number>();
let serialCount = 0;

function serialOf(thing: object): number {
  return serials.get(thing) ?? serials.set(thing, ++serialCount).get(thing)!;
}

/** Gives a result the usual name, if it has none of its own. */
export function named(
  result: Omit<Typed, "name"> & { name?: string },
  { name, distinct }: Pick<FunctionCall, "name" | "distinct">,
  args: readonly { readonly name: string }[],
): Typed {
  return {
    ...result,
    name: result.name ?? `${name}(${distinct ? "DISTINCT " : ""}${args.map((arg) => arg.name).join(", ")})`,
  };
}
