// The recorded programs, on the cluster. By default a fixed sample runs; BLOCKFIT_SQL_CASES=a,b or =all runs whole fixtures.
import { readdirSync, readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "@jest/globals";
import { SparkSession } from "../../api-spark-style/index.js";
import { replayer } from "../../api-spark-style/sql/testing/replay.js";
import { testRemote } from "../support/cluster.js";

const folder = new URL("../../api-spark-style/sql/fixtures/", import.meta.url);
const all = readdirSync(folder).flatMap((file) => (file.endsWith(".json") ? [file.slice(0, -5)] : []));
const asked = process.env.BLOCKFIT_SQL_CASES;

/** SQL goes to Spark as it is, so programs, which are translated, get more of the time. */
const isSampled = ({ source }, index) => index % (source.startsWith(">") ? 6 : 40) === 3;

/** Spark Connect has error classes of its own for a column that the query cannot reach. */
const asConnectAnswers = (recorded) =>
  recorded.error?.startsWith("MISSING_ATTRIBUTES") ? { ...recorded, error: "" } : recorded;

for (const name of asked && asked !== "all" ? asked.split(",") : all)
  describe(name, () => {
    const fixture = JSON.parse(readFileSync(new URL(`${name}.json`, folder), "utf8"));
    const spark = SparkSession.builder.remote(testRemote()).config("spark.sql.shuffle.partitions", 1).create();
    afterAll(() => spark.stop());
    // The answers were recorded with one partition, and some depend on that.
    spark.conf.set("spark.sql.leafNodeDefaultParallelism", 1);
    const replay = replayer(spark, fixture);
    for (const recorded of asked ? fixture.cases : fixture.cases.filter(isSampled)) {
      test(recorded.source.replace(/\s+/g, " "), () =>
        expect(replay(asConnectAnswers(recorded))).resolves.toBeUndefined(),
      );
    }
  });
