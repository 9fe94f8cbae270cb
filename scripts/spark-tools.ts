import { join } from "node:path";
import { pythonTools } from "./python-tools.js";

/** The Spark whose answers we record, and that we measure against. It needs Java 17 or 21. */
export const SPARK_VERSION: string = "4.1.4";

/** A Python that has pyspark, and the environment that keeps Spark on loopback and in UTC. */
export function sparkPython(): { python: string; env: NodeJS.ProcessEnv } {
  const requirements = [`pyspark[connect]==${SPARK_VERSION}`, "numpy==2.4.6", "pandas==2.3.3", "pyarrow==22.0.0"];
  const python = join(pythonTools("spark", requirements), "python");
  return { python, env: { ...process.env, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: "127.0.0.1", TZ: "UTC" } };
}
