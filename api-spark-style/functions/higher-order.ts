// Functions that apply a function of columns to the items of an array or the entries of a map.
import { type Column, type ColumnOrName } from "../sql/column.js";
import { invoke, lambda } from "./invoke.js";

/**
 * Maps each item. `f` may also take its index from 0.
 * @example functions.transform("a", (x, i) => x.plus(i))
 */
export function transform(col: ColumnOrName, f: (item: Column, index: Column) => Column): Column {
  return invoke("transform", col, lambda(f, "transform"));
}

/**
 * Keeps the items for which `f` is true. `f` may also take the index from 0.
 * @example functions.filter("a", (x) => x.gt(1))
 */
export function filter(col: ColumnOrName, f: (item: Column, index: Column) => Column): Column {
  return invoke("filter", col, lambda(f, "filter"));
}

/**
 * Whether `f` is true of some item.
 * @example functions.exists("a", (x) => x.gt(2))
 */
export function exists(col: ColumnOrName, f: (item: Column) => Column): Column {
  return invoke("exists", col, lambda(f, "exists"));
}

/**
 * Whether `f` is true of every item.
 * @example functions.forall("a", (x) => x.gt(0))
 */
export function forall(col: ColumnOrName, f: (item: Column) => Column): Column {
  return invoke("forall", col, lambda(f, "forall"));
}

/**
 * Folds the items into a state of the type of `initial`, then applies `finish` if it is given.
 * @example functions.aggregate("a", functions.lit(0), (sum, x) => sum.plus(x))
 */
export function aggregate(
  col: ColumnOrName,
  initial: ColumnOrName,
  merge: (state: Column, item: Column) => Column,
  finish?: (state: Column) => Column,
): Column {
  return invoke("aggregate", col, initial, lambda(merge, "aggregate"), finish && lambda(finish, "aggregate"));
}

/**
 * The same as `aggregate`.
 * @example functions.reduce("a", functions.lit(1), (p, x) => p.multiply(x), (p) => p.negate())
 */
export function reduce(
  col: ColumnOrName,
  initial: ColumnOrName,
  merge: (state: Column, item: Column) => Column,
  finish?: (state: Column) => Column,
): Column {
  return invoke("reduce", col, initial, lambda(merge, "reduce"), finish && lambda(finish, "reduce"));
}

/**
 * Sorts an array: by default ascending with nulls last, else by a comparator that gives an int.
 * @example functions.array_sort(functions.array("id", functions.lit(2)), (a, b) => b.minus(a))
 */
export function array_sort(col: ColumnOrName, comparator?: (a: Column, b: Column) => Column): Column {
  return invoke("array_sort", col, comparator && lambda(comparator, "array_sort"));
}

/**
 * Combines two arrays item by item; the shorter is filled with nulls.
 * @example functions.zip_with("a", functions.array("id"), (x, y) => x.plus(y))
 */
export function zip_with(a: ColumnOrName, b: ColumnOrName, f: (a: Column, b: Column) => Column): Column {
  return invoke("zip_with", a, b, lambda(f, "zip_with"));
}

/**
 * Keeps the entries for which `f` is true.
 * @example functions.map_filter("m", (k, v) => v.gt(1))
 */
export function map_filter(col: ColumnOrName, f: (key: Column, value: Column) => Column): Column {
  return invoke("map_filter", col, lambda(f, "map_filter"));
}

/**
 * Gives each entry a new key.
 * @example functions.transform_keys("m", (k, v) => functions.upper(k))
 */
export function transform_keys(col: ColumnOrName, f: (key: Column, value: Column) => Column): Column {
  return invoke("transform_keys", col, lambda(f, "transform_keys"));
}

/**
 * Gives each entry a new value.
 * @example functions.transform_values("m", (k, v) => v.plus(1))
 */
export function transform_values(col: ColumnOrName, f: (key: Column, value: Column) => Column): Column {
  return invoke("transform_values", col, lambda(f, "transform_values"));
}

/**
 * Combines two maps key by key; a missing value is null.
 * @example functions.map_zip_with("m", "m", (k, x, y) => x.plus(y))
 */
export function map_zip_with(
  a: ColumnOrName,
  b: ColumnOrName,
  f: (key: Column, a: Column, b: Column) => Column,
): Column {
  return invoke("map_zip_with", a, b, lambda(f, "map_zip_with"));
}
