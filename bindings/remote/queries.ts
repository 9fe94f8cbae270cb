// Runs relations in one Spark session.
import { randomUUID } from "node:crypto";
import { throwIfAborted } from "../addon/operation.js";
import { describeRelation, runCommand } from "../connect/execute.js";
import type { Message } from "../connect/protocol/messages.js";
import type { ConnectSession } from "../connect/session.js";
import { type Call, quietly } from "../contexts/context.js";
import type { Block } from "../frame/block.js";
import type { Field } from "../frame/data-type.js";
import { blockToArrays } from "../frame/rows.js";
import { alias, call as callOf, column, literal } from "../sql/expression.js";
import type { ResolvedRelation } from "../sql/query.js";
import type { Relation } from "../sql/relation.js";
import { fromSparkField } from "./data-types.js";
import { renamed, type SparkRelation } from "./operators.js";
import { download, executeOptions } from "./rows.js";
import { InSpark, Translation } from "./translation.js";
import { unwrapped } from "./worker-errors.js";

/** Gives Spark's form of a relation that needs more than a translation, or nothing for any other. */
export type Rewrite = (relation: Relation, translation: Translation) => Promise<SparkRelation | undefined>;

/** Temporary views of our own making start with this. */
export const OWN_VIEW: string = "blockfit_view_";

/** Marks the calls of a change, whose own queries must not wait for it. */
const IN_CHANGE = Symbol("in a change");

export class Queries {
  private readonly changes: ((call: Call) => Promise<unknown>)[] = [];
  private changing: Promise<void> | undefined;
  private knownFields = new WeakMap<Relation, readonly Field[]>();
  private readonly kept = new WeakMap<object, unknown>();
  private readonly views = new WeakMap<Relation, string>();
  private readonly unusedViews = new FinalizationRegistry((name: string) =>
    this.later((call) => this.dropView(name, call)),
  );

  constructor(
    readonly session: ConnectSession,
    readonly rewrite: Rewrite,
  ) {}

  /** A change to the session, such as a new view, by a call that returns at once. The next action makes it. */
  later(change: (call: Call) => Promise<unknown>): void {
    this.changes.push(change);
  }

  discardChanges(): void {
    this.changes.length = 0;
  }

  /** Makes the changes in order. One that Spark refuses fails this action, and one that is cut short waits for the next. */
  async settle(call: Call): Promise<void> {
    while (!(IN_CHANGE in call) && this.changes.length > 0) {
      throwIfAborted(call.signal);
      if (this.changing) await this.changing.catch(() => undefined);
      else await (this.changing = this.change(call).finally(() => (this.changing = undefined)));
    }
  }

  private async change(call: Call): Promise<void> {
    try {
      await this.changes[0]!(Object.assign(quietly(call), { [IN_CHANGE]: true }));
    } catch (error) {
      if (!isInterruption(error)) void this.changes.shift();
      throw error;
    }
    void this.changes.shift();
  }

  /** After a command or a setting, the same query may have other columns. */
  forgetFields(): void {
    this.knownFields = new WeakMap();
  }

  /** Only success is kept. */
  async once<Value>(key: object, make: () => Promise<Value>): Promise<Value> {
    if (!this.kept.has(key)) {
      const value = await make();
      if (!this.kept.has(key)) this.kept.set(key, value);
    }
    return this.kept.get(key) as Value;
  }

  /** A relation that Spark makes by itself. */
  leaf(build: InSpark["build"]): Relation {
    const relation: Relation = {
      kind: "source",
      description: new InSpark(this, build),
      open: async (call) => {
        const resolved = await this.resolve(relation, call);
        const names = resolved.fields.map(({ name }) => name);
        return {
          origin: { kind: "Spark" },
          names: () => Promise.resolve(names),
          plan: (columns) => resolved.plan(columns.map((name) => names.indexOf(name))),
        };
      },
    };
    return relation;
  }

  async translate(relation: Relation, call: Call): Promise<SparkRelation> {
    await this.settle(call);
    return new Translation(this, quietly(call)).of(relation);
  }

  async describe(root: SparkRelation, call: Call): Promise<Field[]> {
    await this.session.serverSideId(call.signal);
    return (await describeRelation(this.session, root, call.signal)).map(fromSparkField);
  }

  async fields(relation: Relation, call: Call): Promise<readonly Field[]> {
    await this.settle(call);
    const known = this.knownFields;
    if (!known.has(relation)) known.set(relation, await this.describe(await this.translate(relation, call), call));
    return known.get(relation)!;
  }

  async *blocks(relation: Relation, fields: readonly Field[], call: Call): AsyncGenerator<Block, void> {
    try {
      yield* download(this.session, await this.translate(relation, call), fields, call);
    } catch (error) {
      throw unwrapped(error);
    }
  }

  /** All of a small result. */
  async rows(relation: Relation, call: Call, known?: readonly Field[]): Promise<unknown[][]> {
    const fields = known ?? (await this.fields(relation, call));
    const rows: unknown[][] = [];
    for await (const block of this.blocks(relation, fields, call))
      for (const row of blockToArrays(fields, block)) rows.push(row);
    return rows;
  }

  async resolve(input: Relation, call: Call): Promise<ResolvedRelation> {
    const all = await this.fields(input, call);
    return {
      fields: all,
      plan: (positions = [...all.keys()]) => {
        const fields = positions.map((at) => all[at]!);
        const isWhole = all.length > 0 && fields.length === all.length && positions.every((at, index) => at === index);
        const numbered = this.leaf(async (translation) =>
          renamed(
            await translation.of(input),
            all.map((_, at) => `_${at}`),
          ),
        );
        const columns = positions.length > 0 ? positions.map((at) => column(`_${at}`)) : [literal("boolean", true)];
        const chosen: Relation = isWhole ? input : { kind: "select", input: numbered, columns };
        // The plan may be run inside a change, by an upload.
        const mark = IN_CHANGE in call ? { [IN_CHANGE]: true } : {};
        return Promise.resolve({
          kind: "generate",
          fields,
          blocks: (later) => this.blocks(chosen, fields, { ...later, ...mark }),
        });
      },
      count: async () => {
        const columns = [alias(callOf("count", literal("int32", 1)), "count")];
        const rows = await this.rows({ kind: "select", input, columns }, call, [
          { name: "count", type: { kind: "int64" } },
        ]);
        return rows[0]![0] as number;
      },
    };
  }

  async command(command: Message<"Command">, call: Call): Promise<Message<"ExecutePlanResponse">[]> {
    await this.settle(call);
    return runCommand(this.session, command, executeOptions(call)).catch((error: unknown) => {
      throw unwrapped(error);
    });
  }

  async createView(name: string, input: SparkRelation, call: Call): Promise<void> {
    await this.command({ createDataframeView: { input, name, replace: true } }, quietly(call));
  }

  async dropView(viewName: string, call: Call): Promise<void> {
    await this.rows(
      this.leaf(() => ({ catalog: { dropTempView: { viewName } } })),
      call,
      [],
    );
  }

  /** Has Spark analyse the relation now, and keep it as a view that stands for it from then on. Gives the view's name. */
  async pin(relation: Relation, call: Call): Promise<string> {
    if (!this.views.has(relation)) {
      const name = OWN_VIEW + randomUUID().replaceAll("-", "");
      await this.createView(name, await this.translate(relation, call), call);
      this.unusedViews.register(relation, name);
      if (!this.views.has(relation)) this.views.set(relation, name);
    }
    return this.views.get(relation)!;
  }

  viewOf(relation: Relation): string | undefined {
    return this.views.get(relation);
  }
}

/** Whether the same request may yet succeed. */
export function isInterruption(error: unknown): boolean {
  return ["ABORTED", "UNREACHABLE"].includes((error as { code?: string } | null)?.code ?? "");
}
