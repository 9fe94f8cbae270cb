// Nulls, conditions and identities.
import { type Column, type ColumnOrName } from "../sql/column.js";
import { constant, invoke, invokeAll } from "./invoke.js";

/**
 * The first value that is not null.
 * @example functions.coalesce("i", "id")
 */
export function coalesce(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("coalesce", cols);
}

/**
 * `col`, or `fallback` where that is null.
 * @example functions.nvl("i", "id")
 */
export function nvl(col: ColumnOrName, fallback: ColumnOrName): Column {
  return invoke("nvl", col, fallback);
}

/**
 * The same as `nvl`.
 * @example functions.ifnull("x", "id")
 */
export function ifnull(col: ColumnOrName, fallback: ColumnOrName): Column {
  return invoke("ifnull", col, fallback);
}

/**
 * `present` where `col` is not null, else `absent`.
 * @example functions.nvl2("i", "x", "id")
 */
export function nvl2(col: ColumnOrName, present: ColumnOrName, absent: ColumnOrName): Column {
  return invoke("nvl2", col, present, absent);
}

/**
 * Null where the two are equal, else `col`.
 * @example functions.nullif("id", "i")
 */
export function nullif(col: ColumnOrName, other: ColumnOrName): Column {
  return invoke("nullif", col, other);
}

/**
 * Null in place of zero.
 * @example functions.nullifzero("i")
 */
export function nullifzero(col: ColumnOrName): Column {
  return invoke("nullifzero", col);
}

/**
 * Zero in place of null.
 * @example functions.zeroifnull("i")
 */
export function zeroifnull(col: ColumnOrName): Column {
  return invoke("zeroifnull", col);
}

/**
 * `col`, or `fallback` where that is NaN.
 * @example functions.nanvl(functions.sqrt("x"), "id")
 */
export function nanvl(col: ColumnOrName, fallback: ColumnOrName): Column {
  return invoke("nanvl", col, fallback);
}

/**
 * Whether the value is NaN; false for null.
 * @example functions.isnan(functions.sqrt("x"))
 */
export function isnan(col: ColumnOrName): Column {
  return invoke("isnan", col);
}

/**
 * Whether the value is null.
 * @example functions.isnull("s")
 */
export function isnull(col: ColumnOrName): Column {
  return invoke("isnull", col);
}

/**
 * Whether the value is not null.
 * @example functions.isnotnull("s")
 */
export function isnotnull(col: ColumnOrName): Column {
  return invoke("isnotnull", col);
}

/**
 * Equality under which two nulls are equal.
 * @example functions.equal_null("i", "x")
 */
export function equal_null(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("equal_null", a, b);
}

/**
 * The smallest value that is not null.
 * @example functions.least("i", "id")
 */
export function least(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("least", cols);
}

/**
 * The largest value that is not null.
 * @example functions.greatest("i", "x")
 */
export function greatest(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("greatest", cols);
}

/**
 * Null if the condition holds; otherwise the query fails.
 * @example functions.assert_true(functions.col("id").gt(0), "bad id")
 */
export function assert_true(condition: ColumnOrName, message?: Column | string): Column {
  return invoke("assert_true", condition, constant(message));
}

/**
 * Fails the query with a message.
 * @example functions.raise_error("bad id")
 */
export function raise_error(message: Column | string): Column {
  return invoke("raise_error", constant(message));
}

/**
 * A number that grows from row to row, starting at 0.
 * @example functions.monotonically_increasing_id()
 */
export function monotonically_increasing_id(): Column {
  return invoke("monotonically_increasing_id");
}

/**
 * A random version 4 UUID.
 * @example functions.uuid()
 */
export function uuid(seed?: Column | number): Column {
  return invoke("uuid", seed);
}

/**
 * The MD5 digest, in hexadecimal.
 * @example functions.md5("s")
 */
export function md5(col: ColumnOrName): Column {
  return invoke("md5", col);
}

/**
 * The SHA-1 digest, in hexadecimal.
 * @example functions.sha1("s")
 */
export function sha1(col: ColumnOrName): Column {
  return invoke("sha1", col);
}

/**
 * The same as `sha1`.
 * @example functions.sha("s")
 */
export function sha(col: ColumnOrName): Column {
  return invoke("sha", col);
}

/**
 * The SHA-2 digest, in hexadecimal. Only 256 bits are supported.
 * @example functions.sha2("s", 256)
 */
export function sha2(col: ColumnOrName, bits: Column | number): Column {
  return invoke("sha2", col, bits);
}

/**
 * The CRC-32 checksum.
 * @example functions.crc32("s")
 */
export function crc32(col: ColumnOrName): Column {
  return invoke("crc32", col);
}

/**
 * Spark's 32-bit Murmur3 hash of the columns.
 * @example functions.hash("s", "i")
 */
export function hash(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("hash", cols);
}

/**
 * Spark's 64-bit xxHash of the columns.
 * @example functions.xxhash64("s", "i")
 */
export function xxhash64(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("xxhash64", cols);
}
