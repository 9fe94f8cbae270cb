// On an executor: adds the columns of a udf, or of a stage that Spark does not hold. A payload is the JSON of the
// columns that only pass through, a tab, and the JSON of those that the stage reads, or then adds.
import "../index.js";
import type { LinesProgram } from "../../bindings/cluster/worker/lines-task.js";
import type { Block } from "../../bindings/frame/block.js";
import { buildColumn } from "../../bindings/frame/build-column.js";
import type { Field } from "../../bindings/frame/data-type.js";
import { columnReader } from "../../bindings/frame/read-column.js";
import { scanBlocks } from "../../bindings/plan/scan.js";
import type { HostStep } from "../../bindings/remote/host-calls.js";
import { parseColumns, rowText } from "../../bindings/remote/json-rows.js";
import { hostStage } from "../../bindings/sql/host-stage.js";
import { bindStage, type ColumnStage } from "../ml/column-stage.js";

export interface StageProgram {
  readonly stage: HostStep | ColumnStage;
  /** Those that it reads. */
  readonly fields: readonly Field[];
}

const PASSING: Field = { name: "passing", type: { kind: "string" } };

export const run: LinesProgram<StageProgram> = async function* ({ stage, fields }, input, call) {
  const bound =
    "steps" in stage
      ? await bindStage(stage, fields)
      : hostStage(
          stage.name,
          stage.host,
          fields.map(({ type }) => type),
        );
  async function* blocks(): AsyncGenerator<Block> {
    for await (const { payloads } of input) {
      const halves = payloads.map((payload) => payload.split("\t"));
      const passing = buildColumn(
        PASSING,
        halves.map(([first]) => first),
      );
      yield {
        rows: halves.length,
        columns: [
          ...parseColumns(
            halves.map(([, second]) => second!),
            fields,
          ),
          passing,
        ],
      };
    }
  }
  const rows = { kind: "generate", fields: [...fields, PASSING], blocks } as const;
  const plan = await bound.apply(
    rows,
    bound.needs,
    call,
    bound.adds.map(() => true),
  );
  for await (const block of scanBlocks(plan, call)) {
    const passing = columnReader(PASSING, block.columns[fields.length]!);
    const added = rowText(bound.adds, block.columns.slice(rows.fields.length));
    yield {
      partition: 0,
      payloads: Array.from({ length: block.rows }, (_, row) => `${passing(row) as string}\t${added(row)}`),
    };
  }
};
