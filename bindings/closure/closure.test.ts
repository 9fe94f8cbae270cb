import { deserialize, serialize } from "node:v8";
import { describe, expect, test } from "@jest/globals";
import { closure as rxClosure } from "../../api-r-style/index.js";
import { closure, LogisticRegression, Row, SparkSession, Vectors } from "../../api-spark-style/index.js";
import { pack, unpack } from "./pack.js";

const travelled = (value) => unpack(deserialize(serialize(pack(value, "map"))));
/** Coverage would put its counters in a function that is written out here. */
const written = (text) => new Function(`return ${text}`)();

test("a closure gets what it captured as its last argument, here and elsewhere", async () => {
  const scale = closure({ by: 3 }, written("(a, b, { by }) => (a + b) * by"));
  expect([scale(1, 2), (await travelled(scale))(1, 2)]).toEqual([9, 9]);
  expect(rxClosure).toBe(closure);
});

test("plain data keeps its types, its sharing and its cycles", async () => {
  const ring = { big: 2n ** 70n, when: new Date(5), bytes: Int16Array.of(-1), names: new Map([["a", new Set([NaN])]]) };
  ring.self = ring;
  const odd = JSON.parse('{"__proto__": 1}');
  const [copy, again, marked, oddCopy] = await travelled([ring, ring, ["\0blockfit", "source", "1"], odd]);
  expect([copy.self === copy, again === copy]).toEqual([true, true]);
  expect([copy.big, copy.when.getTime(), copy.bytes[0], copy.names.get("a").has(NaN)]).toEqual([
    2n ** 70n,
    5,
    -1,
    true,
  ]);
  expect(marked).toEqual(["\0blockfit", "source", "1"]);
  expect(Object.entries(oddCopy)).toEqual([["__proto__", 1]]);
});

test("models, Row factories, exports and other functions can be captured", async () => {
  const rows = [0, 1, 2, 3].map((x) => ({ features: Vectors.dense(x), label: x > 1 ? 1 : 0 }));
  const model = await new LogisticRegression({ regParam: 0.1 }).fit(
    SparkSession.builder.create().createDataFrame(rows),
  );
  const expected = model.predictProbability(Vectors.dense(2)).get(1);
  const captured = {
    model,
    Vectors,
    Scored: Row("x", "p"),
    parse: Number,
    twice: closure({ n: 2 }, written("(x, { n }) => x * n")),
  };
  const score = written(
    "(text, c) => c.Scored(text, c.model.predictProbability(c.Vectors.dense(c.twice(c.parse(text)))).get(1))",
  );
  expect((await travelled(closure(captured, score)))("1")).toEqual({ x: "1", p: expected });
});

test.each([
  "function down(n) { return n > 0 ? down(n - 1) : arguments.length + 6; }",
  "({ method(n) { return n + 5; } }).method",
  "(n) => { const { abs = Math.abs } = {}; for (const k of [5]) return abs(n) + k + Buffer.alloc(0).length; }",
  "(n) => __name(() => n + 5, 'inner')()",
])("%s needs nothing outside itself", async (text) => {
  expect((await travelled(written(text)))(2)).toBe(7);
});

describe("what cannot travel is refused", () => {
  test("an outer variable, by its name", () => {
    expect(() => pack(written("(row) => row.limit > limit"), "filter")).toThrow(
      "filter: the function runs elsewhere, so it cannot see the outer variable limit. Pass it as closure({ limit }, (item, { limit }) => ...).",
    );
    expect(() => pack(written("(x) => { { let a; } total += a; return { b }; }"), "map")).toThrow(
      "variables total, a, b.",
    );
    expect(() => pack(written("(x) => x + this.step"), "map")).toThrow("the outer variable this.");
    expect(() => pack(closure({ helper: written("() => rate") }, written("() => 1")), "map")).toThrow(
      /^map: helper: .* rate\./,
    );
  });

  test("objects that belong to this process", () => {
    const capturing = (thing) => () => pack(closure({ thing }, written("() => 1")), "map");
    expect(
      capturing(
        new (class Pool {
          size = 1;
        })(),
      ),
    ).toThrow("map: thing: an object of the class Pool cannot leave this thread.");
    expect(capturing(SparkSession.builder.create().range(1))).toThrow("the class DataFrame cannot leave");
    expect(capturing(Symbol())).toThrow("a symbol cannot leave");
    expect(capturing((() => 1).bind(null))).toThrow("it is bound, native");
  });

  test("bad arguments", () => {
    expect(() => closure(1, () => 1)).toThrow("closure: captured: wanted an object such as { model }, found 1.");
    expect(() => closure({})).toThrow("closure: f: wanted a function");
  });
});
