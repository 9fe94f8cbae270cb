// Text. Positions count characters from 1, and regular expressions are Java's.
import { type Column, type ColumnOrLiteral, type ColumnOrName } from "../sql/column.js";
import { type ColumnOrNumber, constant, invoke, invokeAll } from "./invoke.js";

/**
 * The text in capitals.
 * @example functions.upper("s")
 */
export function upper(col: ColumnOrName): Column {
  return invoke("upper", col);
}

/**
 * The same as `upper`.
 * @example functions.ucase("s")
 */
export function ucase(col: ColumnOrName): Column {
  return invoke("ucase", col);
}

/**
 * The text in small letters.
 * @example functions.lower("s")
 */
export function lower(col: ColumnOrName): Column {
  return invoke("lower", col);
}

/**
 * The same as `lower`.
 * @example functions.lcase("s")
 */
export function lcase(col: ColumnOrName): Column {
  return invoke("lcase", col);
}

/**
 * Each word with a capital first and small letters after it.
 * @example functions.initcap("s")
 */
export function initcap(col: ColumnOrName): Column {
  return invoke("initcap", col);
}

/**
 * The number of characters, or of bytes in binary data.
 * @example functions.length("s")
 */
export function length(col: ColumnOrName): Column {
  return invoke("length", col);
}

/**
 * The same as `length`.
 * @example functions.char_length("s")
 */
export function char_length(col: ColumnOrName): Column {
  return invoke("char_length", col);
}

/**
 * The same as `length`.
 * @example functions.character_length("s")
 */
export function character_length(col: ColumnOrName): Column {
  return invoke("character_length", col);
}

/**
 * The number of bytes in UTF-8.
 * @example functions.octet_length("s")
 */
export function octet_length(col: ColumnOrName): Column {
  return invoke("octet_length", col);
}

/**
 * The number of bits in UTF-8.
 * @example functions.bit_length("s")
 */
export function bit_length(col: ColumnOrName): Column {
  return invoke("bit_length", col);
}

/**
 * Joins strings, bytes or arrays; null if any is null.
 * @example functions.concat("s", functions.lit("!"))
 */
export function concat(...cols: readonly ColumnOrName[]): Column {
  return invokeAll("concat", cols);
}

/**
 * Joins strings and arrays of strings with a separator, passing over nulls.
 * @example functions.concat_ws("-", "s", "id")
 */
export function concat_ws(separator: Column | string, ...cols: readonly ColumnOrName[]): Column {
  return invokeAll("concat_ws", [constant(separator), ...cols]);
}

/**
 * `length` characters from `position`, which counts from the end if negative.
 * @example functions.substring("s", 2, 3)
 */
export function substring(col: ColumnOrName, position: ColumnOrNumber, length: ColumnOrNumber): Column {
  return invoke("substring", col, position, length);
}

/**
 * As `substring`; without a length, to the end.
 * @example functions.substr("s", functions.lit(-3))
 */
export function substr(col: ColumnOrName, position: ColumnOrNumber, length?: ColumnOrNumber): Column {
  return invoke("substr", col, position, length);
}

/**
 * What comes before the `count`-th delimiter, or after it from the end if negative.
 * @example functions.substring_index("s", " ", 1)
 */
export function substring_index(col: ColumnOrName, delimiter: Column | string, count: Column | number): Column {
  return invoke("substring_index", col, constant(delimiter), count);
}

/**
 * One part of the text, counted from 1, or from the end if negative.
 * @example functions.split_part("s", functions.lit(" "), functions.lit(2))
 */
export function split_part(col: ColumnOrName, delimiter: ColumnOrName, part: ColumnOrNumber): Column {
  return invoke("split_part", col, delimiter, part);
}

/**
 * The first characters.
 * @example functions.left("s", functions.lit(2))
 */
export function left(col: ColumnOrName, length: ColumnOrNumber): Column {
  return invoke("left", col, length);
}

/**
 * The last characters.
 * @example functions.right("s", "id")
 */
export function right(col: ColumnOrName, length: ColumnOrNumber): Column {
  return invoke("right", col, length);
}

/**
 * Writes `replacement` over `length` characters (default: as many as it has).
 * @example functions.overlay("s", functions.lit("__"), 2)
 */
export function overlay(
  col: ColumnOrName,
  replacement: ColumnOrName,
  position: ColumnOrNumber,
  length?: ColumnOrNumber,
): Column {
  return invoke("overlay", col, replacement, position, length);
}

/**
 * Pads on the left, or cuts, to a length.
 * @example functions.lpad("s", 8, "*")
 */
export function lpad(col: ColumnOrName, length: Column | number, pad: Column | string): Column {
  return invoke("lpad", col, length, constant(pad));
}

/**
 * Pads on the right, or cuts, to a length.
 * @example functions.rpad("s", 8, "*")
 */
export function rpad(col: ColumnOrName, length: Column | number, pad: Column | string): Column {
  return invoke("rpad", col, length, constant(pad));
}

/**
 * The text several times over.
 * @example functions.repeat("s", 2)
 */
export function repeat(col: ColumnOrName, times: ColumnOrNumber): Column {
  return invoke("repeat", col, times);
}

/**
 * A string or an array backwards.
 * @example functions.reverse("s")
 */
export function reverse(col: ColumnOrName): Column {
  return invoke("reverse", col);
}

/**
 * The position of the first `part`; 0 if there is none.
 * @example functions.instr("s", "a")
 */
export function instr(col: ColumnOrName, part: Column | string): Column {
  return invoke("instr", col, constant(part));
}

/**
 * The position of the first `part` from `start` (default 1); 0 if there is none.
 * @example functions.locate("a", "s", 3)
 */
export function locate(part: Column | string, col: ColumnOrName, start?: Column | number): Column {
  return invoke("locate", constant(part), col, start);
}

/**
 * As `locate`, with a column as the part.
 * @example functions.position(functions.lit("a"), "s")
 */
export function position(part: ColumnOrName, col: ColumnOrName, start?: ColumnOrNumber): Column {
  return invoke("position", part, col, start);
}

/**
 * The position of an item in a list with commas; 0 if it is not there.
 * @example functions.find_in_set("s", functions.lit("a,Añil,b"))
 */
export function find_in_set(item: ColumnOrName, items: ColumnOrName): Column {
  return invoke("find_in_set", item, items);
}

/**
 * Whether the text contains a part.
 * @example functions.contains("s", functions.lit("a"))
 */
export function contains(col: ColumnOrName, part: ColumnOrName): Column {
  return invoke("contains", col, part);
}

/**
 * Whether the text starts with a prefix.
 * @example functions.startswith("s", functions.lit("A"))
 */
export function startswith(col: ColumnOrName, prefix: ColumnOrName): Column {
  return invoke("startswith", col, prefix);
}

/**
 * Whether the text ends with a suffix.
 * @example functions.endswith("s", functions.lit("l"))
 */
export function endswith(col: ColumnOrName, suffix: ColumnOrName): Column {
  return invoke("endswith", col, suffix);
}

/**
 * Replaces every `search`, by default with nothing.
 * @example functions.replace("s", functions.lit("a"), functions.lit("o"))
 */
export function replace(col: ColumnOrName, search: ColumnOrName, replacement?: ColumnOrName): Column {
  return invoke("replace", col, search, replacement);
}

/**
 * Swaps each character of `from` for its match in `to`, or drops it if there is none.
 * @example functions.translate("s", "añ", "4")
 */
export function translate(col: ColumnOrName, from: Column | string, to: Column | string): Column {
  return invoke("translate", col, constant(from), constant(to));
}

/**
 * The edit distance.
 * @example functions.levenshtein("s", functions.lit("anil"))
 */
export function levenshtein(a: ColumnOrName, b: ColumnOrName): Column {
  return invoke("levenshtein", a, b);
}

/**
 * The code point of the first character; 0 for empty text.
 * @example functions.ascii("s")
 */
export function ascii(col: ColumnOrName): Column {
  return invoke("ascii", col);
}

/**
 * The character whose code is the value modulo 256.
 * @example functions.char(functions.col("id").plus(64))
 */
export function char(col: ColumnOrName): Column {
  return invoke("char", col);
}

/**
 * The same as `char`.
 * @example functions.chr(functions.col("id").plus(96))
 */
export function chr(col: ColumnOrName): Column {
  return invoke("chr", col);
}

/**
 * The input that the first one picks, counted from 1.
 * @example functions.elt(functions.lit(2), "id", "s")
 */
export function elt(...inputs: readonly ColumnOrName[]): Column {
  return invokeAll("elt", inputs);
}

/**
 * Bytes as Base64 text, in lines of 76 characters.
 * @example functions.base64("s")
 */
export function base64(col: ColumnOrName): Column {
  return invoke("base64", col);
}

/**
 * The bytes that Base64 text spells.
 * @example functions.unbase64(functions.base64("s"))
 */
export function unbase64(col: ColumnOrName): Column {
  return invoke("unbase64", col);
}

/**
 * Text as bytes. Only UTF-8 is supported.
 * @example functions.encode("s", "UTF-8")
 */
export function encode(col: ColumnOrName, charset: Column | string): Column {
  return invoke("encode", col, constant(charset));
}

/**
 * Bytes as text. Only UTF-8 is supported.
 * @example functions.decode(functions.encode("s", "UTF-8"), "UTF-8")
 */
export function decode(col: ColumnOrName, charset: Column | string): Column {
  return invoke("decode", col, constant(charset));
}

/**
 * A number with commas and a fixed count of decimal places, halves to even.
 * @example functions.format_number(functions.col("x").multiply(1000), 2)
 */
export function format_number(col: ColumnOrName, places: Column | number): Column {
  return invoke("format_number", col, places);
}

/**
 * Fills in a format of Java's: `%s`, `%d`, `%f`, `%x` and `%o`, with flags, width and precision.
 * @example functions.format_string("%s: %.2f", "s", "x")
 */
export function format_string(format: Column | string, ...cols: readonly ColumnOrName[]): Column {
  return invokeAll("format_string", [constant(format), ...cols]);
}

/**
 * As `format_string`, with the format as a literal column.
 * @example functions.printf(functions.lit("%03d"), "i")
 */
export function printf(format: ColumnOrName, ...cols: readonly ColumnOrName[]): Column {
  return invokeAll("printf", [format, ...cols]);
}

/**
 * Removes any of `characters` (default: spaces) from both ends.
 * @example functions.btrim("s", functions.lit("Al"))
 */
export function btrim(col: ColumnOrName, characters?: ColumnOrName): Column {
  return invoke("btrim", col, characters);
}

/**
 * SQL's `LIKE`, with `%` and `_`. The default escape is a backslash.
 * @example functions.like("s", functions.lit("A%"))
 */
export function like(col: ColumnOrName, pattern: ColumnOrName, escape?: ColumnOrLiteral): Column {
  return invoke("like", col, pattern, constant(escape));
}

/**
 * `LIKE`, whatever the case.
 * @example functions.ilike("s", functions.lit("a%"))
 */
export function ilike(col: ColumnOrName, pattern: ColumnOrName, escape?: ColumnOrLiteral): Column {
  return invoke("ilike", col, pattern, constant(escape));
}

/**
 * Whether a regular expression, given with `lit`, matches anywhere.
 * @example functions.rlike("s", functions.lit("^[A-Z]"))
 */
export function rlike(col: ColumnOrName, pattern: ColumnOrName): Column {
  return invoke("rlike", col, pattern);
}

/**
 * The same as `rlike`.
 * @example functions.regexp("s", functions.lit("\\d"))
 */
export function regexp(col: ColumnOrName, pattern: ColumnOrName): Column {
  return invoke("regexp", col, pattern);
}

/**
 * The same as `rlike`.
 * @example functions.regexp_like("s", functions.lit("a.a"))
 */
export function regexp_like(col: ColumnOrName, pattern: ColumnOrName): Column {
  return invoke("regexp_like", col, pattern);
}

/**
 * How often a regular expression, given with `lit`, matches.
 * @example functions.regexp_count("s", functions.lit("[aeiou]"))
 */
export function regexp_count(col: ColumnOrName, pattern: ColumnOrName): Column {
  return invoke("regexp_count", col, pattern);
}

/**
 * The first match of a regular expression, given with `lit`; null if there is none.
 * @example functions.regexp_substr("s", functions.lit("[a-z]+"))
 */
export function regexp_substr(col: ColumnOrName, pattern: ColumnOrName): Column {
  return invoke("regexp_substr", col, pattern);
}

/**
 * A group of the first match; empty if there is none.
 * @example functions.regexp_extract("s", "(\\w+) (\\w+)", 2)
 */
export function regexp_extract(col: ColumnOrName, pattern: Column | string, group: Column | number): Column {
  return invoke("regexp_extract", col, constant(pattern), group);
}

/**
 * A group (default 1) of every match of a regular expression, given with `lit`.
 * @example functions.regexp_extract_all("s", functions.lit("([a-z])a"))
 */
export function regexp_extract_all(col: ColumnOrName, pattern: ColumnOrName, group?: Column | number): Column {
  return invoke("regexp_extract_all", col, pattern, group);
}

/**
 * Replaces every match. `$1` stands for a group.
 * @example functions.regexp_replace("s", "(a)(.)", "$2$1")
 */
export function regexp_replace(col: ColumnOrName, pattern: Column | string, replacement: Column | string): Column {
  return invoke("regexp_replace", col, constant(pattern), constant(replacement));
}

/**
 * Removes any of `characters` (default: spaces) from both ends.
 * @example functions.trim("s")
 */
export function trim(col: ColumnOrName, characters?: ColumnOrName): Column {
  return characters === undefined ? invoke("trim", col) : invoke("trim", characters, col);
}

/**
 * Removes any of `characters` (default: spaces) from the start.
 * @example functions.ltrim("s")
 */
export function ltrim(col: ColumnOrName, characters?: ColumnOrName): Column {
  return characters === undefined ? invoke("ltrim", col) : invoke("ltrim", characters, col);
}

/**
 * Removes any of `characters` (default: spaces) from the end.
 * @example functions.rtrim("s")
 */
export function rtrim(col: ColumnOrName, characters?: ColumnOrName): Column {
  return characters === undefined ? invoke("rtrim", col) : invoke("rtrim", characters, col);
}

/**
 * Splits at each match of a regular expression, into at most `limit` parts if that is positive (default -1).
 * @example functions.split("s", "\\s+")
 */
export function split(col: ColumnOrName, pattern: Column | string, limit: Column | number = -1): Column {
  return invoke("split", col, constant(pattern), limit);
}
