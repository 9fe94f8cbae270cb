// Aggregates that count, add, pick and collect.
import type { DataType } from "../../frame/data-type.js";
import { argument, integral, literalFlag, numeric, orderable } from "./coercion.js";
import { decimalQuotient } from "./decimal.js";
import { type Arguments, type Arity, type Definitions, MANY, arityOf, named, refuseIntervals } from "./define.js";
import type { AggregateContext, AggregateFunction, Result, Typed } from "./definition.js";
import { wrongType } from "./errors.js";
import { as, orderKey, tryAs } from "./sql-text.js";
import { BOOLEAN, DOUBLE, LONG, STRING, decimal, isIntegral, isNested, listOf } from "./types.js";

export function aggregate(
  arity: Arity,
  compile: (args: Arguments<Typed>, context: AggregateContext) => Result,
  traits: Pick<AggregateFunction, "takes" | "ordered"> = {},
): AggregateFunction {
  return {
    kind: "aggregate",
    arity: arityOf(arity),
    compile: (args, context) => compile(refuseIntervals(args, context), context),
    ...traits,
  };
}

export function nullable(sql: string, type: DataType): Result {
  return { sql, type, nullable: true };
}

export function counted(sql: string): Result {
  return { sql, type: LONG, nullable: false };
}

export function present(...inputs: readonly Typed[]): string {
  return inputs.map((input) => `${input.sql} IS NOT NULL`).join(" AND ");
}

function sum(convert: typeof as): AggregateFunction {
  return aggregate(1, ([input], context) => {
    const { sql, type } = numeric(input, context);
    const total = context.aggregate("sum", [sql]);
    if (type.kind !== "decimal" && !isIntegral(type)) return nullable(total, DOUBLE);
    const result = type.kind === "decimal" ? decimal(type.precision + 10, type.scale) : LONG;
    return nullable(convert(total, result), result);
  });
}

export function mean(input: Typed, context: AggregateContext, filter?: string): Result {
  const { sql, type } = numeric(input, context);
  if (type.kind !== "decimal") return nullable(context.aggregate("avg", [sql], { filter }), DOUBLE);
  const result = decimal(type.precision + 4, type.scale + 4);
  const total = { sql: context.aggregate("sum", [sql], { filter }), type: decimal(type.precision + 10, type.scale) };
  const count = { sql: context.aggregate("count", [sql], { filter }), type: LONG };
  return nullable(as(decimalQuotient(context, total, count, result.scale), result), result);
}

function extreme(end: "min" | "max"): AggregateFunction {
  return aggregate(1, ([input], context) => {
    const { sql, type } = orderable(input, context);
    if (!isNested(type)) return nullable(context.aggregate(end, [sql]), type);
    return nullable(context.aggregate(`arg_${end}`, [sql, orderKey(context, sql, type)]), type);
  });
}

function extremeBy(end: "min" | "max"): AggregateFunction {
  return aggregate(2, ([value, by], context) => {
    const key = orderKey(context, orderable(by, context).sql, by.type);
    return nullable(context.aggregate(`arg_${end}_null`, [value.sql, key]), value.type);
  });
}

/** Under OVER, DuckDB's `last` is a window function, which takes IGNORE NULLS in place of FILTER. */
function pick(end: "first" | "last"): AggregateFunction {
  return aggregate(
    [1, 2],
    ([x, flag], context) => {
      const skip = literalFlag(flag, "ignoreNulls", context) === true || context.ignoreNulls;
      const shownAs = context.ignoreNulls && context.name !== "any_value" ? end : context.name;
      const name = `${shownAs}(${context.distinct ? "DISTINCT " : ""}${x.name})`;
      if (!skip) return { ...nullable(context.aggregate(end, [x.sql]), x.type), name };
      const sql =
        end === "first"
          ? context.aggregate("any_value", [x.sql])
          : context.aggregate(
              "last",
              [context.windowed ? `${x.sql} IGNORE NULLS` : x.sql],
              context.windowed ? {} : { filter: present(x) },
            );
      return { ...nullable(sql, x.type), name };
    },
    { takes: ["ignoreNulls"], ordered: true },
  );
}

function collect(shownAs: string, distinct?: true): AggregateFunction {
  return aggregate(
    1,
    ([x], context) => {
      if (distinct) orderable(x, context);
      const type = listOf(x.type, false);
      const list = context.aggregate("list", [x.sql], { filter: present(x), distinct });
      const name = `${shownAs}(${context.distinct ? "DISTINCT " : ""}${x.name})`;
      return { sql: `coalesce(${list}, ${as("[]", type)})`, type, nullable: false, name };
    },
    { ordered: true },
  );
}

function logical(name: string): AggregateFunction {
  return aggregate(1, ([x], context) =>
    nullable(context.aggregate(name, [argument(x, BOOLEAN, context).sql]), BOOLEAN),
  );
}

function bitwise(name: string): AggregateFunction {
  return aggregate(1, ([input], context) => {
    const { sql, type } = integral(input, context);
    return nullable(context.aggregate(name, [sql]), type);
  });
}

const listagg: AggregateFunction = aggregate(
  [1, 2],
  ([x, separator], context) => {
    if (x.type.kind === "binary") throw wrongType(context, "STRING", x);
    const between = separator ? `coalesce(${argument(separator, STRING, context).sql}, '')` : "''";
    const order = (part: "sql" | "name"): string =>
      context.withinGroup
        .map(
          ({ key, descending, nullsFirst }) =>
            `${key[part]} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`,
        )
        .join(", ");
    const sql = context.aggregate("string_agg", [argument(x, STRING, context).sql, between], {
      orderBy: order("sql") || undefined,
    });
    const call = `${context.name}(${context.distinct ? "DISTINCT " : ""}${x.name}, ${separator?.name ?? "NULL"})`;
    return {
      ...nullable(sql, STRING),
      name: order("name") ? `${call} WITHIN GROUP (ORDER BY ${order("name")})` : call,
    };
  },
  { takes: ["withinGroup"], ordered: true },
);

export const aggregateFunctions: Definitions = {
  count: aggregate([1, MANY], (args, context) => {
    const [first] = args;
    if (args.length > 1) {
      return counted(
        context.aggregate("count", [`row(${args.map((arg) => arg.sql).join(", ")})`], { filter: present(...args) }),
      );
    }
    return counted(context.aggregate("count", [first.constant?.value != null && !context.distinct ? "*" : first.sql]));
  }),
  count_if: aggregate(1, ([x], context) =>
    counted(context.aggregate("count", [`nullif(${argument(x, BOOLEAN, context).sql}, false)`])),
  ),
  sum: sum(as),
  try_sum: sum(tryAs),
  ...named(
    "avg mean try_avg",
    aggregate(1, ([x], context) => mean(x, context)),
  ),
  min: extreme("min"),
  max: extreme("max"),
  min_by: extremeBy("min"),
  max_by: extremeBy("max"),
  ...named("first first_value any_value", pick("first")),
  ...named("last last_value", pick("last")),
  ...named("collect_list array_agg", collect("collect_list")),
  collect_set: collect("collect_set", true),
  ...named("listagg string_agg", listagg),
  ...named("bool_and every", logical("bool_and")),
  ...named("bool_or some any", logical("bool_or")),
  bit_and: bitwise("bit_and"),
  bit_or: bitwise("bit_or"),
  bit_xor: bitwise("bit_xor"),
};
