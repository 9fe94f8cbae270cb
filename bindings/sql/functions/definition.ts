// What a SQL function is: typed, compiled arguments in; a type, DuckDB's SQL and Spark's name for the result out.
import type { DataType, Field } from "../../frame/data-type.js";
import type { LiteralValue } from "../expression.js";

/** A compiled expression. */
export interface Typed {
  /** DuckDB's SQL, of exactly `duckdbType(type)`. It binds tightly: it needs no more parentheses as an operand. */
  readonly sql: string;
  readonly type: DataType;
  readonly nullable: boolean;
  /** The name that Spark gives a column of this expression, such as `(a + 1)`. */
  readonly name: string;
  /** Set for a literal, and by any function that cares to fold one. */
  readonly constant?: { readonly value: LiteralValue };
  /** For a call of `array`: its items, which may be constants. */
  readonly items?: readonly Typed[];
  /** For a column, a field or an alias: what `struct` calls it. */
  readonly fieldName?: string;
  readonly metadata?: Field["metadata"];
  /** Set when `sql` is an INTERVAL, for which there is no column type. Such a value cannot be a column. */
  readonly interval?: "yearMonth" | "dayTime" | "calendar";
  /** The smallest field of an interval, such as "DAY": what a cast to an integer counts. */
  readonly intervalUnit?: string;
}

/** Without a name, it is `name(a, b)`: the name as called, with `DISTINCT` if that was given. */
export type Result = Omit<Typed, "name"> & { readonly name?: string };

export interface FunctionContext {
  /** The name as called, in lower case. */
  readonly name: string;
  /** The session's time zone. */
  readonly timeZone: string;
  /** When the query began, in microseconds since 1970. */
  readonly now: bigint;
  /** A random seed that stays with this call for the life of its DataFrame. */
  readonly seed: bigint;
  /** A name for a lambda's parameter that nothing else has. To repeat an argument, see `share` in sql-text.ts. */
  freshName(): string;
  /** The row's position from 0, as a BIGINT, the same in every run. Random functions hash it with their seed. */
  rowIndex(): string;
}

export interface SortTerm {
  readonly key: Typed;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface AggregateContext extends FunctionContext {
  readonly distinct: boolean;
  /** `IGNORE NULLS`. Refused unless the definition `takes` it. */
  readonly ignoreNulls: boolean;
  /** `WITHIN GROUP (ORDER BY ...)`. Refused unless the definition `takes` it. */
  readonly withinGroup: readonly SortTerm[];
  /** Whether the call has `OVER`. */
  readonly windowed: boolean;
  /**
   * One of DuckDB's aggregates, with the call's DISTINCT, FILTER and OVER added. What comes back is the name of a
   * column, so a definition may repeat it, combine several and wrap them in any scalar SQL.
   */
  aggregate(name: string, args: readonly string[], options?: AggregateOptions): string;
}

export interface AggregateOptions {
  /** A condition that rows must meet besides the call's own FILTER. */
  readonly filter?: string;
  /** What follows ORDER BY within the parentheses. */
  readonly orderBy?: string;
  /** Overrides the call's. */
  readonly distinct?: boolean;
}

export interface WindowContext extends FunctionContext {
  readonly ignoreNulls: boolean;
  /** One of DuckDB's window calls, such as `lag(x, 1 IGNORE NULLS)`, with OVER added. Gives the name of a column. */
  over(call: string): string;
}

export interface LambdaArgument {
  readonly parameterCount: number;
  /**
   * Compiles the body, with each parameter standing for the given SQL (built on `freshName`). The result's name is
   * the whole lambda's: `lambdafunction((namedlambdavariable() + 1), namedlambdavariable())`.
   */
  apply(parameters: readonly Pick<Typed, "sql" | "type" | "nullable">[]): Typed;
}

/** What a generator makes of one row. */
export interface Generated {
  /** A DuckDB list with an item for each row to give. Null counts as empty. */
  readonly list: string;
  /** An empty list gives one row of nulls. */
  readonly outer?: boolean;
  /** The columns under their default names, from the SQL for an item and for its position from 0 (an INTEGER). */
  columns(item: string, position: string): readonly Typed[];
}

interface Signature {
  /** The fewest and the most arguments. The analyzer checks it, and expands any `*` first. */
  readonly arity: readonly [number, number];
}

export interface ScalarFunction extends Signature {
  readonly kind: "scalar";
  compile(args: readonly Typed[], context: FunctionContext): Result;
}

export interface HigherOrderFunction extends Signature {
  readonly kind: "higherOrder";
  compile(args: readonly (Typed | LambdaArgument)[], context: FunctionContext): Result;
}

/** Works with GROUP BY and with OVER. `grouping` and `grouping_id` are the analyzer's own. */
export interface AggregateFunction extends Signature {
  readonly kind: "aggregate";
  readonly takes?: readonly ("ignoreNulls" | "withinGroup")[];
  /** Its value depends on the order of the rows, as that of `first` and `collect_list` does. */
  readonly ordered?: boolean;
  compile(args: readonly Typed[], context: AggregateContext): Result;
}

/** Needs OVER with an ORDER BY. The analyzer adds FILTER and OVER to the name, here and for aggregates. */
export interface WindowFunction extends Signature {
  readonly kind: "window";
  readonly takes?: readonly "ignoreNulls"[];
  /** It uses the window's frame, as `nth_value` does and ranks and offsets do not. */
  readonly framed?: boolean;
  compile(args: readonly Typed[], context: WindowContext): Result;
}

export interface GeneratorFunction extends Signature {
  readonly kind: "generator";
  compile(args: readonly Typed[], context: FunctionContext): Generated;
}

export type FunctionDefinition =
  ScalarFunction | HigherOrderFunction | AggregateFunction | WindowFunction | GeneratorFunction;

/** The functions of one language, by name. */
export interface FunctionRegistry {
  find(name: string): FunctionDefinition | undefined;
  names(): readonly string[];
}
