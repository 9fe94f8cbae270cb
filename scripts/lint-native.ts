// Checks the C++ with clang-format and clang-tidy. `--fix-format` rewrites the layout instead.
// Files named on the command line narrow the check.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { pythonTools } from "./python-tools.js";

const tools = pythonTools("clang", ["clang-format==21.1.8", "clang-tidy==22.1.8"]);
const named = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const everything = readdirSync("native", { recursive: true, encoding: "utf8" }).map((name) => join("native", name));
const files = (named.length > 0 ? named : everything).filter((name) => /\.(cc|h)$/.test(name));

function check(tool: string, args: string[]): Promise<void> {
  return new Promise((done) => {
    execFile(join(tools, tool), args, { maxBuffer: 1 << 28 }, (error, stdout, stderr) => {
      if (error) {
        console.error(stdout + stderr || error.message);
        process.exitCode = 1;
      }
      done();
    });
  });
}

if (process.argv.includes("--fix-format")) {
  await check("clang-format", ["-i", ...files]);
} else {
  await check("clang-format", ["--dry-run", "--Werror", ...files]);
  const queue = files.filter((name) => name.endsWith(".cc"));
  const worker = async (): Promise<void> => {
    for (let file = queue.pop(); file; file = queue.pop()) await check("clang-tidy", ["-p", "build", "--quiet", file]);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
}
