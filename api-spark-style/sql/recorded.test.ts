// Real Spark's answers, as scripts/record/sql.ts recorded them. BLOCKFIT_SQL_CASES=a,b replays only those fixtures.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { SparkSession } from "../index.js";
import { type Fixture, replayer } from "./testing/replay.js";

const folder = new URL("./fixtures/", import.meta.url);
const all = readdirSync(folder).flatMap((file) => (file.endsWith(".json") ? [file.slice(0, -5)] : []));

for (const name of process.env.BLOCKFIT_SQL_CASES?.split(",") ?? all)
  describe(name, () => {
    const fixture = JSON.parse(readFileSync(new URL(`${name}.json`, folder), "utf8")) as Fixture;
    const replay = replayer(SparkSession.builder.create(), fixture);
    for (const recorded of fixture.cases) {
      test(recorded.source.replace(/\s+/g, " "), () => expect(replay(recorded)).resolves.toBeUndefined());
    }
  });
