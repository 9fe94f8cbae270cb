// Every reader and writer on real HDFS and on Azurite.
import { describe, expect, test } from "@jest/globals";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import * as rx from "../../api-r-style/index.js";
import { SparkSession } from "../../api-spark-style/index.js";
import { concurrently } from "../../bindings/storage/concurrently.js";
import { locate } from "../../bindings/storage/locate.js";
import { scratchFolder } from "../support/scratch.js";
import { blob, contents, freshPath, hdfs, put } from "./testing/stores.js";

// The embedded engine is under test here.
delete process.env.SPARK_REMOTE;
const spark = SparkSession.builder.getOrCreate();
const scratch = scratchFolder();
const ROWS = Array.from({ length: 60 }, (_, n) => ({ n, half: n / 2 + 0.25, tag: ["a b", "c:d", "é%20+"][n % 3] }));
const rowsOf = async (data) => (await rx.rxDataStep(data)).toRows();
const inOrder = async (frame) => frame.select("n", "half", "tag").orderBy("n").collect();

describe.each([
  ["HDFS", hdfs.url],
  ["Azure Blob", blob.url],
])("%s", (_, root) => {
  const fresh = () => root + freshPath();

  test("reads ranges of a file that took several requests to write", async () => {
    const [url, bytes] = [fresh(), randomBytes((9 << 20) + 5)];
    await put(url, bytes);
    const { storage, path } = locate(url);
    for (const [offset, size] of [
      [0, 1],
      [(4 << 20) - 3, 70_000],
      [bytes.length - 2, 9],
      [bytes.length, 9],
      [bytes.length + 7, 9],
      [5, 0],
    ]) {
      expect(Buffer.from(await storage.read(path, offset, size))).toEqual(bytes.subarray(offset, offset + size));
    }
    await rx.rxHadoopCopyToLocal(url, scratch.path("large"), { overwrite: true });
    expect(readFileSync(scratch.path("large")).equals(bytes)).toBe(true);
  });

  test("keeps odd names, empty files and long listings", async () => {
    const odd = ["a b", "a+b", "a%20b", "100%", "a;b=c", "a&b", "a#b", "a?b", "[a]{b}", "é日本", "'\"", "__proto__"];
    const names = [...odd, ...Array.from({ length: 30 }, (_, n) => `a ${n}+%`)];
    const url = fresh();
    const files = Object.fromEntries([...names.map((name) => [name, name]), ["empty", ""]]);
    await put(url, files);
    expect(await contents(url)).toEqual(files);
    const { storage, path } = locate(url);
    expect((await storage.list(path)).map((entry) => entry.path.slice(path.length + 1))).toEqual(
      [...names, "empty"].sort(),
    );
    await concurrently(odd, 4, (name) => storage.rename(`${path}/${name}`, `${path}/${name}${name}`));
    expect(await contents(url)).toMatchObject(Object.fromEntries(odd.map((name) => [name + name, name])));
    expect(await storage.stat(`${path}/empty/below`)).toBeUndefined();
    await expect(storage.list(`${path}/none`)).rejects.toMatchObject({ code: "NOT_FOUND" });
    await expect(storage.makeFolder(`${path}/empty/below`)).rejects.toThrow("cannot create it");
  });

  test("replaces files and folders with each other, only when asked, and leaves nothing else", async () => {
    const parent = fresh();
    const url = `${parent}/it`;
    for (const content of ["one", "two", { a: "1", "b/c": "2" }, { a: "3", "d/e": "4" }, "three"]) {
      await put(url, content, { replace: true });
      await expect(put(url, "no")).rejects.toThrow(`${url}: it already exists.`);
      expect(await contents(url)).toEqual(content);
    }
    expect(await contents(parent)).toEqual({ it: "three" });
    await expect(put(`${root}/`, { a: "" }, { replace: true })).rejects.toThrow(
      "the top folder, which cannot be replaced",
    );
  });

  test("a file that appears during a write is not replaced", async () => {
    const url = fresh();
    const { storage, path } = locate(url);
    await put(url, "first");
    await expect(storage.upload(scratch.write("late", "second"), path, false)).rejects.toMatchObject({
      code: "ALREADY_EXISTS",
    });
    expect(await contents(url)).toBe("first");
  });

  test("a file that is replaced while it is read is an error", async () => {
    const url = fresh();
    await put(url, Buffer.alloc(1 << 20, 1));
    const { storage, path } = locate(url);
    const { read } = storage.byteSource(path, 1 << 20);
    await read({ offset: 0, size: 1 });
    await put(url, Buffer.alloc(1 << 20, 2), { replace: true });
    await expect(read({ offset: 900_000, size: 1 })).rejects.toThrow(
      `${url}: the file changed while it was being read.`,
    );
  });

  test("the rxHadoop functions and RxHdfsFileSystem use the default file system", async () => {
    process.env.BLOCKFIT_DEFAULT_FS = root;
    const top = freshPath();
    scratch.write("set/1.csv", "x,y\n1,3\n2,5\n");
    scratch.write("set/2.csv", "x,y\n3,7\n4,9\n");
    await rx.rxHadoopMakeDir([`${top}/in`, `${top}/empty`]);
    await rx.rxHadoopCopyFromLocal(scratch.path("set"), `${top}/in`);
    await rx.rxHadoopCopy(`${top}/in/set/*.csv`, `${top}/empty`);
    await rx.rxHadoopMove(`${top}/in`, `${top}/moved`);
    await expect(rx.rxHadoopMove(`${top}/empty/1.csv`, `${top}/moved/set`)).rejects.toMatchObject({
      code: "ALREADY_EXISTS",
    });
    expect(await rx.rxHadoopRemove(`${top}/empty/*`)).toBe(true);
    const listing = await rx.rxHadoopListFiles(top, { recursive: true });
    const names = ["empty", "moved", "moved/set", "moved/set/1.csv", "moved/set/2.csv"];
    expect(listing.map(({ path }) => path)).toEqual(names.map((name) => `${root}${top}/${name}`));
    expect(inspect(listing)).toContain(`${root}${top}/moved/set/2.csv`);

    const data = rx.RxTextData(`${top}/moved/set`, { fileSystem: rx.RxHdfsFileSystem() });
    expect((await rx.rxLinMod("y ~ x", { data })).coefficients.x).toBeCloseTo(2, 12);
    expect((await rx.rxGetInfo(data)).fileName).toBe(`${root}${top}/moved/set`);
    await expect(rx.rxImport(`${root}${top}/moved/sat`)).rejects.toThrow(
      `${root}${top}/moved/sat: there is no such file or folder. Did you mean "set"?`,
    );
    expect(await rx.rxHadoopVersion()).toBe(root === hdfs.url ? "3.4.1" : null);
    expect(await rx.rxHadoopRemoveDir(top)).toBe(true);
    expect(await rx.rxHadoopFileExists(top)).toBe(false);
  });

  test.each(["a.csv", "a.xdf", "set", "a.parquet"])(
    "rx functions write, overwrite, append to and read %s",
    async (name) => {
      const url = `${fresh()}/${name}`;
      await rx.rxDataStep(ROWS.slice(0, 5), { outFile: url });
      const written = await rx.rxDataStep(ROWS, { outFile: url, overwrite: true, rowsPerRead: 10 });
      expect(written.file).toBe(url);
      expect(await rowsOf(written)).toEqual(ROWS);
      expect((await rx.rxGetInfo(url)).numCompositeFiles).toBe(name === "set" ? 2 : undefined);
      if (name === "a.csv") return;
      await rx.rxDataStep(url, { outFile: url, append: "rows" });
      expect(await rowsOf(url)).toEqual([...ROWS, ...ROWS]);
      expect(Object.keys(await contents(url.replace(/\/[^/]*$/, ""))).join()).not.toMatch(/(^|[/,])\./);
    },
  );

  test.each(["csv", "json", "parquet"])(
    "DataFrames write and read %s under each mode, with partitions",
    async (format) => {
      const url = fresh();
      const write = (rows, mode, options = {}) =>
        spark.createDataFrame(rows).write.format(format).mode(mode).options(options).partitionBy("tag").save(url);
      const schema = "n double, half double, tag string";
      const read = () => inOrder((format === "csv" ? spark.read.schema(schema) : spark.read).format(format).load(url));
      await write([{ n: -1, half: 0, tag: "gone" }], "error");
      await write(ROWS.slice(0, 30), "overwrite");
      await write(ROWS.slice(30), "append");
      expect(await read()).toEqual(ROWS);
      await write([ROWS[1]], "overwrite", { partitionOverwriteMode: "dynamic" });
      expect(await read()).toEqual(ROWS.filter(({ n }) => n === 1 || n % 3 !== 1));
      expect((await contents(url))._SUCCESS).toBe("");
    },
  );

  test("textFile reads plain and packed text", async () => {
    const url = fresh();
    const lines = spark.createDataFrame([{ value: "one" }, { value: "two" }]);
    await lines.write.text(url);
    await lines.write.mode("append").option("compression", "gzip").text(url);
    expect(await spark.sparkContext.textFile(url).collect()).toEqual(["one", "two", "one", "two"]);
  });

  test("damaged Parquet is named by its URL", async () => {
    const url = `${fresh()}/bad.parquet`;
    await put(url, "PAR1 and then nothing of the kind");
    await expect(spark.read.parquet(url).collect()).rejects.toThrow(new RegExp(`^(?!.*blockfit-\\w+/0).*${url}`, "s"));
  });
});

test("each scheme reaches the same files", async () => {
  delete process.env.BLOCKFIT_DEFAULT_FS;
  const path = freshPath();
  await put(`hdfs://${path}`, "in HDFS");
  await put(`wasb://${path}`, "in Blob");
  expect(await contents(`webhdfs://127.0.0.1:${hdfs.port}${path}`)).toBe("in HDFS");
  expect(await contents(`abfss://data@blockfit.dfs.core.windows.net${path}`)).toBe("in Blob");
  await rx.rxHadoopCopy(path, `${blob.url}${path}.copy`);
  expect(await contents(`wasbs://${path}.copy`)).toBe("in HDFS");
  await expect(rx.rxHadoopMove(path, `${blob.url}${path}.moved`)).rejects.toThrow("are in different file systems");
});
