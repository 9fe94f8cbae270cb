import { beforeEach, expect, test } from "@jest/globals";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { scratchFolder } from "../tests/support/scratch.js";
import * as rx from "./index.js";

const scratch = scratchFolder();
const local = scratch.path("flights");
scratch.write("flights/1.csv", "a\n1\n");
scratch.write("flights/2.csv", "a\n2\n");
const listed = async (path) => (await rx.rxHadoopListFiles(path, { recursive: true })).map((file) => file.path);

let root;
beforeEach(() => {
  root = scratch.fresh();
  process.env.BLOCKFIT_DEFAULT_FS = pathToFileURL(root).href;
});

test("copies in, is read and written, and copies out", async () => {
  await rx.rxHadoopMakeDir("/data/flights");
  await rx.rxHadoopCopyFromLocal(local, "/data");
  expect(await listed("/data")).toEqual(["/data/flights", "/data/flights/1.csv", "/data/flights/2.csv"]);
  const fileSystem = rx.RxHdfsFileSystem();
  const xdf = await rx.rxImport(rx.RxTextData("/data/flights", { fileSystem }), {
    outFile: rx.RxXdfData("/data/xdf", { fileSystem }),
  });
  expect(await rx.rxGetInfo(xdf)).toMatchObject({ fileName: "/data/xdf", numCompositeFiles: 1, numRows: 2 });
  await rx.rxHadoopCopyToLocal("/data/xdf", scratch.path("back"));
  expect((await rx.rxImport(scratch.path("back"))).column("a")).toEqual([1, 2]);
});

test("copies, moves and removes by glob", async () => {
  await rx.rxHadoopCopyFromClient(local, "/a");
  await rx.rxHadoopMakeDir(["/b", "/c"]);
  await rx.rxHadoopCopy("/a/*.csv", "/b");
  await rx.rxHadoopMove("/b/2.csv", "/c/two.csv");
  expect([await rx.rxHadoopRemove("/b/*"), await rx.rxHadoopRemoveDir("/a"), await rx.rxHadoopRemoveDir("/a")]).toEqual(
    [true, true, false],
  );
  expect(await listed("/")).toEqual(["/b", "/c", "/c/two.csv"]);
  expect([await rx.rxHadoopFileExists("/c/two.csv"), await rx.rxHadoopFileExists("/a")]).toEqual([true, false]);
});

test("nothing is replaced unless that is asked for", async () => {
  await rx.rxHadoopCopyFromLocal(`${local}/*`, "/");
  await expect(rx.rxHadoopCopy("/1.csv", "/2.csv")).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  await expect(rx.rxHadoopMove("/1.csv", "/2.csv")).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  await expect(rx.rxHadoopCopy("/*.csv", "/new")).rejects.toThrow("several sources need a folder");
  await expect(rx.rxHadoopCopy("/", "/inner")).rejects.toThrow("it cannot go into itself");
  await rx.rxHadoopCopy("/1.csv", "/2.csv", { overwrite: true });
  expect(readFileSync(`${root}/2.csv`, "utf8")).toBe("a\n1\n");
});

test("no path leaves the embedded file system", async () => {
  mkdirSync(root);
  symlinkSync(local, `${root}/link`);
  expect(await rx.rxHadoopRemoveDir(local)).toBe(false);
  for (const path of ["../flights", "/a/../../flights", "/link/1.csv", pathToFileURL(local).href, "/"]) {
    await expect(rx.rxHadoopRemoveDir(path)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  }
  expect(existsSync(`${local}/1.csv`)).toBe(true);
});

test("without BLOCKFIT_DEFAULT_FS, Hadoop's configuration names the file system", async () => {
  const value = process.env.BLOCKFIT_DEFAULT_FS;
  delete process.env.BLOCKFIT_DEFAULT_FS;
  scratch.write(
    "conf/core-site.xml",
    `<configuration><property><name>fs.defaultFS</name><value>${value}</value></property></configuration>`,
  );
  process.env.HADOOP_CONF_DIR = scratch.path("conf");
  await rx.rxHadoopMakeDir("/made");
  expect(existsSync(`${root}/made`)).toBe(true);
});

test("rxHadoopCommand does what hadoop fs would", async () => {
  await rx.rxHadoopCommand('fs -mkdir -p "/my data"/in');
  await rx.rxHadoopCommand(["fs", "-put", `${local}/1.csv`, `${local}/2.csv`, "/my data/in"]);
  await rx.rxHadoopCommand("fs -cp -f '/my data/in/1.csv' '/my data/in/2.csv'");
  await rx.rxHadoopCommand("fs -mv '/my data' /data");
  expect(await rx.rxHadoopCommand("fs -rm -skipTrash /data/in/1*")).toBe("");
  expect(await rx.rxHadoopCommand("fs -ls -R /data")).toMatch(/^Found 2 items\nd.* \/data\/in\n-.* \/data\/in\/2.csv$/);
  await rx.rxHadoopCommand(["fs", "-get", "/data/in/2.csv", scratch.path("got.csv")]);
  expect(readFileSync(scratch.path("got.csv"), "utf8")).toBe("a\n1\n");
  await rx.rxHadoopCommand("fs -rm -r -f /data /none");
  expect([await listed("/"), await rx.rxHadoopVersion()]).toEqual([[], null]);
});

test.each([
  ["jar job.jar", 'found "jar job.jar". Run other commands with Hadoop\'s own program.'],
  ["fs -ls -h /", "rxHadoopCommand: fs -ls: wanted no flags but -R, found -h."],
  ["fs -cp /a", "rxHadoopCommand: fs -cp: wanted 2 or more paths, found 1."],
  ["fs -rm /none", "/none: there is no such file or folder. Add -f to allow that."],
  ["fs -ls / | head", 'wanted plain or quoted words, found "|". No shell is run.'],
])("rxHadoopCommand refuses %s", async (cmd, message) => {
  await expect(rx.rxHadoopCommand(cmd)).rejects.toThrow(message);
});
