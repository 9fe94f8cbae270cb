// Pipes a relation's lines through our worker on the executors, as one step of a Spark plan.
import { pack } from "../closure/pack.js";
import { Shipments } from "../cluster/shipments.js";
import { FAILED, type JobSpec, LACKS, toBase64 } from "../cluster/wire.js";
import type { LinesJob } from "../cluster/worker/lines-task.js";
import { sqlRelation } from "../connect/execute.js";
import type { Call } from "../contexts/context.js";
import type { Field } from "../frame/data-type.js";
import type { Relation } from "../sql/relation.js";
import { keyAt } from "./json-rows.js";
import { renamed } from "./operators.js";
import type { Queries } from "./queries.js";

/** Programs hold only a batch of rows, or one partition. */
const WORKER_MEMORY = 1 << 30;

export const LINE: Field = { name: "line", type: { kind: "string" } };

function transformSql(command: string, lines: string): string {
  const format = "ROW FORMAT DELIMITED";
  return `SELECT TRANSFORM(line) ${format} USING '${command}' AS (line STRING) ${format} FROM (${lines})`;
}

export class Workers {
  private shipments: Shipments | undefined;
  private isReady: boolean = false;

  /** `node` gives the executors' own command for Node. */
  constructor(
    private readonly queries: Queries,
    private readonly node: () => string,
  ) {}

  /** The job goes as a file, so the plan holds no code and no captured value. */
  private async command(job: Pick<JobSpec, "kind" | "args">, { signal }: Call): Promise<string> {
    const { session } = this.queries;
    const shipments = (this.shipments ??= new Shipments(session, this.node()));
    const start = await shipments.command([], signal);
    const spec: JobSpec = {
      ...job,
      memoryLimit: WORKER_MEMORY,
      files: { duckdb: shipments.duckdb, credentials: undefined },
    };
    return `${start} ${await shipments.file(`${toBase64(spec)} ${toBase64({})}`, signal)}`;
  }

  /** A step inside a plan cannot be started again, so an empty job first finds out whether executors need our Node. */
  private async prepare(call: Call): Promise<void> {
    while (!this.isReady) {
      const sql = transformSql(await this.command({ kind: "blocks", args: undefined }, call), "SELECT '' AS line");
      const had = this.shipments!.supplied();
      const lines = await this.queries.rows(
        this.queries.leaf(() => sqlRelation(sql)),
        call,
        [LINE],
      );
      const lack = lines.flat().find((line) => String(line).startsWith(LACKS)) as string | undefined;
      if (lack) await this.shipments!.supply("node", lack.split(" ")[1]!, had, call.signal);
      else this.isReady = true;
    }
  }

  /**
   * A relation in SQL of our own. `write` gets a view for each input, whose columns are named by `keyAt`, and is
   * called once.
   */
  sql(
    inputs: readonly Relation[],
    write: (views: readonly string[], call: Call) => string | Promise<string>,
  ): Relation {
    const { queries } = this;
    const numbered = inputs.map((input) =>
      queries.leaf(async (translation) => {
        const fields = await queries.fields(input, translation.call);
        return renamed(await translation.of(input), [...fields.keys()].map(keyAt));
      }),
    );
    return queries.leaf(({ call }) =>
      queries.once(numbered, async () => {
        const views: string[] = [];
        for (const input of numbered) views.push(await queries.pin(input, call));
        return sqlRelation(await write(views, call));
      }),
    );
  }

  /** SQL for what a program makes of `lines`, a query of the column `line`. See ../cluster/worker/lines-task.ts. */
  async through(lines: string, module: string, program: unknown, call: Call): Promise<string> {
    const args: LinesJob = { module, program: pack(program, "A function") };
    await this.prepare(call);
    const output = transformSql(await this.command({ kind: "lines", args }, call), lines);
    const hasFailed = `startswith(line, '${FAILED}') OR startswith(line, '${LACKS}')`;
    return `SELECT line FROM (${output}) WHERE if(${hasFailed}, boolean(raise_error(line)), line RLIKE '^[0-9]')`;
  }
}
