// What recorded answers cannot show: refusals, the text of errors, and randomness.
import { describe, expect, test } from "@jest/globals";
import { SparkSession, functions as F } from "../index.js";

const spark = SparkSession.builder.create();
const row = spark.sql("SELECT * FROM VALUES (7, 2.5D, 'ab\\n', DATE'2024-01-31', array(1, 2)) v(i, x, s, d, a)");
const evaluate = async (text: string) => (await row.selectExpr(text).collectArrays())[0]![0];

describe("what Spark does and we do not is refused by name", () => {
  test.each([
    ["s RLIKE 'a(?=b)'", 'lookahead or lookbehind in the regular expression "a(?=b)" is not supported'],
    ["s RLIKE '(a)\\\\1'", "a back reference in the regular expression"],
    ["s RLIKE 'a++'", "a possessive quantifier in the regular expression"],
    ["s RLIKE '(?>a)'", "an atomic group in the regular expression"],
    ["s RLIKE '[a-z&&[^b]]'", "a class within a class in the regular expression"],
    ["s RLIKE '(?m)^a'", "the flag (?m) in the regular expression"],
    ["s RLIKE '(a*)*'", "repeating what may be empty in the regular expression"],
    ["s RLIKE s", 'a regular expression that is not a literal ("s") is not supported'],
    ["regexp_replace(s, 'b*', '-')", 'replacing "b*", which may match nothing, is not supported'],
    ["regexp_replace(s, 'b$', '-')", "$ on text that ends with a line break is not supported"],
    ["regexp_replace(s, 'a', '$' || s)", "in a replacement that is not a literal is not supported"],
    ["split(s, ',*')", "split: a pattern that may match nothing is not supported"],
    ["date_format(d, s)", 'date_format: a pattern that is not a literal ("s") is not supported'],
    ["date_format(d, 'G')", "date_format: the pattern G is not supported"],
    ["timestamp('2020-01-01 10:00:00 PST')", "The zone abbreviation PST in a timestamp is not supported"],
    ["sha2(s, 512)", "sha2: a length of 512 bits is not supported. Use 256."],
    ["encode(s, 'UTF-16')", "encode: the character set UTF-16 is not supported"],
    ["substring(binary(s), 1, 1)", "substring: a BINARY argument is not supported"],
    ["format_string('%e', x)", "format_string: the specifier %e is not supported"],
    ["string(d - d)", "a cast of an INTERVAL to STRING is not supported"],
    ["abs(d - d)", "abs: an INTERVAL as an argument is not supported"],
    ["get_json_object(s, '$.a[*]')", "a wildcard, quote or backslash in the path $.a[*] is not supported"],
    [`get_json_object("{'a': 1}", '$.a')`, "JSON with strings in single quotes"],
    ["percentile(x, 0.5, i)", 'a frequency that is not a literal ("i") is not supported'],
  ])("%s", (text, message) => expect(evaluate(text)).rejects.toThrow(message));
});

describe("errors say what was wanted and what came", () => {
  test.each([
    ["int(s)", "[CAST_INVALID_INPUT] The value 'ab\n' of the type STRING cannot be cast to INT. Use try_cast"],
    ["i / 0", "[DIVIDE_BY_ZERO] Division by zero. Use try_divide to get NULL instead."],
    ["i * 2147483647", "[ARITHMETIC_OVERFLOW] Overflow in multiplication"],
    ["a[i]", "[INVALID_ARRAY_INDEX] The index 7 is outside the array. Use get to get NULL instead."],
    ["sqrt(d)", 'sqrt: wanted DOUBLE, found "d" of type DATE.'],
    ["coalesce(i, d)", "coalesce: wanted values with a type in common, found INT and DATE."],
    ["named_struct('city', i).cty", 'there is no field "cty". Did you mean "city"?'],
    ["to_date('31/1', 'dd-MM')", `The text '31/1' does not fit the pattern "dd-MM".`],
    ["date_format(d, 'YYYY')", "wanted a pattern without week-based fields (yyyy is the year)"],
  ])("%s", (text, message) => expect(evaluate(text)).rejects.toThrow(message));

  test("of the wrappers' arguments", () => {
    expect(() => F.upper({} as never)).toThrow(
      "upper: argument 1: wanted a Column or a column's name, found an object.",
    );
    expect(() => F.coalesce("a", undefined as never)).toThrow("coalesce: argument 2: wanted a Column");
    expect(() => F.when(true as never, 1)).toThrow("when: condition: wanted a Column, found true.");
    expect(() => F.transform("a", (() => 1) as never)).toThrow("transform: the function's result: wanted a Column");
  });
});

test("quotes in patterns, formats and paths stay text", async () => {
  const text = "x'); SELECT 1; --\"\\{}";
  const [found] = await spark
    .createDataFrame([{ s: text }])
    .select(
      F.col("s").eq(text),
      F.regexp_replace("s", `\\Q${text}\\E`, "'"),
      F.split("s", "'"),
      F.format_string("'%s'", "s"),
      F.date_format(F.lit(new Date(0)), "''''yyyy"),
      F.to_json(F.named_struct(F.lit("'"), F.lit(1))),
    )
    .collectArrays();
  expect(found).toEqual([true, "'", text.split("'"), `'${text}'`, "'1970", `{"'":1}`]);
});

test("a seed gives the same draws at any thread count, and another seed gives others", async () => {
  const draws = (threads: number, seed: number) =>
    SparkSession.builder
      .master(`local[${threads}]`)
      .create()
      .range(300_000)
      .select("id", F.rand(seed), F.randn(seed), F.uuid(seed), F.monotonically_increasing_id())
      .filter("id % 10007 = 0")
      .collectArrays();
  const first = await draws(1, 5);
  expect(first).toHaveLength(30);
  expect(await draws(4, 5)).toEqual(first);
  expect((await draws(1, 6)).filter((other, at) => other[1] === first[at]![1])).toEqual([]);
});

test("an unseeded column keeps its values from one action to the next", async () => {
  const frame = spark.range(5).select(F.rand().alias("a"), F.rand().alias("b"));
  const rows = await frame.collect();
  expect(await frame.collect()).toEqual(rows);
  expect(new Set(rows.flatMap(({ a, b }) => [a, b])).size).toBe(10);
});
