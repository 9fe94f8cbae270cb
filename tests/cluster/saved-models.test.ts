import { afterAll, describe, expect, test } from "@jest/globals";
import { readFileSync } from "node:fs";
import * as ml from "../../api-spark-style/index.js";
import { locate } from "../../bindings/storage/locate.js";
import { blob, contents, freshPath, hdfs, put } from "./testing/stores.js";

const recorded = new URL("../../api-spark-style/ml/fixtures/tuning.json", import.meta.url);
const { files, added } = JSON.parse(readFileSync(recorded, "utf8")).sample;
const bySpark = Object.fromEntries(
  Object.entries(files).map(([name, base64]) => [name, Buffer.from(base64, "base64")]),
);
const column = (name) => added.rows.map((row) => row[added.names.indexOf(name)]);
const vectors = column("features").map(({ dense, sparse }) =>
  dense ? ml.Vectors.dense(dense) : ml.Vectors.sparse(...sparse),
);

describe.each([
  ["HDFS", hdfs],
  ["Azure Blob", blob],
])("%s", (_, store) => {
  const top = store.url + freshPath();
  afterAll(() => locate(top).storage.remove(locate(top).path));

  test("a pipeline loads, saves and is overwritten", async () => {
    await put(`${top}/by-spark`, bySpark);
    await (await ml.PipelineModel.load(`${top}/by-spark`)).save(`${top}/model`);
    const gbt = (await ml.PipelineModel.load(`${top}/model`)).stages[2];
    expect(vectors.map((vector) => gbt.predict(vector))).toEqual(
      column("guess").map((guess) => expect.closeTo(guess, 12)),
    );

    await expect(gbt.save(`${top}/model`)).rejects.toThrow("/model: it already exists.");
    await gbt.write().overwrite().save(`${top}/model`);
    expect((await ml.GBTRegressionModel.load(`${top}/model`)).toDebugString).toBe(gbt.toDebugString);
    expect(Object.keys(await contents(`${top}/model`)).filter((name) => name.startsWith("stages"))).toEqual([]);
  });

  test("other data is not overwritten", async () => {
    await put(`${top}/table`, { "part-00000.csv": "1" });
    await expect(new ml.Tokenizer().save(`${top}/table`, { overwrite: true })).rejects.toThrow(
      "wanted a saved model to overwrite",
    );
    expect(await contents(`${top}/table`)).toEqual({ "part-00000.csv": "1" });
  });

  test("a truncated file is named by its URL", async () => {
    const name = Object.keys(bySpark).find((own) => own.endsWith(".parquet"));
    const unchecked = Object.entries(bySpark).filter(([own]) => !own.endsWith(".crc"));
    await put(`${top}/cut`, { ...Object.fromEntries(unchecked), [name]: bySpark[name].subarray(0, 100) });
    await expect(ml.PipelineModel.load(`${top}/cut`)).rejects.toThrow(
      `${top}/cut/${name}: the file cannot be read as Parquet.`,
    );
  });

  test("a save that was cut short is refused, and can be overwritten", async () => {
    await put(`${top}/half`, { ".blockfit-unfinished-host-1-0.tmp": "", "data/part-00000.parquet": "PAR1" });
    await expect(ml.Model.load(`${top}/half`)).rejects.toThrow("a write to this folder is under way or was cut short");
    await ml.StringIndexerModel.fromLabels(["a"]).save(`${top}/half`, { overwrite: true });
    expect((await ml.Model.load(`${top}/half`)).labels).toEqual(["a"]);
  });
});
