// Every function must appear in a case that real Spark answered. ../sql/recorded.test.ts replays those cases.
import { readdirSync, readFileSync } from "node:fs";
import { expect, jest, test } from "@jest/globals";
import { sparkFunctions } from "../../bindings/sql/functions/registry.js";
import { SparkSession, Window, functions } from "../index.js";
import type { Fixture } from "../sql/testing/replay.js";

const folder = new URL("../sql/fixtures/", import.meta.url);
const fixtures = readdirSync(folder)
  .filter((file) => file.startsWith("functions-"))
  .map((file) => JSON.parse(readFileSync(new URL(file, folder), "utf8")) as Fixture);
const answered = (fixture: Fixture) => fixture.cases.filter(({ rows }) => rows).map(({ source }) => source);

test("each wrapper in the namespace has a case with rows", () => {
  const programs = fixtures.flatMap(answered).join("\n");
  expect(Object.keys(functions).filter((name) => !programs.includes(`F.${name}(`))).toEqual([]);
});

test("each SQL function and operator is compiled by a case with rows", async () => {
  const compilers = new Map(sparkFunctions.names().map((name) => [name, sparkFunctions.find(name)!]));
  const spies = [...new Set(compilers.values())].map((definition) => jest.spyOn(definition, "compile"));
  for (const fixture of fixtures) {
    const spark = SparkSession.builder.create();
    const views = Object.fromEntries(Object.entries(fixture.views).map(([name, sql]) => [name, spark.sql(sql)]));
    for (const [name, view] of Object.entries(views)) view.createOrReplaceTempView(name);
    const names = { F: functions, Window, ...views };
    for (const source of answered(fixture)) {
      const program = () => new Function(...Object.keys(names), `return ${source.slice(1)}`)(...Object.values(names));
      await (source.startsWith(">") ? program() : spark.sql(source)).schema();
    }
  }
  const called = new Set(spies.flatMap((spy) => spy.mock.calls.map(([, context]) => context.name)));
  jest.restoreAllMocks();
  expect([...compilers.keys()].filter((name) => !called.has(name))).toEqual([]);
});
