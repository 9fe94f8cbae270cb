// Puts this platform's addon where an installed package looks for it.
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";

const folder = join("prebuilds", `${process.platform}-${process.arch}`);
mkdirSync(folder, { recursive: true });
copyFileSync(join("build", "Release", "blockfit.node"), join(folder, "blockfit.node"));
