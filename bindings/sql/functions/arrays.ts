// Arrays. DuckDB's own set functions lose order and nulls, so these are built from its lambdas.
import type { DataType, ListType } from "../../frame/data-type.js";
import { argument, coerce, commonType, literalFlag, orderable, unify } from "./coercion.js";
import {
  type Body,
  type Definitions,
  MANY,
  anyNullable,
  callName,
  compute,
  intervalScalar,
  named,
  refuseIntervals,
  scalar,
} from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { differingTypes, typeMismatch, unsupported, wrongType } from "./errors.js";
import { constant } from "./literal.js";
import { extremeItem } from "./predicates.js";
import { as, each, joinWith, keep, orderKey, raise, structFrom, unlessNull, when } from "./sql-text.js";
import { reverseText } from "./strings.js";
import { sessionZone } from "./time-zone.js";
import {
  BINARY,
  BOOLEAN,
  INT,
  LONG,
  STRING,
  TIMESTAMP,
  VOID,
  hasNulls,
  isDatetime,
  isIntegral,
  isNested,
  isText,
  listOf,
  structOf,
} from "./types.js";

export type TypedList = Typed & { readonly type: ListType };

export function asList(input: Typed, context: FunctionContext): TypedList {
  if (input.type.kind !== "list") throw wrongType(context, "an ARRAY", input);
  return input as TypedList;
}

/** Items meet in a common type, but a string does not become anything else here. */
function itemType(a: DataType, b: DataType, inputs: readonly Typed[], context: FunctionContext): DataType {
  const mixed = isText(a) !== isText(b) && a.kind !== "null" && b.kind !== "null";
  const type = mixed ? undefined : commonType([a, b]);
  if (!type) throw differingTypes(context, "ARRAY_FUNCTION_DIFF_TYPES", inputs);
  return type;
}

function withItem(input: Typed, item: Typed, context: FunctionContext): [TypedList, Typed] {
  const list = asList(input, context);
  const element = itemType(list.type.element, item.type, [list, item], context);
  return [coerce(list, { ...list.type, element }, context) as TypedList, coerce(item, element, context)];
}

function bothLists(args: readonly Typed[], context: FunctionContext): [TypedList, TypedList] {
  const [a, b] = args.map((arg) => asList(arg, context)) as [TypedList, TypedList];
  const element = itemType(a.type.element, b.type.element, args, context);
  return [a, b].map((list) => orderable(coerce(list, { ...list.type, element }, context), context)) as [
    TypedList,
    TypedList,
  ];
}

function distinct(context: FunctionContext, list: string): string {
  return keep(context, list, (item, at) => `list_position(${list}, ${item}) = ${at}`);
}

/** The distinct items of `a` that are, or are not, in `b`. Null is an item like any other. */
function sifted(test: "IS NULL" | "IS NOT NULL"): Body {
  return ([a, b], context) =>
    unlessNull(
      [b],
      keep(context, distinct(context, a), (item) => `list_position(${b}, ${item}) ${test}`),
    );
}

function setOperation(body: Body, containsNull: (a: boolean, b: boolean) => boolean): ScalarFunction {
  return scalar(2, (args, context) => {
    const [a, b] = bothLists(args, context);
    return compute(context, [a, b], listOf(a.type.element, containsNull(hasNulls(a.type), hasNulls(b.type))), body);
  });
}

function hasNullItem(list: string): string {
  return `list_count(${list}) < len(${list})`;
}

export function sorted(
  context: FunctionContext,
  list: string,
  element: DataType,
  descending: boolean,
  nullsFirst: boolean,
): string {
  const order = `'${descending ? "DESC" : "ASC"}', 'NULLS ${nullsFirst ? "FIRST" : "LAST"}'`;
  if (!isNested(element)) return `list_sort(${list}, ${order})`;
  return `list_select(${list}, list_grade_up(${each(context, list, (item) => orderKey(context, item, element))}, ${order}))`;
}

function extreme(end: "min" | "max"): ScalarFunction {
  return scalar(1, ([x], context) => {
    const { element } = asList(orderable(x, context), context).type;
    return { ...compute(context, [x], element, ([list]) => extremeItem(context, list, element, end)), nullable: true };
  });
}

function extended(body: Body): ScalarFunction {
  return scalar(2, ([x, item], context) => {
    const inputs = withItem(x, item, context);
    return { ...compute(context, inputs, listOf(inputs[1].type, true), body), nullable: x.nullable };
  });
}

const slice: Body = ([list, start, length]) => {
  const first = when(`${start} < 0`, `len(${list}) + ${start} + 1`, as(start, LONG));
  return unlessNull(
    [list, start, length],
    when(
      `${start} = 0`,
      raise("INVALID_PARAMETER_VALUE.START", "slice: the start cannot be 0; the first item is 1."),
      `${length} < 0`,
      raise("INVALID_PARAMETER_VALUE.LENGTH", "slice: wanted a length of at least 0, found {}.", length),
      `${first} < 1 OR ${length} = 0`,
      "[]",
      `${list}[${first}:${first} + ${length} - 1]`,
    ),
  );
};

function concat(args: readonly Typed[], context: FunctionContext): Result {
  const lists = args.some((arg) => arg.type.kind === "list");
  const scalarType = args.length > 0 && args.every((arg) => arg.type.kind === "binary") ? BINARY : STRING;
  const inputs = lists ? unify(args, context) : args.map((arg) => argument(arg, scalarType, context));
  // A pattern or a format that is joined from literals is still a literal.
  const texts = inputs.map((input) => input.constant?.value);
  if (texts.every((text) => typeof text === "string")) return { ...constant(STRING, texts.join("")), name: undefined };
  return compute(context, inputs, inputs[0]!.type, (values) => values.join(" || "));
}

const badStep = (step: string): string =>
  raise("ILLEGAL_SEQUENCE_BOUNDARIES", "sequence: the step {} does not lead from the start to the stop.", step);

function integerSequence(args: readonly Typed[], context: FunctionContext): Result {
  const inputs = unify(refuseIntervals(args, context), context);
  if (!isIntegral(inputs[0]!.type))
    throw typeMismatch(context, "SEQUENCE_WRONG_INPUT_TYPES", "integers, dates or timestamps", `"${args[0]!.name}"`);
  return compute(
    context,
    inputs,
    listOf(inputs[0]!.type, false),
    ([start, stop, step = when(`${start} <= ${stop}`, "1", "-1")]) =>
      unlessNull(
        [start, stop, step],
        when(
          `${start} = ${stop}`,
          `[${start}]`,
          `${step} <> 0 AND (${step} > 0) = (${start} < ${stop})`,
          `generate_series(${start}, ${stop}, ${step})`,
          badStep(step),
        ),
      ),
  );
}

/** Each item is the start plus a multiple of the step, so a monthly sequence keeps to the 31st where it can. */
function timeSequence(args: readonly Typed[], context: FunctionContext): Result {
  const bounds = unify(args.slice(0, 2), context);
  const { type } = bounds[0]!;
  const stride = args[2];
  if (stride && !stride.interval)
    throw typeMismatch(context, "SEQUENCE_WRONG_INPUT_TYPES", "an INTERVAL as the step", `"${stride.name}"`);
  if (type.kind === "timestamp" && sessionZone(context) !== 0)
    throw unsupported(context, "a sequence of timestamps outside UTC");
  return compute(
    context,
    [...bounds, ...args.slice(2)],
    listOf(type, false),
    ([from, to, step = `to_days(${when(`${from} <= ${to}`, "1", "-1")})`]) => {
      const [start, stop] = [as(from, TIMESTAMP), as(to, TIMESTAMP)];
      const span = `(epoch_us(${stop}) - epoch_us(${start}))`;
      // DuckDB counts a month as 30 days, so a tenth more than this estimate is enough.
      const steps = `generate_series(0, ${span} // epoch_us(${step}) * 11 // 10 + 1)`;
      const items = keep(
        context,
        each(context, steps, (n) => `${start} + ${step} * ${n}`),
        (time) => `${time} BETWEEN least(${start}, ${stop}) AND greatest(${start}, ${stop})`,
      );
      return unlessNull(
        [from, to, step],
        when(`${span} = 0`, `[${start}]`, `sign(${span}) = sign(epoch_us(${step}))`, items, badStep(step)),
      );
    },
  );
}

export const arrayFunctions: Definitions = {
  array: scalar([0, MANY], (args, context) => {
    const items = unify(args, context);
    const type = listOf(items[0]?.type ?? VOID, anyNullable(items));
    return { sql: as(`[${items.map((item) => item.sql).join(", ")}]`, type), type, nullable: false, items };
  }),
  ...named(
    "size cardinality",
    scalar(1, ([x], context) => {
      const isMap = x.type.kind === "map";
      return compute(
        context,
        [isMap ? x : asList(x, context)],
        INT,
        ([value]) => `${isMap ? "cardinality" : "len"}(${value})`,
      );
    }),
  ),
  array_size: scalar(1, ([x], context) => compute(context, [asList(x, context)], INT, ([list]) => `len(${list})`)),
  concat: scalar([0, MANY], concat),
  reverse: scalar(1, ([x], context) =>
    x.type.kind === "list"
      ? compute(context, [x], x.type, ([list]) => `${list}[:-:-1]`)
      : compute(context, [argument(x, STRING, context)], STRING, ([text]) => reverseText(text)),
  ),
  array_contains: scalar(2, ([x, item], context) => {
    if (item.type.kind === "null") throw typeMismatch(context, "NULL_TYPE", "a value with a type", "NULL");
    const inputs = withItem(x, item, context);
    const nulls = hasNulls(inputs[0].type);
    const result = compute(context, inputs, BOOLEAN, ([list, value]) =>
      nulls
        ? `list_contains(${list}, ${value}) OR ${when(hasNullItem(list), "NULL", "false")}`
        : `list_contains(${list}, ${value})`,
    );
    return { ...result, nullable: result.nullable || nulls };
  }),
  array_position: scalar(2, ([x, item], context) =>
    compute(context, withItem(x, item, context), LONG, ([list, value]) =>
      unlessNull([list, value], `coalesce(list_position(${list}, ${value}), 0)`),
    ),
  ),
  array_remove: scalar(2, ([x, item], context) => {
    const inputs = withItem(x, item, context);
    return compute(context, inputs, inputs[0].type, ([list, value]) =>
      unlessNull(
        [value],
        keep(context, list, (other) => `${other} IS DISTINCT FROM ${value}`),
      ),
    );
  }),
  array_append: extended(([list, item]) => `${list} || [${item}]`),
  array_prepend: extended(([list, item]) => `[${item}] || ${list}`),
  array_compact: scalar(1, ([x], context) =>
    compute(context, [x], listOf(asList(x, context).type.element, false), ([list]) =>
      keep(context, list, (item) => `${item} IS NOT NULL`),
    ),
  ),
  array_distinct: scalar(1, ([x], context) =>
    compute(context, [orderable(x, context)], asList(x, context).type, ([list]) => distinct(context, list)),
  ),
  array_union: setOperation(
    ([a, b], context) => distinct(context, `(${a} || ${b})`),
    (a, b) => a || b,
  ),
  array_intersect: setOperation(sifted("IS NOT NULL"), (a, b) => a && b),
  array_except: setOperation(sifted("IS NULL"), (a) => a),
  arrays_overlap: scalar(2, (args, context) => {
    const lists = bothLists(args, context);
    const result = compute(context, lists, BOOLEAN, ([a, b]) => {
      const unknown = `len(${a}) > 0 AND len(${b}) > 0 AND (${hasNullItem(a)} OR ${hasNullItem(b)})`;
      return `list_has_any(${a}, ${b}) OR ${when(unknown, "NULL", "false")}`;
    });
    return { ...result, nullable: result.nullable || lists.some((list) => hasNulls(list.type)) };
  }),
  array_min: extreme("min"),
  array_max: extreme("max"),
  sort_array: scalar([1, 2], ([x, flag = constant(BOOLEAN, true)], context) => {
    const { type } = asList(orderable(x, context), context);
    const ascending = literalFlag(flag, "the order", context)!;
    const result = compute(context, [x], type, ([list]) => sorted(context, list, type.element, !ascending, ascending));
    return { ...result, name: callName(context.name, [x, flag]) };
  }),
  slice: scalar(3, ([x, start, length], context) =>
    compute(
      context,
      [x, argument(start, INT, context), argument(length, INT, context)],
      asList(x, context).type,
      slice,
    ),
  ),
  array_join: scalar([2, 3], ([x, ...texts], context) => {
    const inputs = [
      argument(x, listOf(STRING, true), context),
      ...texts.map((text) => argument(text, STRING, context)),
    ];
    return compute(context, inputs, STRING, ([list, separator, filler]) => {
      if (texts.length === 1) return joinWith(context, list, separator);
      return unlessNull(
        [filler],
        joinWith(
          context,
          each(context, list, (item) => `coalesce(${item}, ${filler})`),
          separator,
        ),
      );
    });
  }),
  array_repeat: scalar(2, ([item, times], context) => {
    const count = argument(times, INT, context);
    const result = compute(
      context,
      [item, count],
      listOf(item.type, item.nullable),
      ([value, n]) => `repeat([${value}], ${when(`${n} < 0`, "0", n)})`,
    );
    return { ...result, nullable: count.nullable };
  }),
  flatten: scalar(1, ([x], context) => {
    const { type } = asList(x, context);
    if (type.element.kind !== "list") throw wrongType(context, "an ARRAY of arrays", x);
    const result = compute(context, [x], type.element, ([lists]) =>
      when(`NOT ${hasNullItem(lists)}`, `flatten(${lists})`),
    );
    return { ...result, nullable: x.nullable || hasNulls(type) };
  }),
  arrays_zip: scalar([1, MANY], (args, context) => {
    const row = structOf(
      args.map((arg, at) => ({ name: arg.fieldName ?? String(at), type: asList(arg, context).type.element })),
    );
    return compute(context, args, listOf(row, false), (lists) => {
      const positions = `generate_series(1, greatest(${lists.map((list) => `len(${list})`).join(", ")}))`;
      return unlessNull(
        lists,
        each(context, positions, (at) =>
          structFrom(
            lists.map((list) => `${list}[${at}]`),
            row,
          ),
        ),
      );
    });
  }),
  sequence: intervalScalar([2, 3], (args, context) =>
    (isDatetime(args[0].type) ? timeSequence : integerSequence)(args, context),
  ),
};
