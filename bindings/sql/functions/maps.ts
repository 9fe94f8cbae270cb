// Maps and structs.
import type { DataType, MapType } from "../../frame/data-type.js";
import { coerce, commonType, literalValue, orderable, unify } from "./coercion.js";
import { type Definitions, MANY, anyNullable, compute, scalar } from "./define.js";
import type { FunctionContext, Result, Typed } from "./definition.js";
import { differingTypes, invalid, typeMismatch, wrongType } from "./errors.js";
import { as, bind, each, fieldAt, raise, structFrom, when } from "./sql-text.js";
import { BOOLEAN, VOID, hasNulls, isText, listOf, mapOf, structOf } from "./types.js";
import { asList } from "./arrays.js";

export type TypedMap = Typed & { readonly type: MapType };

export function asMap(input: Typed, context: FunctionContext): TypedMap {
  if (input.type.kind !== "map") throw wrongType(context, "a MAP", input);
  return input as TypedMap;
}

/** A map from a list of structs of key and value. A key that is null or comes twice is an error. */
export function mapFromEntries(context: FunctionContext, list: string): string {
  return bind(context, list, (entries) =>
    bind(
      context,
      each(context, entries, (entry) => fieldAt(entry, 0)),
      (keys) =>
        when(
          `list_count(${keys}) < len(${keys})`,
          raise("NULL_MAP_KEY", "A map's key cannot be null."),
          `list_unique(${keys}) < len(${keys})`,
          raise("DUPLICATED_MAP_KEY", "A map cannot have a key twice, but the keys are {}.", keys),
          `map_from_entries(${entries})`,
        ),
    ),
  );
}

/** The map and the key, cast so that the key can be looked up. */
export function withKey(map: TypedMap, key: Typed, context: FunctionContext): [TypedMap, Typed] {
  const type = commonType([map.type.key, key.type]);
  if (!type) throw differingTypes(context, "MAP_FUNCTION_DIFF_TYPES", [map, key]);
  return [coerce(map, { ...map.type, key: type }, context) as TypedMap, coerce(key, type, context)];
}

function pairs(args: readonly Typed[], context: FunctionContext): [Typed[], Typed[]] {
  if (args.length % 2 === 1)
    throw invalid(context, "WRONG_NUM_ARGS.WITHOUT_SUGGESTION", "arguments in pairs", `${args.length}`);
  return [args.filter((_, at) => at % 2 === 0), args.filter((_, at) => at % 2 === 1)];
}

function createMap(args: readonly Typed[], context: FunctionContext): Result {
  const [keys, values] = pairs(args, context).map((side) => unify(side, context)) as [Typed[], Typed[]];
  const type = mapOf(keys[0] ? orderable(keys[0], context).type : VOID, values[0]?.type ?? VOID, anyNullable(values));
  const entries = `[${keys.map((key, at) => `row(${key.sql}, ${values[at]!.sql})`).join(", ")}]`;
  const known = new Set(keys.flatMap((key) => key.constant?.value ?? []).map(String));
  const sql =
    keys.length === 0
      ? "map()"
      : known.size === keys.length
        ? `map_from_entries(${entries})`
        : mapFromEntries(context, entries);
  return { sql: as(sql, type), type, nullable: false };
}

function createStruct(names: readonly string[], values: readonly Typed[]): Result {
  const type = structOf(
    values.map(({ type, nullable, metadata }, at) => ({
      name: names[at]!,
      type,
      nullable,
      ...(metadata && { metadata }),
    })),
  );
  return {
    sql: structFrom(values.length > 0 ? values.map((value) => value.sql) : ["true"], type),
    type,
    nullable: false,
  };
}

function entryType({ key, value, valueContainsNull }: MapType): DataType {
  return structOf([
    { name: "key", type: key, nullable: false },
    { name: "value", type: value, nullable: valueContainsNull },
  ]);
}

export const mapFunctions: Definitions = {
  struct: scalar([0, MANY], (args) =>
    createStruct(
      args.map((arg, at) => arg.fieldName ?? `col${at + 1}`),
      args,
    ),
  ),
  named_struct: scalar([0, MANY], (args, context) => {
    const [labels, values] = pairs(args, context);
    const names = labels.map((label) => {
      if (isText(label.type) && label.constant?.value != null) return literalValue(label, "a name", context)!;
      throw typeMismatch(
        context,
        "CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING",
        "a string literal as a field's name",
        `"${label.name}"`,
      );
    });
    return createStruct(names, values);
  }),
  map: scalar([0, MANY], createMap),
  map_from_arrays: scalar(2, (args, context) => {
    const [keys, values] = [asList(args[0], context), asList(args[1], context)];
    const type = mapOf(keys.type.element, values.type.element, hasNulls(values.type));
    return compute(context, [keys, values], type, ([a, b]) => {
      const uneven = raise("INVALID_PARAMETER_VALUE", "map_from_arrays: the keys and the values differ in number.");
      return when(
        `len(${a}) = len(${b})`,
        mapFromEntries(context, `list_zip(${a}, ${b})`),
        `len(${a}) <> len(${b})`,
        uneven,
      );
    });
  }),
  map_from_entries: scalar(1, ([input], context) => {
    const list = asList(input, context);
    const entry = list.type.element;
    if (entry.kind !== "struct" || entry.fields.length !== 2)
      throw wrongType(context, "an ARRAY of structs of two fields", input);
    const type = mapOf(entry.fields[0]!.type, entry.fields[1]!.type, entry.fields[1]!.nullable ?? true);
    const result = compute(context, [list], type, ([entries]) =>
      when(`list_count(${entries}) = len(${entries})`, mapFromEntries(context, entries)),
    );
    return { ...result, nullable: list.nullable || hasNulls(list.type) };
  }),
  map_concat: scalar([1, MANY], (args, context) => {
    const maps = unify(
      args.map((arg) => asMap(arg, context)),
      context,
    );
    return compute(context, maps, maps[0]!.type, (values) =>
      mapFromEntries(context, values.map((map) => `map_entries(${map})`).join(" || ")),
    );
  }),
  map_keys: scalar(1, ([x], context) =>
    compute(context, [x], listOf(asMap(x, context).type.key, true), ([map]) => `map_keys(${map})`),
  ),
  map_values: scalar(1, ([x], context) =>
    compute(context, [x], listOf(asMap(x, context).type.value, true), ([map]) => `map_values(${map})`),
  ),
  map_entries: scalar(1, ([x], context) =>
    compute(context, [x], listOf(entryType(asMap(x, context).type), false), ([map]) => `map_entries(${map})`),
  ),
  map_contains_key: scalar(2, ([x, key], context) => {
    if (key.type.kind === "null") throw typeMismatch(context, "NULL_TYPE", "a key with a type", "NULL");
    const result = compute(
      context,
      withKey(asMap(x, context), key, context),
      BOOLEAN,
      ([map, wanted]) => `map_contains(${map}, ${wanted})`,
    );
    return { ...result, nullable: true };
  }),
};
