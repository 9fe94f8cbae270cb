// Where a session's work is done. Everything that differs between an embedded and a remote session is behind this.
import type { Call } from "../../bindings/contexts/context.js";
import type { LongCallOptions } from "../../bindings/contexts/progress.js";
import { unsupported } from "../../bindings/sql/errors.js";
import { explainPlan } from "../../bindings/sql/explain.js";
import { type ResolvedRelation, resolveRelation } from "../../bindings/sql/query.js";
import type { Relation } from "../../bindings/sql/relation.js";
import { type ReadRequest, tableOpener } from "../io/read-formats.js";
import { type FormatName, formatNamed } from "../io/shared-options.js";
import { planWriter, type WriteRequest } from "../io/write-formats.js";
import type { StageRunner } from "../ml/stage.js";
import { onThisThread, type RddRunner } from "../rdd/lineage.js";
import { Catalog } from "./catalog.js";
import { runCommand } from "./commands.js";
import { RuntimeConfig } from "./config.js";
import { parseQuery } from "./parser/parse.js";
import type { ParseOptions } from "./parser/parser.js";
import type { SparkSession } from "./session.js";

export type SqlArguments = ParseOptions["parameters"];

/** A request in any format that the engine's `formatNamed` gives. */
export type InAnyFormat<Request> = Omit<Request, "format"> & { readonly format: string };

/** A write goes to `table` if it names one. */
export type AnyWrite = InAnyFormat<WriteRequest> & { readonly table?: string };

/** How rows are spread over a cluster, or which of them need to leave it. An engine may give them all as they are. */
export type Arrangement =
  { readonly kind: "coalesce" | "repartition" | "tail"; readonly count: number } | { readonly kind: "broadcast" };

export interface Engine {
  readonly conf: RuntimeConfig;
  readonly catalog: Catalog;
  readonly rdds: RddRunner;
  /** Without it, stages run their own code. */
  readonly stages?: StageRunner;
  /** The first words of the commands that only give rows, which `sql` therefore takes. */
  readonly readingCommands: readonly string[];
  resolve(relation: Relation, call: Call): Promise<ResolvedRelation>;
  explain(relation: Relation, call: Call): Promise<string>;
  arrange(relation: Relation, arrangement: Arrangement): Relation;
  query(text: string, parameters: SqlArguments): Relation;
  execute(text: string, parameters: SqlArguments, options: LongCallOptions): Promise<void>;
  formatNamed(source: string, where: string): string;
  read(request: InAnyFormat<ReadRequest>): Relation;
  /** Checks the request, and gives the write. */
  writer(request: AnyWrite): (relation: Relation, call: Call) => Promise<void>;
  stop(): Promise<void>;
}

export class EmbeddedEngine implements Engine {
  readonly conf: RuntimeConfig = new RuntimeConfig();
  readonly catalog: Catalog = new Catalog();
  readonly rdds: RddRunner = onThisThread;
  readonly readingCommands: readonly string[] = [];

  constructor(private readonly spark: SparkSession) {}

  resolve(relation: Relation, call: Call): Promise<ResolvedRelation> {
    return resolveRelation(relation, this.spark.environment(), call);
  }

  async explain(relation: Relation, call: Call): Promise<string> {
    return ["== Physical Plan ==", ...explainPlan(await (await this.resolve(relation, call)).plan()), ""].join("\n");
  }

  arrange(relation: Relation): Relation {
    return relation;
  }

  query(text: string, parameters: SqlArguments): Relation {
    return parseQuery(text, { parameters, table: (name) => this.catalog.relationOf(name) });
  }

  execute(text: string, parameters: SqlArguments, options: LongCallOptions): Promise<void> {
    return runCommand(this.spark, text, parameters, options);
  }

  formatNamed(source: string, where: string): FormatName {
    return formatNamed(source, where);
  }

  read(request: InAnyFormat<ReadRequest>): Relation {
    return { kind: "source", open: tableOpener({ ...request, format: formatNamed(request.format, "format") }) };
  }

  writer(request: AnyWrite): (relation: Relation, call: Call) => Promise<void> {
    if (request.table !== undefined)
      throw unsupported("A stored table", "An embedded session has temporary views only.");
    const write = planWriter({ ...request, format: formatNamed(request.format, "format") });
    return async (relation, call) => write(await (await this.resolve(relation, call)).plan(), call);
  }

  stop(): Promise<void> {
    this.catalog.clearCache();
    return Promise.resolve();
  }
}
