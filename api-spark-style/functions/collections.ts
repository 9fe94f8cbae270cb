// Arrays, maps and structs.
import { type Column, type ColumnOrLiteral, type ColumnOrName, spread } from "../sql/column.js";
import { type ColumnOrNumber, constant, invoke, invokeAll } from "./invoke.js";

/**
 * An array of the columns' values.
 * @example functions.array("i", "id")
 */
export function array(...cols: readonly (ColumnOrName | readonly ColumnOrName[])[]): Column {
  return invokeAll("array", spread<ColumnOrName>(cols));
}

/**
 * A struct with a field for each column.
 * @example functions.struct("id", "s")
 */
export function struct(...cols: readonly (ColumnOrName | readonly ColumnOrName[])[]): Column {
  return invokeAll("struct", spread<ColumnOrName>(cols));
}

/**
 * A struct from names, given with `lit`, and values in turn.
 * @example functions.named_struct(functions.lit("key"), "id")
 */
export function named_struct(...namesAndValues: readonly ColumnOrName[]): Column {
  return invokeAll("named_struct", namesAndValues);
}

/**
 * A map from keys and values in turn.
 * @example functions.create_map("id", "s")
 */
export function create_map(...keysAndValues: readonly (ColumnOrName | readonly ColumnOrName[])[]): Column {
  return invokeAll("map", spread<ColumnOrName>(keysAndValues));
}

/**
 * The number of items in an array or a map.
 * @example functions.size("a")
 */
export function size(col: ColumnOrName): Column {
  return invoke("size", col);
}

/**
 * The same as `size`.
 * @example functions.cardinality("m")
 */
export function cardinality(col: ColumnOrName): Column {
  return invoke("cardinality", col);
}

/**
 * The number of items in an array.
 * @example functions.array_size("a")
 */
export function array_size(col: ColumnOrName): Column {
  return invoke("array_size", col);
}

/**
 * An array's item, counted from 0; null outside the array.
 * @example functions.get("a", 1)
 */
export function get(col: ColumnOrName, index: ColumnOrNumber): Column {
  return invoke("get", col, index);
}

/**
 * A map's value, or an array's item counted from 1 (from the end if negative).
 * @example functions.element_at("m", "a")
 */
export function element_at(col: ColumnOrName, key: ColumnOrLiteral): Column {
  return invoke("element_at", col, constant(key));
}

/**
 * As `element_at`, but null outside the array.
 * @example functions.try_element_at("a", functions.lit(-1))
 */
export function try_element_at(col: ColumnOrName, key: ColumnOrNumber): Column {
  return invoke("try_element_at", col, key);
}

/**
 * `length` items from `start`, counted from 1 (from the end if negative).
 * @example functions.slice("a", 2, 2)
 */
export function slice(col: ColumnOrName, start: ColumnOrNumber, length: ColumnOrNumber): Column {
  return invoke("slice", col, start, length);
}

/**
 * Whether the array has a value; null if it has not but holds a null.
 * @example functions.array_contains("a", 1)
 */
export function array_contains(col: ColumnOrName, value: ColumnOrLiteral): Column {
  return invoke("array_contains", col, constant(value));
}

/**
 * The position from 1 of the first such value; 0 if there is none.
 * @example functions.array_position("a", 1)
 */
export function array_position(col: ColumnOrName, value: ColumnOrLiteral): Column {
  return invoke("array_position", col, constant(value));
}

/**
 * The array without a value.
 * @example functions.array_remove("a", 1)
 */
export function array_remove(col: ColumnOrName, value: ColumnOrLiteral): Column {
  return invoke("array_remove", col, constant(value));
}

/**
 * The array with a value at its end.
 * @example functions.array_append("a", 9)
 */
export function array_append(col: ColumnOrName, value: ColumnOrLiteral): Column {
  return invoke("array_append", col, constant(value));
}

/**
 * The array with a value at its start.
 * @example functions.array_prepend("a", 9)
 */
export function array_prepend(col: ColumnOrName, value: ColumnOrLiteral): Column {
  return invoke("array_prepend", col, constant(value));
}

/**
 * The array without nulls.
 * @example functions.array_compact("a")
 */
export function array_compact(col: ColumnOrName): Column {
  return invoke("array_compact", col);
}

/**
 * The array without repeats, in its order.
 * @example functions.array_distinct("a")
 */
export function array_distinct(col: ColumnOrName): Column {
  return invoke("array_distinct", col);
}

/**
 * The distinct items of either array.
 * @example functions.array_union("a", functions.array("id"))
 */
export function array_union(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("array_union", a, b);
}

/**
 * The distinct items of both arrays.
 * @example functions.array_intersect("a", functions.array("id"))
 */
export function array_intersect(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("array_intersect", a, b);
}

/**
 * The distinct items of `a` that are not in `b`.
 * @example functions.array_except("a", functions.array("id"))
 */
export function array_except(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("array_except", a, b);
}

/**
 * Whether two arrays share an item.
 * @example functions.arrays_overlap("a", functions.array("id"))
 */
export function arrays_overlap(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("arrays_overlap", a, b);
}

/**
 * An array of structs, the n-th of which has the n-th item of each array.
 * @example functions.arrays_zip("a", functions.array("id"))
 */
export function arrays_zip(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("arrays_zip", cols);
}

/**
 * The smallest item.
 * @example functions.array_min("a")
 */
export function array_min(col: ColumnOrName): Column {
  return invoke("array_min", col);
}

/**
 * The largest item.
 * @example functions.array_max("a")
 */
export function array_max(col: ColumnOrName): Column {
  return invoke("array_max", col);
}

/**
 * Joins strings, passing over nulls unless `nullText` stands in for them.
 * @example functions.array_join(functions.split("s", " "), "+")
 */
export function array_join(col: ColumnOrName, separator: Column | string, nullText?: Column | string): Column {
  return invoke("array_join", col, constant(separator), constant(nullText));
}

/**
 * An array that holds a value several times.
 * @example functions.array_repeat("s", 2)
 */
export function array_repeat(col: ColumnOrName, count: ColumnOrNumber): Column {
  return invoke("array_repeat", col, count);
}

/**
 * Sorts an array: by default ascending with nulls first, else descending with nulls last.
 * @example functions.sort_array("a", false)
 */
export function sort_array(col: ColumnOrName, ascending?: boolean): Column {
  return invoke("sort_array", col, constant(ascending));
}

/**
 * One array from an array of arrays.
 * @example functions.flatten(functions.array("a", "a"))
 */
export function flatten(col: ColumnOrName): Column {
  return invoke("flatten", col);
}

/**
 * The integers or dates from `start` to `stop`, by default in steps of 1 or -1.
 * @example functions.sequence("id", "i")
 */
export function sequence(start: ColumnOrNumber, stop: ColumnOrNumber, step?: ColumnOrNumber): Column {
  return invoke("sequence", start, stop, step);
}

/**
 * A map's keys.
 * @example functions.map_keys("m")
 */
export function map_keys(col: ColumnOrName): Column {
  return invoke("map_keys", col);
}

/**
 * A map's values.
 * @example functions.map_values("m")
 */
export function map_values(col: ColumnOrName): Column {
  return invoke("map_values", col);
}

/**
 * A map as an array of structs of `key` and `value`.
 * @example functions.map_entries("m")
 */
export function map_entries(col: ColumnOrName): Column {
  return invoke("map_entries", col);
}

/**
 * Whether a map has a key.
 * @example functions.map_contains_key("m", "a")
 */
export function map_contains_key(col: ColumnOrName, key: ColumnOrLiteral): Column {
  return invoke("map_contains_key", col, constant(key));
}

/**
 * A map from an array of keys and one of values.
 * @example functions.map_from_arrays(functions.array("id"), functions.array("s"))
 */
export function map_from_arrays(keys: ColumnOrName, values: ColumnOrName): Column {
  return invoke("map_from_arrays", keys, values);
}

/**
 * A map from an array of structs of two fields.
 * @example functions.map_from_entries(functions.map_entries("m"))
 */
export function map_from_entries(col: ColumnOrName): Column {
  return invoke("map_from_entries", col);
}

/**
 * The entries of several maps. A key that comes twice is an error.
 * @example functions.map_concat("m", functions.create_map(functions.lit("z"), "id"))
 */
export function map_concat(...cols: readonly (ColumnOrName | readonly ColumnOrName[])[]): Column {
  return invokeAll("map_concat", spread<ColumnOrName>(cols));
}

/**
 * Splits text into a map, by default at `,` and `:`. Give other patterns with `lit`.
 * @example functions.str_to_map(functions.lit("a:1,b:2"))
 */
export function str_to_map(col: ColumnOrName, pairDelimiter?: ColumnOrName, keyDelimiter?: ColumnOrName): Column {
  return invoke("str_to_map", col, pairDelimiter, keyDelimiter);
}

/**
 * A row for each item of an array or entry of a map.
 * @example functions.explode("a")
 */
export function explode(col: ColumnOrName): Column {
  return invoke("explode", col);
}

/**
 * As `explode`, with a row of nulls for what is null or empty.
 * @example functions.explode_outer("m")
 */
export function explode_outer(col: ColumnOrName): Column {
  return invoke("explode_outer", col);
}

/**
 * As `explode`, with the position from 0.
 * @example functions.posexplode("a")
 */
export function posexplode(col: ColumnOrName): Column {
  return invoke("posexplode", col);
}

/**
 * As `explode_outer`, with the position from 0.
 * @example functions.posexplode_outer("a")
 */
export function posexplode_outer(col: ColumnOrName): Column {
  return invoke("posexplode_outer", col);
}

/**
 * A row for each struct of an array, with a column for each field.
 * @example functions.inline(functions.map_entries("m"))
 */
export function inline(col: ColumnOrName): Column {
  return invoke("inline", col);
}

/**
 * As `inline`, with a row of nulls for what is null or empty.
 * @example functions.inline_outer(functions.map_entries("m"))
 */
export function inline_outer(col: ColumnOrName): Column {
  return invoke("inline_outer", col);
}

/**
 * Lays out the values, after the first, in as many rows as the first says.
 * @example functions.stack(functions.lit(2), "id", "i")
 */
export function stack(...countAndValues: readonly ColumnOrName[]): Column {
  return invokeAll("stack", countAndValues);
}
