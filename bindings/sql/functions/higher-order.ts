// Functions that take a lambda.
import type { DataType } from "../../frame/data-type.js";
import { sameType, sqlTypeName } from "../type-names.js";
import { type TypedList, asList, sorted } from "./arrays.js";
import { coerce, commonType, orderable } from "./coercion.js";
import { type Arguments, type Arity, type Definitions, arityOf, callName, compute, named } from "./define.js";
import type { FunctionContext, HigherOrderFunction, LambdaArgument, Result, Typed } from "./definition.js";
import { differingTypes, invalid, typeMismatch, wrongType } from "./errors.js";
import { type TypedMap, asMap, mapFromEntries } from "./maps.js";
import { condition } from "./predicates.js";
import { as, each, fieldAt, keep, raise, unlessNull, when } from "./sql-text.js";
import { BOOLEAN, INT, hasNulls, listOf, mapOf } from "./types.js";

type Parameter = Pick<Typed, "sql" | "type" | "nullable">;

/** Compiles the lambda that is the argument at `position`. It may leave out the parameters after the first `fewest`. */
type Apply = (position: number, parameters: readonly Parameter[], fewest?: number) => Typed;

/** The first `valueCount` arguments are values and the rest are lambdas. */
function higherOrder(
  arity: Arity,
  valueCount: number,
  compile: (values: Arguments<Typed>, apply: Apply, context: FunctionContext, lambdaCount: number) => Result,
): HigherOrderFunction {
  return {
    kind: "higherOrder",
    arity: arityOf(arity),
    compile(args, context) {
      const values = args.slice(0, valueCount).map((arg) => {
        if ("apply" in arg) throw invalid(context, "INVALID_LAMBDA_FUNCTION_CALL", "a value", "a lambda");
        return arg;
      });
      const shown = [...values];
      const apply: Apply = (position, parameters, fewest = parameters.length) => {
        const lambda: Typed | LambdaArgument = args[position]!;
        if (!("apply" in lambda)) {
          const variables = parameters.slice(0, fewest).map(() => ", namedlambdavariable()");
          return (shown[position] = { ...lambda, name: `lambdafunction(${lambda.name}${variables.join("")})` });
        }
        if (lambda.parameterCount < fewest || lambda.parameterCount > parameters.length) {
          const wanted = `a lambda of ${fewest} parameter${fewest > 1 ? "s" : ""}`;
          throw invalid(
            context,
            "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH",
            wanted,
            `one of ${lambda.parameterCount}`,
          );
        }
        return (shown[position] = lambda.apply(parameters.slice(0, lambda.parameterCount)));
      };
      const result = compile(values as unknown as Arguments<Typed>, apply, context, args.length - valueCount);
      return { name: callName(context.name, shown), ...result };
    },
  };
}

function itemOf({ type }: TypedList, sql: string): Parameter {
  return { sql, type: type.element, nullable: hasNulls(type) };
}

/** A lambda of an item and perhaps its index from 0: the header of DuckDB's lambda, and the compiled body. */
function overItems(list: TypedList, apply: Apply, context: FunctionContext, indexed: boolean): [string, Typed] {
  const [item, position] = [context.freshName(), context.freshName()];
  const index = { sql: as(`${position} - 1`, INT), type: INT, nullable: false };
  return [`lambda ${item}, ${position}:`, apply(1, [itemOf(list, item), ...(indexed ? [index] : [])], 1)];
}

/** `exists` is decided by a true and `forall` by a false; without one, a null makes the answer unknown. */
function quantifier(decider: boolean): HigherOrderFunction {
  return higherOrder(2, 1, ([x], apply, context) => {
    const [header, body] = overItems(asList(x, context), apply, context, false);
    const answers = { ...x, sql: `list_transform(${x.sql}, ${header} ${condition(body, context).sql})` };
    const result = compute(context, [answers], BOOLEAN, ([all]) =>
      when(`list_contains(${all}, ${decider})`, String(decider), `list_count(${all}) = len(${all})`, String(!decider)),
    );
    return { ...result, nullable: x.nullable || body.nullable };
  });
}

/** DuckDB's state has the type of the items, so each item is a struct with room for the state. */
const aggregate: HigherOrderFunction = higherOrder([3, 4], 2, ([x, zero], apply, context, lambdaCount) => {
  const list = asList(x, context);
  const [before, next, last] = [context.freshName(), context.freshName(), context.freshName()];
  const state = (sql: string): Parameter => ({ sql, type: zero.type, nullable: true });
  const merged = apply(2, [state(`${before}['state']`), itemOf(list, `${next}['item']`)]);
  if (!sameType(merged.type, zero.type))
    throw wrongType(context, `a lambda that gives ${sqlTypeName(zero.type)}, as the start does`, merged);
  const finished = lambdaCount > 1 ? apply(3, [state(last)]) : state(last);
  const result = compute(context, [list, zero], finished.type, ([items, start]) => {
    const holding = (value: string): string => `{state: ${value}, item: ${as("NULL", list.type.element)}}`;
    const steps = each(context, items, (item) => `{state: ${as("NULL", zero.type)}, item: ${item}}`);
    const folded = `list_reduce(${steps}, lambda ${before}, ${next}: ${holding(merged.sql)}, ${holding(start)})['state']`;
    return unlessNull([items], `list_transform([${folded}], lambda ${last}: ${finished.sql})[1]`);
  });
  const identity = "lambdafunction(namedlambdavariable(), namedlambdavariable())";
  const name = lambdaCount > 1 ? {} : { name: `${context.name}(${x.name}, ${zero.name}, ${merged.name}, ${identity})` };
  return { ...result, nullable: x.nullable || finished.nullable, ...name };
});

const DEFAULT_COMPARATOR: string =
  "lambdafunction((IF(((# IS NULL) AND (# IS NULL)), 0, (IF((# IS NULL), 1, (IF((# IS NULL), -1, (IF((# < #), -1, (IF((# > #), 1, 0)))))))))), #, #)".replaceAll(
    "#",
    "namedlambdavariable()",
  );

/** With a comparator, an item's rank is the count of those that come before it. Ties keep their order. */
const arraySort: HigherOrderFunction = higherOrder([1, 2], 1, ([x], apply, context, lambdaCount) => {
  const list = asList(x, context);
  if (lambdaCount === 0) {
    const result = compute(context, [orderable(x, context)], x.type, ([items]) =>
      sorted(context, items, list.type.element, false, false),
    );
    return { ...result, name: `array_sort(${x.name}, ${DEFAULT_COMPARATOR})` };
  }
  const [left, right, position] = [context.freshName(), context.freshName(), context.freshName()];
  const order = apply(1, [itemOf(list, left), itemOf(list, right)]);
  if (order.type.kind !== "int32")
    throw typeMismatch(context, "UNEXPECTED_RETURN_TYPE", "a lambda that gives INT", sqlTypeName(order.type));
  return compute(context, [x], x.type, ([items]) => {
    const before = `coalesce(${order.sql}, ${raise("COMPARATOR_RETURNS_NULL", "array_sort: the comparator gave null.")}) < 0`;
    const ranks = `list_transform(${items}, lambda ${right}, ${position}: [len(list_filter(${items}, lambda ${left}: ${before})), ${position}])`;
    return when(`len(${items}) < 2`, items, `list_select(${items}, list_grade_up(${ranks}))`);
  });
});

/** A lambda of a key and a value: the name of the entry, and the compiled body. */
function overEntries({ type }: TypedMap, apply: Apply, context: FunctionContext): [string, Typed] {
  const entry = context.freshName();
  const key = { sql: fieldAt(entry, 0), type: type.key, nullable: false };
  return [entry, apply(1, [key, { sql: fieldAt(entry, 1), type: type.value, nullable: hasNulls(type) }])];
}

const maybe = (sql: string, type: DataType): Parameter => ({ sql, type, nullable: true });

export const higherOrderFunctions: Definitions = {
  transform: higherOrder(2, 1, ([x], apply, context) => {
    const [header, body] = overItems(asList(x, context), apply, context, true);
    return compute(
      context,
      [x],
      listOf(body.type, body.nullable),
      ([list]) => `list_transform(${list}, ${header} ${body.sql})`,
    );
  }),
  filter: higherOrder(2, 1, ([x], apply, context) => {
    const [header, body] = overItems(asList(x, context), apply, context, true);
    return compute(context, [x], x.type, ([list]) => `list_filter(${list}, ${header} ${condition(body, context).sql})`);
  }),
  exists: quantifier(true),
  forall: quantifier(false),
  ...named("aggregate reduce", aggregate),
  array_sort: arraySort,
  zip_with: higherOrder(3, 2, ([a, b], apply, context) => {
    const pair = context.freshName();
    const body = apply(
      2,
      [a, b].map((list, at) => maybe(fieldAt(pair, at), asList(list, context).type.element)),
    );
    return compute(context, [a, b], listOf(body.type, body.nullable), ([x, y]) =>
      unlessNull([x, y], `list_transform(list_zip(${x}, ${y}), lambda ${pair}: ${body.sql})`),
    );
  }),
  map_filter: higherOrder(2, 1, ([x], apply, context) => {
    const [entry, body] = overEntries(asMap(x, context), apply, context);
    const test = condition(body, context).sql;
    return compute(
      context,
      [x],
      x.type,
      ([map]) => `map_from_entries(list_filter(map_entries(${map}), lambda ${entry}: ${test}))`,
    );
  }),
  transform_keys: higherOrder(2, 1, ([x], apply, context) => {
    const input = asMap(x, context);
    const [entry, body] = overEntries(input, apply, context);
    return compute(context, [x], { ...input.type, key: body.type }, ([map]) =>
      mapFromEntries(
        context,
        `list_transform(map_entries(${map}), lambda ${entry}: row(${body.sql}, ${fieldAt(entry, 1)}))`,
      ),
    );
  }),
  transform_values: higherOrder(2, 1, ([x], apply, context) => {
    const input = asMap(x, context);
    const [entry, body] = overEntries(input, apply, context);
    return compute(
      context,
      [x],
      mapOf(input.type.key, body.type, body.nullable),
      ([map]) =>
        `map_from_entries(list_transform(map_entries(${map}), lambda ${entry}: row(${fieldAt(entry, 0)}, ${body.sql})))`,
    );
  }),
  map_zip_with: higherOrder(3, 2, (values, apply, context) => {
    const given = values.map((value) => asMap(value, context));
    const key = commonType(given.map((map) => map.type.key));
    if (!key) throw differingTypes(context, "MAP_ZIP_WITH_DIFF_TYPES", given);
    const maps = given.map((map) => coerce(map, { ...map.type, key }, context));
    const triple = context.freshName();
    const sides = given.map((map, at) => maybe(fieldAt(triple, at + 1), map.type.value));
    const body = apply(2, [{ sql: fieldAt(triple, 0), type: key, nullable: false }, ...sides]);
    return compute(context, maps, mapOf(key, body.type, body.nullable), ([a, b]) => {
      const keys = `map_keys(${a}) || ${keep(context, `map_keys(${b})`, (k) => `NOT map_contains(${a}, ${k})`)}`;
      const triples = each(
        context,
        keys,
        (k) => `row(${k}, map_extract_value(${a}, ${k}), map_extract_value(${b}, ${k}))`,
      );
      return `map_from_entries(list_transform(${triples}, lambda ${triple}: row(${fieldAt(triple, 0)}, ${body.sql})))`;
    });
  }),
};
