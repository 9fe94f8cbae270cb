// The SQL itself: plain where speed depends on it, and growing only by addition.
import { describe, expect, test } from "@jest/globals";
import type { DataType } from "../../frame/data-type.js";
import { cast } from "./cast.js";
import type { AggregateContext, Typed } from "./definition.js";
import { constant } from "./literal.js";
import { sparkFunctions } from "./registry.js";
import { DATE, DOUBLE, INT, STRING, decimal, listOf } from "./types.js";

let names = 0;
const context = {
  name: "",
  timeZone: "UTC",
  now: 0n,
  freshName: () => `v${names++}`,
  aggregate: (name: string, args: readonly string[]) => `${name}(${args.join(", ")})`,
} as AggregateContext;

const column = (name: string, type: DataType): Typed => ({ sql: name, name, type, nullable: true });
const [i, x, s, d] = [column("i", INT), column("x", DOUBLE), column("s", STRING), column("d", DATE)];

function call(name: string, ...args: Typed[]): Typed {
  const definition = sparkFunctions.find(name)!;
  if (definition.kind !== "scalar" && definition.kind !== "aggregate")
    throw new Error(`${name} is a ${definition.kind}`);
  return { ...definition.compile(args, { ...context, name }), name };
}

test("ordinary conditions, arithmetic and aggregates are as one would write them", () => {
  const oneAndAHalf = constant(decimal(2, 1), "1.5");
  expect(call(">", i, constant(INT, 0)).sql).toBe("(i > 0)");
  expect(call(">", x, oneAndAHalf).sql).toBe("(x > CAST('1.5' AS DOUBLE))");
  expect(call(">", i, oneAndAHalf).sql).toBe("(CAST(i AS BIGINT) > CAST(1 AS BIGINT))");
  expect(call("<", d, constant(STRING, "1970-01-03")).sql).toBe("(d < (DATE '1970-01-01' + CAST(2 AS INTEGER)))");
  expect(call("in", s, constant(STRING, "a"), constant(STRING, "b")).sql).toBe("(s IN ('a', 'b'))");
  expect(call("like", s, constant(STRING, "a%")).sql).toBe("(s LIKE 'a%')");
  expect(call("and", call("isnull", s), call("=", i, i)).sql).toBe("((s IS NULL) AND (i = i))");
  expect(call("*", call("+", x, x), x).sql).toBe("((x + x) * x)");
  expect(call("/", x, constant(INT, 2)).sql).toBe("(x / CAST('2.0' AS DOUBLE))");
  expect(["sum", "avg", "max", "count"].map((name) => call(name, x).sql)).toEqual([
    "sum(x)",
    "avg(x)",
    "max(x)",
    "count(x)",
  ]);
});

describe("twice the nesting is about twice the SQL", () => {
  const guard = call(">", call("/", x, x), x);
  test.each<[string, Typed, (inner: Typed) => Typed]>([
    ["a divisor", x, (inner) => call("/", x, inner)],
    ["a dividend", x, (inner) => call("/", inner, x)],
    ["a decimal divisor", column("c", decimal(10, 2)), (inner) => call("/", column("c", decimal(10, 2)), inner)],
    ["round", x, (inner) => call("round", inner, constant(INT, 2))],
    ["casts", x, (inner) => cast(cast(inner, STRING, context), DOUBLE, context)],
    ["nullif", x, (inner) => call("nullif", inner, x)],
    ["and", guard, (inner) => call("and", inner, guard)],
    ["initcap", s, (inner) => call("initcap", inner)],
    ["concat_ws", s, (inner) => call("concat_ws", inner, call("split", s, constant(STRING, ",")))],
    ["array_join", s, (inner) => call("array_join", call("split", inner, constant(STRING, ",")), s)],
    ["array_distinct", column("a", listOf(INT, true)), (inner) => call("array_distinct", inner)],
    ["hash", i, (inner) => call("hash", inner)],
  ])("%s", (_, start, wrap) => {
    const size = (depth: number) => Array.from({ length: depth }).reduce(wrap, start).sql.length;
    expect(size(20) / size(10)).toBeLessThan(2.6);
  });
});
