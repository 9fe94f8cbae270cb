// Turns operators into a plan. Each is asked only for the columns that are in use, and whether their order matters.
// Stretches of relational operators become queries for DuckDB; a plan that has none does not load it.
import type { Call } from "../contexts/context.js";
import { embedSql, queryPlan } from "../duckdb/query.js";
import { duckdbType } from "../duckdb/types.js";
import type { Field } from "../frame/data-type.js";
import { limitRows, type Plan, selectColumns } from "../plan/plan.js";
import { factorsAsStrings } from "./host-stage.js";
import {
  type Aggregate,
  type Append,
  columnsIn,
  type Compute,
  type Definition,
  type Join,
  type Operator,
  type SetOperation,
  SUBQUERIES,
  type Symbols,
} from "./operator.js";
import type { JoinType } from "./relation.js";

/** What is wanted of an operator. */
interface Demand {
  readonly columns: readonly string[];
  readonly ordered: boolean;
}

const JOIN_KEYWORDS: Readonly<Record<JoinType, string>> = {
  inner: "JOIN",
  cross: "JOIN",
  left: "LEFT JOIN",
  right: "RIGHT JOIN",
  full: "FULL JOIN",
  semi: "SEMI JOIN",
  anti: "ANTI JOIN",
};

const unique = (columns: readonly string[]): string[] => [...new Set(columns)];
const selectList = (items: readonly string[]): string => items.join(", ") || "NULL AS no_column";
const defined = (definitions: readonly Definition[]): string[] => definitions.map(({ column }) => column);

/** The columns that an operator can give. SQL may also name those of enclosing queries, which it must not ask for. */
function provided(top: Operator): Set<string> {
  const columns = new Set<string>();
  const add = (some: readonly string[]): void => some.forEach((column) => columns.add(column));
  const pending = [top];
  for (let operator = pending.pop(); operator; operator = pending.pop()) {
    if (operator.kind === "join") pending.push(operator.left, operator.right);
    else if (operator.kind === "aggregate") add([...operator.keys, ...defined(operator.definitions)]);
    else if (!("input" in operator)) add(operator.columns);
    else {
      add(
        operator.kind === "compute" ? defined(operator.definitions) : operator.kind === "append" ? operator.adds : [],
      );
      pending.push(operator.input);
    }
  }
  return columns;
}

function isIdle(operator: Operator, { columns, ordered }: Demand): operator is Operator & { input: Operator } {
  switch (operator.kind) {
    case "compute":
      return operator.mode !== "unnest" && !operator.definitions.some(({ column }) => columns.includes(column));
    case "append":
      return !operator.stage.dropsRows && !operator.adds.some((column) => columns.includes(column));
    case "sort":
      return !ordered;
    case "cached":
      return !columns.every((column) => operator.columns.includes(column));
    default:
      return false;
  }
}

/** The first operator from the top that has something to do. */
function working(top: Operator, demand: Demand): Operator {
  let operator = top;
  while (isIdle(operator, demand)) operator = operator.input;
  return operator;
}

/** Whether the operator itself runs without DuckDB. */
function isNative(top: Operator, demand: Demand): boolean {
  const operator = working(top, demand);
  if (operator.kind !== "limit") return ["leaf", "append", "cached"].includes(operator.kind);
  return (
    typeof operator.limit === "number" && !operator.offset && isNative(operator.input, { ...demand, ordered: true })
  );
}

export class Compiler {
  constructor(
    readonly symbols: Symbols,
    private readonly call: Call,
  ) {}

  private fields(columns: readonly string[]): Field[] {
    return columns.map((name) => ({ name, type: this.symbols.types.get(name)! }));
  }

  /** A plan for these columns, which may repeat. */
  async plan(
    operator: Operator,
    demand: Demand,
    fields: readonly Field[] = this.fields(demand.columns),
  ): Promise<Plan> {
    const columns = unique(demand.columns);
    const plan = isNative(operator, demand)
      ? factorsAsStrings(await this.native(operator, { ...demand, columns }))
      : undefined;
    if (plan)
      return withFields(
        plan,
        demand.columns.map((column) => columns.indexOf(column)),
        fields,
      );
    const query = new Query(this);
    const sql = await query.select(operator, { ...demand, columns });
    const typed = demand.columns.map((column, at) => `CAST(${column} AS ${duckdbType(fields[at]!.type)}) AS c${at}`);
    return queryPlan(`SELECT ${selectList(typed)} FROM (${sql})`, query.inputs, fields);
  }

  /** For an operator that `isNative`, and distinct columns. A leaf's factors stay factors. */
  async native(top: Operator, demand: Demand): Promise<Plan> {
    // Waiting here empties the stack, so that a chain of any length can be compiled.
    await Promise.resolve();
    const operator = working(top, demand);
    const positionsIn = (columns: readonly string[]): number[] =>
      demand.columns.map((column) => columns.indexOf(column));
    switch (operator.kind) {
      case "leaf":
        return operator.plan(positionsIn(operator.columns), this.call);
      case "limit":
        return limitRows(await this.native(operator.input, { ...demand, ordered: true }), operator.limit as number);
      case "append":
        return this.append(operator, demand);
      default: {
        const { input, columns, cache } = operator as Operator & { kind: "cached" };
        const stored = await cache.plan(() => this.plan(input, { columns, ordered: true }), this.call);
        return selectColumns(stored, positionsIn(columns));
      }
    }
  }

  private async append({ input, stage, needs, adds }: Append, { columns, ordered }: Demand): Promise<Plan> {
    const carried = unique([
      ...columns.filter((column) => !adds.includes(column)),
      ...needs.map(({ column }) => column),
    ]);
    const fields = this.fields(carried).map(
      (field) => needs.find(({ column }) => column === field.name)?.field ?? field,
    );
    const inputPlan = await this.plan(input, { columns: carried, ordered }, fields);
    const positions = needs.map(({ column }) => carried.indexOf(column));
    const plan = await stage.apply(
      inputPlan,
      positions,
      this.call,
      adds.map((column) => columns.includes(column)),
    );
    return selectColumns(
      plan,
      columns.map((column) => [...carried, ...adds].indexOf(column)),
    );
  }
}

/** Picks and names a plan's columns. A query stays a query where it can, so that it can be part of another. */
function withFields(plan: Plan, positions: readonly number[], fields: readonly Field[]): Plan {
  const inPlace = positions.length === plan.fields.length && positions.every((position, at) => position === at);
  return inPlace && (plan.kind === "query" || plan.kind === "map")
    ? { ...plan, fields }
    : selectColumns(plan, positions, fields);
}

/** The text of one query, and the plans that it reads. */
class Query {
  readonly inputs: Plan[] = [];

  constructor(private readonly compiler: Compiler) {}

  /** A table with the columns that are to be passed on and those that `expressions` read. */
  private async table(
    operator: Operator,
    { columns, ordered }: Demand,
    expressions: readonly string[] = [],
  ): Promise<string> {
    const available = provided(operator);
    const needed = unique([...columns, ...expressions.flatMap(columnsIn)]).filter((column) => available.has(column));
    return `(${await this.select(operator, { columns: needed, ordered })})`;
  }

  /** An expression with its subqueries written out. */
  private async expand(sql: string): Promise<string> {
    let [text, end] = ["", 0];
    for (const match of sql.includes("bfq") ? sql.matchAll(SUBQUERIES) : []) {
      if (match[1] === undefined) continue;
      const { operator, columns } = this.compiler.symbols.subqueries[Number(match[1])]!;
      text += sql.slice(end, match.index) + (await this.table(operator, { columns, ordered: false }));
      end = match.index + match[0].length;
    }
    return text + sql.slice(end);
  }

  private async list(columns: readonly string[], definitions: readonly Definition[]): Promise<string> {
    const items = columns.filter((column) => !definitions.some((definition) => definition.column === column));
    for (const { column, sql } of definitions) items.push(`${await this.expand(sql)} AS ${column}`);
    return selectList(items);
  }

  async select(top: Operator, demand: Demand): Promise<string> {
    await Promise.resolve();
    const operator = working(top, demand);
    const head = `SELECT ${selectList(demand.columns)} FROM`;
    const unordered = { ...demand, ordered: false };
    if (isNative(operator, demand)) return this.read(await this.compiler.native(operator, demand), demand.columns);
    switch (operator.kind) {
      case "inline":
        return `${head} ${await this.expand(operator.from)}`;
      case "filter":
        return `${head} ${await this.table(operator.input, demand, [operator.condition])} WHERE ${await this.expand(operator.condition)}`;
      case "sort":
        return `${head} ${await this.table(operator.input, unordered, operator.keys)} ORDER BY ${operator.keys.join(", ")}`;
      case "limit": {
        const { input, limit = "ALL", offset = 0 } = operator;
        return `${head} ${await this.table(input, { ...demand, ordered: true })} ${await this.expand(`LIMIT ${limit} OFFSET ${offset}`)}`;
      }
      case "compute":
        return this.compute(operator, demand);
      case "aggregate":
        return this.aggregate(operator, demand);
      case "join":
        return `${head} ${await this.join(operator, unordered)}`;
      default:
        return `${head} ${await this.set(operator as SetOperation, demand)}`;
    }
  }

  private read(plan: Plan, columns: readonly string[]): string {
    const table = embedSql(plan, this.inputs);
    return `SELECT ${selectList(columns.map((column, at) => `c${at} AS ${column}`))} FROM ${table}`;
  }

  /** Takes in the steps beneath for as long as nothing here reads what they define, so that the SQL nests less. */
  private async compute(top: Compute, { columns, ordered }: Demand): Promise<string> {
    const { mode } = top;
    const definitions: Definition[] = [];
    const read = new Set<string>();
    const inner = { ordered: mode === "rowIndex" || (ordered && mode !== "window") };
    let input: Operator = top;
    while (
      input.kind === "compute" &&
      input.mode === mode &&
      !input.definitions.some(({ column }) => read.has(column))
    ) {
      const wanted = input.definitions.filter(({ column }) => mode === "unnest" || columns.includes(column));
      definitions.push(...wanted);
      for (const column of wanted.flatMap(({ sql }) => columnsIn(sql))) read.add(column);
      input = working(input.input, {
        ...inner,
        columns: [...columns.filter((c) => !defined(definitions).includes(c)), ...read],
      });
      if (mode === "unnest") break;
    }
    return `SELECT ${await this.list(columns, definitions)} FROM ${await this.table(input, { ...inner, columns: [...columns, ...read] })}`;
  }

  private async aggregate({ input, keys, sets, definitions }: Aggregate, { columns }: Demand): Promise<string> {
    const wanted = definitions.filter(({ column }) => columns.includes(column));
    if (keys.length === 0 && wanted.length === 0 && !sets) return `SELECT ${selectList([])}`;
    const table = await this.table(
      input,
      { columns: keys, ordered: false },
      wanted.map(({ sql }) => sql),
    );
    // Spark gives no grand total for no rows.
    const grouping = sets
      ? ` GROUP BY GROUPING SETS (${sets.map((set) => `(${set.join(", ")})`).join(", ")}) HAVING count(*) > 0`
      : keys.length > 0
        ? ` GROUP BY ${keys.join(", ")}`
        : "";
    return `SELECT ${await this.list(columns, wanted)} FROM ${table}${grouping}`;
  }

  private async join({ type, left, right, condition, correlated }: Join, demand: Demand): Promise<string> {
    const first = await this.table(left, demand, [condition, ...correlated]);
    const second = await this.table(right, demand, [condition]);
    return `${first} ${JOIN_KEYWORDS[type]} ${second} ON ${await this.expand(condition)}`;
  }

  private async set({ keyword, inputs, columns }: SetOperation, demand: Demand): Promise<string> {
    const isUnion = keyword === "UNION ALL";
    const positions = [...columns.keys()].filter((at) => !isUnion || demand.columns.includes(columns[at]!));
    const branches: string[] = [];
    for (const input of inputs) {
      const table = await this.table(input.operator, {
        columns: positions.map((at) => input.columns[at]!),
        ordered: isUnion && demand.ordered,
      });
      branches.push(
        `SELECT ${selectList(positions.map((at) => `${input.columns[at]} AS ${columns[at]}`))} FROM ${table}`,
      );
    }
    return `(${balanced(branches, keyword)})`;
  }
}

/** DuckDB limits the depth of a query, and reads a flat chain of unions as a deep one. */
function balanced(branches: readonly string[], keyword: string): string {
  if (branches.length === 1) return branches[0]!;
  const half = Math.ceil(branches.length / 2);
  return `(${balanced(branches.slice(0, half), keyword)}) ${keyword} (${balanced(branches.slice(half), keyword)})`;
}
