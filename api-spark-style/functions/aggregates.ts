// Aggregates, for `agg`, `select` and `over`. They pass over nulls unless they say otherwise.
import type { FunctionCall } from "../../bindings/sql/expression.js";
import { Column, type ColumnOrName, columnExpression } from "../sql/column.js";
import { constant, invoke, invokeAll } from "./invoke.js";

/**
 * The number of rows for which a condition is true.
 * @example functions.count_if(functions.col("i").gt(0))
 */
export function count_if(col: ColumnOrName): Column {
  return invoke("count_if", col);
}

/**
 * The number of distinct values. It is exact, so it meets any `rsd`.
 * @example functions.approx_count_distinct("s")
 */
export function approx_count_distinct(col: ColumnOrName, rsd?: Column | number): Column {
  return invoke("approx_count_distinct", col, rsd);
}

/**
 * The total. Overflow of a bigint or a decimal is an error.
 * @example functions.sum("i")
 */
export function sum(col: ColumnOrName): Column {
  return invoke("sum", col);
}

/**
 * The total, or null on overflow.
 * @example functions.try_sum("i")
 */
export function try_sum(col: ColumnOrName): Column {
  return invoke("try_sum", col);
}

/**
 * The mean.
 * @example functions.avg("x")
 */
export function avg(col: ColumnOrName): Column {
  return invoke("avg", col);
}

/**
 * The same as `avg`.
 * @example functions.mean("i")
 */
export function mean(col: ColumnOrName): Column {
  return invoke("avg", col);
}

/**
 * The same as `avg`.
 * @example functions.try_avg("i")
 */
export function try_avg(col: ColumnOrName): Column {
  return invoke("try_avg", col);
}

/**
 * The smallest value.
 * @example functions.min("s")
 */
export function min(col: ColumnOrName): Column {
  return invoke("min", col);
}

/**
 * The largest value.
 * @example functions.max("d")
 */
export function max(col: ColumnOrName): Column {
  return invoke("max", col);
}

/**
 * The value in the row where `by` is smallest.
 * @example functions.min_by("s", "x")
 */
export function min_by(col: ColumnOrName, by: ColumnOrName): Column {
  return invoke("min_by", col, by);
}

/**
 * The value in the row where `by` is largest.
 * @example functions.max_by("s", "x")
 */
export function max_by(col: ColumnOrName, by: ColumnOrName): Column {
  return invoke("max_by", col, by);
}

/**
 * The first value, which may be null unless `ignoreNulls` is true.
 * @example functions.first("s")
 */
export function first(col: ColumnOrName, ignoreNulls?: boolean): Column {
  return invoke("first", col, constant(ignoreNulls));
}

/**
 * The last value, which may be null unless `ignoreNulls` is true.
 * @example functions.last("s", true)
 */
export function last(col: ColumnOrName, ignoreNulls?: boolean): Column {
  return invoke("last", col, constant(ignoreNulls));
}

/**
 * The same as `first`.
 * @example functions.first_value("i", true)
 */
export function first_value(col: ColumnOrName, ignoreNulls?: boolean): Column {
  return invoke("first_value", col, constant(ignoreNulls));
}

/**
 * The same as `last`.
 * @example functions.last_value("i")
 */
export function last_value(col: ColumnOrName, ignoreNulls?: boolean): Column {
  return invoke("last_value", col, constant(ignoreNulls));
}

/**
 * Some value, which may be null unless `ignoreNulls` is true.
 * @example functions.any_value("id")
 */
export function any_value(col: ColumnOrName, ignoreNulls?: boolean): Column {
  return invoke("any_value", col, constant(ignoreNulls));
}

/**
 * The values as an array.
 * @example functions.collect_list("i")
 */
export function collect_list(col: ColumnOrName): Column {
  return invoke("collect_list", col);
}

/**
 * The same as `collect_list`.
 * @example functions.array_agg("s")
 */
export function array_agg(col: ColumnOrName): Column {
  return invoke("array_agg", col);
}

/**
 * The distinct values as an array, in no fixed order.
 * @example functions.collect_set("i")
 */
export function collect_set(col: ColumnOrName): Column {
  return invoke("collect_set", col);
}

/**
 * The strings joined, by default with nothing between them.
 * @example functions.listagg("s", ", ")
 */
export function listagg(col: ColumnOrName, separator?: Column | string): Column {
  return invoke("listagg", col, constant(separator));
}

/**
 * The same as `listagg`.
 * @example functions.string_agg("s")
 */
export function string_agg(col: ColumnOrName, separator?: Column | string): Column {
  return invoke("string_agg", col, constant(separator));
}

/**
 * Whether every value is true.
 * @example functions.bool_and(functions.col("i").gt(0))
 */
export function bool_and(col: ColumnOrName): Column {
  return invoke("bool_and", col);
}

/**
 * The same as `bool_and`.
 * @example functions.every(functions.col("id").gt(0))
 */
export function every(col: ColumnOrName): Column {
  return invoke("every", col);
}

/**
 * Whether some value is true.
 * @example functions.bool_or(functions.col("i").gt(0))
 */
export function bool_or(col: ColumnOrName): Column {
  return invoke("bool_or", col);
}

/**
 * The same as `bool_or`.
 * @example functions.some(functions.col("i").gt(9))
 */
export function some(col: ColumnOrName): Column {
  return invoke("some", col);
}

/**
 * The bits that every value has.
 * @example functions.bit_and("i")
 */
export function bit_and(col: ColumnOrName): Column {
  return invoke("bit_and", col);
}

/**
 * The bits that some value has.
 * @example functions.bit_or("i")
 */
export function bit_or(col: ColumnOrName): Column {
  return invoke("bit_or", col);
}

/**
 * The bits that an odd number of values have.
 * @example functions.bit_xor("i")
 */
export function bit_xor(col: ColumnOrName): Column {
  return invoke("bit_xor", col);
}

/**
 * The sample standard deviation.
 * @example functions.stddev("x")
 */
export function stddev(col: ColumnOrName): Column {
  return invoke("stddev", col);
}

/**
 * The same as `stddev`.
 * @example functions.std("i")
 */
export function std(col: ColumnOrName): Column {
  return invoke("std", col);
}

/**
 * The same as `stddev`.
 * @example functions.stddev_samp("x")
 */
export function stddev_samp(col: ColumnOrName): Column {
  return invoke("stddev_samp", col);
}

/**
 * The population standard deviation.
 * @example functions.stddev_pop("x")
 */
export function stddev_pop(col: ColumnOrName): Column {
  return invoke("stddev_pop", col);
}

/**
 * The sample variance.
 * @example functions.variance("x")
 */
export function variance(col: ColumnOrName): Column {
  return invoke("variance", col);
}

/**
 * The same as `variance`.
 * @example functions.var_samp("i")
 */
export function var_samp(col: ColumnOrName): Column {
  return invoke("var_samp", col);
}

/**
 * The population variance.
 * @example functions.var_pop("x")
 */
export function var_pop(col: ColumnOrName): Column {
  return invoke("var_pop", col);
}

/**
 * The population skewness.
 * @example functions.skewness("x")
 */
export function skewness(col: ColumnOrName): Column {
  return invoke("skewness", col);
}

/**
 * The population excess kurtosis.
 * @example functions.kurtosis("x")
 */
export function kurtosis(col: ColumnOrName): Column {
  return invoke("kurtosis", col);
}

/**
 * Pearson's correlation.
 * @example functions.corr("x", "i")
 */
export function corr(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("corr", a, b);
}

/**
 * The sample covariance.
 * @example functions.covar_samp("x", "i")
 */
export function covar_samp(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("covar_samp", a, b);
}

/**
 * The population covariance.
 * @example functions.covar_pop("x", "i")
 */
export function covar_pop(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("covar_pop", a, b);
}

/**
 * The number of rows in which both are present.
 * @example functions.regr_count("x", "i")
 */
export function regr_count(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_count", y, x);
}

/**
 * The mean of `x` where both are present.
 * @example functions.regr_avgx("x", "i")
 */
export function regr_avgx(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_avgx", y, x);
}

/**
 * The mean of `y` where both are present.
 * @example functions.regr_avgy("x", "i")
 */
export function regr_avgy(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_avgy", y, x);
}

/**
 * The sum of squares of `x` about its mean.
 * @example functions.regr_sxx("x", "i")
 */
export function regr_sxx(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_sxx", y, x);
}

/**
 * The sum of squares of `y` about its mean.
 * @example functions.regr_syy("x", "i")
 */
export function regr_syy(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_syy", y, x);
}

/**
 * The sum of products about the means.
 * @example functions.regr_sxy("x", "i")
 */
export function regr_sxy(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_sxy", y, x);
}

/**
 * The slope of the least-squares line.
 * @example functions.regr_slope("x", "i")
 */
export function regr_slope(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_slope", y, x);
}

/**
 * The intercept of the least-squares line.
 * @example functions.regr_intercept("x", "i")
 */
export function regr_intercept(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_intercept", y, x);
}

/**
 * The R² of the least-squares line.
 * @example functions.regr_r2("x", "i")
 */
export function regr_r2(y: ColumnOrName, x: ColumnOrName): Column {
  return invoke("regr_r2", y, x);
}

/**
 * The median, halfway between the middle two of an even count.
 * @example functions.median("x")
 */
export function median(col: ColumnOrName): Column {
  return invoke("median", col);
}

/**
 * The most frequent value; the lowest of several.
 * @example functions.mode(functions.isnull("s"))
 */
export function mode(col: ColumnOrName, deterministic?: boolean): Column {
  return invoke("mode", col, constant(deterministic));
}

/**
 * The interpolated percentile at a fraction from 0 to 1, or at each of several. `frequency` must be 1.
 * @example functions.percentile("x", [0.25, 0.75])
 */
export function percentile(
  col: ColumnOrName,
  percentage: Column | number | readonly number[],
  frequency?: Column | number,
): Column {
  return invoke("percentile", col, constant(percentage), frequency);
}

/**
 * The smallest value that at least a fraction of the values do not exceed. It is exact at any `accuracy` (default
 * 10000).
 * @example functions.percentile_approx("x", 0.5)
 */
export function percentile_approx(
  col: ColumnOrName,
  percentage: Column | number | readonly number[],
  accuracy?: Column | number,
): Column {
  return invoke("percentile_approx", col, constant(percentage), accuracy);
}

/**
 * The same as `percentile_approx`.
 * @example functions.approx_percentile("i", [0.1, 0.9], 100)
 */
export function approx_percentile(
  col: ColumnOrName,
  percentage: Column | number | readonly number[],
  accuracy?: Column | number,
): Column {
  return invoke("approx_percentile", col, constant(percentage), accuracy);
}

/**
 * The number of values that are not null; `count("*")` is the number of rows.
 * @example functions.count("*")
 */
export function count(col: ColumnOrName): Column {
  const input = columnExpression(col, "count");
  return invoke("count", input.kind === "star" && input.qualifier.length === 0 ? 1 : col);
}

function distinct(column: Column): Column {
  return new Column({ ...(column.expression as FunctionCall), distinct: true });
}

/**
 * The number of distinct values, or of distinct combinations without a null.
 * @example functions.count_distinct("s", "i")
 */
export function count_distinct(col: ColumnOrName, ...cols: readonly ColumnOrName[]): Column {
  return distinct(invokeAll("count", [col, ...cols]));
}

/**
 * The same as `count_distinct`.
 * @example functions.countDistinct("s")
 */
export function countDistinct(col: ColumnOrName, ...cols: readonly ColumnOrName[]): Column {
  return count_distinct(col, ...cols);
}

/**
 * The total of the distinct values.
 * @example functions.sum_distinct("i")
 */
export function sum_distinct(col: ColumnOrName): Column {
  return distinct(invoke("sum", col));
}

/**
 * In a rollup or a cube, 1 where the column is summed over and 0 where it is grouped by.
 * @example df.cube("s").agg(functions.grouping("s"))
 */
export function grouping(col: ColumnOrName): Column {
  return invoke("grouping", col);
}

/**
 * The bits that `grouping` gives for each grouping column, as one number.
 * @example df.cube("s", "i").agg(functions.grouping_id())
 */
export function grouping_id(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("grouping_id", cols);
}
