// A relation once it is analyzed: steps over columns that have names unique within the query, such as `bf12`.
// No step takes a column away. Which are read is decided last, from the top down, so selecting and renaming are free.
import type { Call } from "../contexts/context.js";
import type { DataType, Field } from "../frame/data-type.js";
import type { Plan } from "../plan/plan.js";
import type { RelationCache } from "./cache.js";
import type { BoundStage, JoinType } from "./relation.js";

export type Operator =
  | Leaf
  | Compute
  | Aggregate
  | Join
  | SetOperation
  /** Rows that SQL makes up: `from` is a table with these columns. */
  | { readonly kind: "inline"; readonly from: string; readonly columns: readonly string[] }
  | (Unary<"filter"> & { readonly condition: string })
  /** `total` says that only rows that are alike tie. A sort is left out where nothing depends on the order. */
  | (Unary<"sort"> & { readonly keys: readonly string[]; readonly total: boolean })
  /** A count that is not a plain number is SQL. */
  | (Unary<"limit"> & { readonly limit?: number | string; readonly offset?: number | string })
  | Append
  | (Unary<"cached"> & { readonly columns: readonly string[]; readonly cache: RelationCache });

interface Unary<Kind> {
  readonly kind: Kind;
  readonly input: Operator;
}

export interface Leaf {
  readonly kind: "leaf";
  readonly name: string;
  readonly columns: readonly string[];
  plan(positions: readonly number[], call: Call): Plan | Promise<Plan>;
}

export interface Definition {
  readonly column: string;
  readonly sql: string;
}

/** Adds columns. A `rowIndex` reads the order of its input, a `window` loses it, and `unnest` multiplies rows. */
export interface Compute extends Unary<"compute"> {
  readonly mode: "plain" | "window" | "rowIndex" | "unnest";
  readonly definitions: readonly Definition[];
}

export interface Aggregate {
  readonly kind: "aggregate";
  /** The analyzer sets it, and adds to `definitions`, while it reads the query block. */
  input: Operator;
  readonly keys: readonly string[];
  readonly sets?: readonly (readonly string[])[];
  readonly definitions: Definition[];
}

export interface Append extends Unary<"append"> {
  readonly name: string;
  readonly stage: BoundStage;
  readonly needs: readonly { readonly column: string; readonly field: Field }[];
  readonly adds: readonly string[];
}

export interface Join {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Operator;
  readonly right: Operator;
  readonly condition: string;
  /** The columns of the left side that the right side reads. */
  readonly correlated: readonly string[];
}

/** Some columns of an operator, in order. */
export interface Selection {
  readonly operator: Operator;
  readonly columns: readonly string[];
}

export interface SetOperation {
  readonly kind: "set";
  readonly keyword: "UNION ALL" | "INTERSECT" | "INTERSECT ALL" | "EXCEPT" | "EXCEPT ALL";
  readonly inputs: readonly Selection[];
  readonly columns: readonly string[];
}

/** What the operators of one query share. */
export interface Symbols {
  readonly types: ReadonlyMap<string, DataType>;
  /** SQL holds `bfq3[bf1,bf2]` in place of the subquery at index 3, which reads those two outer columns. */
  readonly subqueries: readonly Selection[];
}

/** Quoted text comes first, so that nothing within it is taken for a name. */
const COLUMNS = /'[^']*'|"[^"]*"|\b(bf\d+)\b/g;
export const SUBQUERIES: RegExp = /'[^']*'|"[^"]*"|\bbfq(\d+)\[[^\]]*\]/g;

export function isColumn(sql: string): boolean {
  return /^bf\d+$/.test(sql);
}

export function columnsIn(sql: string): string[] {
  return [...sql.matchAll(COLUMNS)].flatMap((match) => match[1] ?? []);
}

export function hasSubquery(sql: string): boolean {
  return sql.includes("bfq") && [...sql.matchAll(SUBQUERIES)].some((match) => match[1] !== undefined);
}

/** Whether the rows come in the same order in every run. DuckDB runs a subquery as a join, which need not. */
export function isStable(top: Operator): boolean {
  for (let operator = top; ; operator = operator.input) {
    switch (operator.kind) {
      case "leaf":
      case "inline":
        return true;
      case "sort":
        return operator.total;
      case "aggregate":
        return operator.keys.length === 0;
      case "join":
        return false;
      case "set":
        return operator.keyword === "UNION ALL" && operator.inputs.every((input) => isStable(input.operator));
      case "compute":
        if (operator.mode === "window" || operator.definitions.some(({ sql }) => hasSubquery(sql))) return false;
        break;
      case "filter":
        if (hasSubquery(operator.condition)) return false;
        break;
      default:
    }
  }
}
