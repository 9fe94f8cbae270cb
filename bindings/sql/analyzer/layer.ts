import type { DataType } from "../../frame/data-type.js";

import type { SortTerm, Typed } from "../functions/definition.js";
import { orderKey } from "../functions/sql-text.js";
import { sqlError } from "../errors.js";
import { sqlTypeName } from "../type-names.js";
import { type Compute, isColumn, isStable, type Operator } from "../operator.js";

import type { Analysis } from "./analysis.js";

export function holdsMap(type: DataType): boolean {
  if (type.kind === "struct") return type.fields.some((field) => holdsMap(field.type));
  return type.kind === "map" || (type.kind === "list" && holdsMap(type.element));
}

/** What follows a key in ORDER BY, in DuckDB's SQL and in Spark's. */
export function direction({ descending, nullsFirst }: Omit<SortTerm, "key">): string {
  return `${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

/** Gives rows that DuckDB leaves in no set order a fixed one, by columns that tell them apart. */
export function inKeyOrder(input: Operator, columns: readonly string[]): Operator {
  if (columns.length === 0) return input;
  return { kind: "sort", input, keys: [...new Set(columns)].map((column) => `${column} NULLS FIRST`), total: true };
}

/** The steps that some expressions need beneath them: windows, JavaScript functions and the row's position. */
export class Layer {
  private readonly steps: ((input: Operator) => Operator)[] = [];
  private index: string | undefined;
  /** The last window's sort keys. Spark leaves the rows in that order. */
  windowOrder: readonly string[] | undefined;

  /** `columns` tell the rows of `base` apart, as far as anything does. */
  constructor(
    private readonly analysis: Analysis,
    private readonly base: Operator,
    private readonly columns: readonly string[],
  ) {}

  get isEmpty(): boolean {
    return this.steps.length === 0;
  }

  add(step: (input: Operator) => Operator): void {
    this.steps.push(step);
  }

  define(sql: string, mode: Compute["mode"] = "plain"): string {
    const column = this.analysis.newColumn();
    this.add((input) => ({ kind: "compute", mode, input, definitions: [{ column, sql }] }));
    return column;
  }

  /** The name of a column that holds the value. */
  store({ sql, type }: Pick<Typed, "sql" | "type">): string {
    const column = isColumn(sql) ? sql : this.define(sql);
    this.analysis.types.set(column, type);
    return column;
  }

  /** An item for ORDER BY, over a column. */
  sortKey(term: SortTerm): string {
    const { type, name } = term.key;
    if (holdsMap(type)) {
      const message = `Cannot sort by ${name}: values of type ${sqlTypeName(type)} have no order.`;
      throw sqlError("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", message, "TYPE_MISMATCH");
    }
    const key = orderKey(this.analysis.functionContext("ORDER BY"), this.store(term.key), type);
    return `${isColumn(key) ? key : this.define(key)} ${direction(term)}`;
  }

  /** A column that counts the rows from 0, in the same way in every run. */
  rowIndex(): string {
    if (this.index !== undefined) return this.index;
    const column = (this.index = this.analysis.newColumn());
    const order = isStable(this.base) || this.columns.length === 0 ? "" : `ORDER BY ${this.columns.join(", ")}`;
    const definitions = [{ column, sql: `row_number() OVER (${order}) - 1` }];
    this.steps.unshift((input) => ({ kind: "compute", mode: "rowIndex", input, definitions }));
    this.analysis.types.set(column, { kind: "int64" });
    return column;
  }

  /** Sort keys that give the order the rows came in, if they came in a fixed one. */
  arrivalOrder(): readonly string[] | undefined {
    if (!isStable(this.base)) return undefined;
    let operator = this.base;
    while (operator.kind === "filter" || (operator.kind === "compute" && operator.mode === "plain")) {
      operator = operator.input;
    }
    return operator.kind === "sort" ? operator.keys : [this.rowIndex()];
  }

  /** Ties keep their order. */
  sort(keys: readonly string[]): void {
    const arrival = this.arrivalOrder();
    const all = [...keys, ...(this.windowOrder ?? []), ...(arrival ?? [])];
    this.windowOrder = undefined;
    if (all.length > 0) this.add((input) => ({ kind: "sort", input, keys: all, total: arrival !== undefined }));
  }

  finish(): Operator {
    if (this.windowOrder) this.sort([]);
    return this.steps.reduce((input, step) => step(input), this.base);
  }
}
