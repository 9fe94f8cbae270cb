import { expect, test } from "@jest/globals";
import { inspect } from "node:util";
import { RxHiveData, rxImport, RxLocalSeq, RxOrcData, RxSpark, rxSparkDisconnect, rxStopEngine } from "./index.js";

test("without a cluster to name, there is no context", () => {
  delete process.env.SPARK_REMOTE;
  expect(() => RxSpark()).toThrow(
    'RxSpark: no cluster is named. Give remote, such as "sc://host:15002", or set SPARK_REMOTE.',
  );
});

test("options are checked, and the token is not shown", async () => {
  const remote = "sc://127.0.0.1:1/;token=hush-hush";
  expect(() => RxSpark({ remote, splitSize: 0 })).toThrow("splitSize: wanted a number of megabytes above 0, found 0");
  expect(() => RxSpark({ remote, numExecutors: 4 })).toThrow("Set it where the Spark Connect server is started.");
  const context = RxSpark({ remote });
  expect(inspect(context)).toBe("RxSpark Compute Context");
  expect(inspect(context, { customInspect: false, depth: 20 }) + JSON.stringify(context)).not.toContain("hush");
  await rxSparkDisconnect(context);
  await expect(rxStopEngine(RxLocalSeq())).rejects.toThrow(
    'wanted a context from RxSpark or rxSparkConnect, found "RxLocalSeq"',
  );
});

test("Hive and ORC say that they need Spark", async () => {
  for (const source of [RxHiveData({ table: "flights" }), RxOrcData("flights")]) {
    const message = `${source.kind} is read and written by Spark, and the compute context is local. Call rxSetComputeContext(RxSpark(`;
    await expect(rxImport(source)).rejects.toThrow(message);
    await expect(rxImport([{ a: 1 }], { outFile: source })).rejects.toThrow(message);
  }
  expect(() => RxHiveData({})).toThrow("give either a table or a query");
  await expect(rxImport([{ a: 1 }], { outFile: RxHiveData({ query: "SELECT 1" }) })).rejects.toThrow(
    "outFile is a query",
  );
});
