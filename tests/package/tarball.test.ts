// Installs the packed tarball in an empty folder, as a new user would.
import { beforeAll, expect, test } from "@jest/globals";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { scratchFolder } from "../support/scratch.js";

const scratch = scratchFolder();
const project = scratch.path("project");
// Without npm's own variables, which describe this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|BLOCKFIT_)/i.test(name)),
);
const run = (command, args, cwd = project) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
const runScript = (name, source) => run(process.execPath, [scratch.write(`project/${name}`, source)]);

beforeAll(() => {
  run("npm", ["pack", "--pack-destination", scratch.root], resolve("."));
  scratch.write("project/package.json", '{ "private": true, "type": "module" }');
  const tarball = readdirSync(scratch.root).find((name) => name.endsWith(".tgz"));
  run("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline", scratch.path(tarball)]);
  // y = 1 + 2x exactly.
  scratch.write("project/line.csv", "x,y\n1,3\n2,5\n4,9\n");
}, 600_000);

test("fits a model through the rx facade", () => {
  const output = runScript(
    "rx.js",
    `import { rxImport, rxLinMod } from "blockfit/rx";
     const data = await rxImport("line.csv", { outFile: "line.xdf" });
     console.log(JSON.stringify((await rxLinMod("y ~ x", { data })).coefficients));`,
  );
  expect(JSON.parse(output)).toEqual({ "(Intercept)": expect.closeTo(1, 10), x: expect.closeTo(2, 10) });
});

test("runs SQL through the Spark facade", () => {
  const output = runScript(
    "spark.js",
    `import { SparkSession } from "blockfit/spark";
     const spark = SparkSession.builder.getOrCreate();
     spark.read.csv("line.csv", { header: true, inferSchema: true }).createOrReplaceTempView("line");
     console.log(JSON.stringify(await spark.sql("SELECT sum(y) FROM line WHERE x > 1").collect()));`,
  );
  expect(JSON.parse(output)).toEqual([{ "sum(y)": 14 }]);
});

test("its types compile in a strict project", () => {
  scratch.write(
    "project/typed.ts",
    `import { rxImport, rxLinMod, RxTextData } from "blockfit/rx";
     import { SparkSession } from "blockfit/spark";
     const colInfo = { x: { type: "integer", newName: "X" } };
     const frame = await rxImport(RxTextData("line.csv", { colInfo }));
     const slope: number | null | undefined = (await rxLinMod("y ~ X", { data: frame })).coefficients["X"];
     const rows = await SparkSession.builder.getOrCreate().createDataFrame(frame).collect();
     export const total: number = rows[0].y + frame.toRows()[0].X + slope;`,
  );
  const options = [
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--typeRoots",
    resolve("node_modules/@types"),
    "--types",
    "node",
  ];
  expect(run(process.execPath, [resolve("node_modules/typescript/bin/tsc"), ...options, "typed.ts"])).toBe("");
});

test("it holds the library and nothing else", () => {
  const files = readdirSync(`${project}/node_modules/blockfit`, { recursive: true });
  expect(files.filter((name) => /\.test\.|testing|fixtures|^(dist\/)?(bench|scripts|examples)/.test(name))).toEqual([]);
});
