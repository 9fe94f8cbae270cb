// What `spark.execute` does.
import type { LongCallOptions } from "../../bindings/contexts/progress.js";
import { sqlError } from "../../bindings/sql/errors.js";
import type { Relation } from "../../bindings/sql/relation.js";
import { type Command, parseCommand } from "./parser/parse.js";
import type { ParseOptions } from "./parser/parser.js";
import type { SparkSession } from "./session.js";

type CreateView = Command & { kind: "createView" };

/** The view's query over the views of the moment: the same object, and so the same cache, while those are the same. */
function followingViews(
  spark: SparkSession,
  text: string,
  parameters: ParseOptions["parameters"],
  name: string,
): () => Relation {
  let last: { query: Relation; used: readonly Relation[] } | undefined;
  let reading = false;
  return () => {
    if (reading) throw sqlError("RECURSIVE_VIEW", `The view ${name} refers to itself.`);
    reading = true;
    try {
      const used: Relation[] = [];
      const table = (parts: readonly string[]): Relation => used[used.push(spark.catalog.relationOf(parts)) - 1]!;
      const { query } = parseCommand(text, { parameters, table }) as CreateView;
      if (!last?.used.every((relation, at) => relation === used[at])) last = { query, used };
      return last.query;
    } finally {
      reading = false;
    }
  };
}

export async function runCommand(
  spark: SparkSession,
  text: string,
  parameters: ParseOptions["parameters"],
  options: LongCallOptions,
): Promise<void> {
  const { catalog } = spark;
  const command = parseCommand(text, { parameters, table: (parts) => catalog.relationOf(parts) });
  switch (command.kind) {
    case "createView":
      await spark.fromRelation(command.query).schema(options);
      return catalog.addView(command.name, followingViews(spark, text, parameters, command.name), command.replace);
    case "dropView":
      if (!catalog.dropTempView(command.name) && !command.ifExists) catalog.relationOf(command.name);
      return;
    case "cache":
      catalog.cacheTable(command.name);
      if (!command.lazy) await spark.table(command.name).count(options);
      return;
    case "uncache":
      if (!command.ifExists || catalog.has(command.name)) catalog.uncacheTable(command.name);
      return;
    case "clearCache":
      return catalog.clearCache();
    case "set":
      return spark.conf.set(command.key, command.value);
  }
}
