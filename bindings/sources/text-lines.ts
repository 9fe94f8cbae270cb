import type { Call } from "../contexts/context.js";
import type { Plan } from "../plan/plan.js";
import type { Location } from "../storage/storage.js";
import { inspectTextFiles } from "./text-file.js";
import { SPLIT_BYTES, type TextFormat, textPlan } from "./text-plan.js";

const LINES: TextFormat = {
  dialect: {},
  spelling: { java: true, nothingIsMissing: true },
  onRagged: "fail",
  onMisfit: "fail",
  keepsEmptyLines: true,
  remedies: { ragged: "", misfit: "", encoding: "" },
};

interface LinesOptions {
  readonly encoding?: string;
  readonly fewestSplits?: number;
  readonly bufferBytes?: number;
}

/**
 * The lines of files, folders or globs, as the one string column `value`. LF, CRLF and CR each end a line, gzip is
 * unpacked, and bytes that are not UTF-8 read as U+FFFD.
 */
export async function linesPlan(
  locations: readonly Location[],
  call: Call,
  { encoding = "utf-8", fewestSplits = 1, bufferBytes }: LinesOptions = {},
): Promise<Plan> {
  const files = await inspectTextFiles(locations, encoding, call, async (file) =>
    file.withLayout({ dataStart: await file.offsetAfter(0), width: 1, positions: [0] }),
  );
  const field = { name: "value", type: { kind: "string" } } as const;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const splitBytes =
    fewestSplits === 1 ? undefined : Math.max(Math.min(Math.ceil(size / fewestSplits), SPLIT_BYTES), 1);
  return textPlan(files, [{ field }], { ...LINES, splitBytes, bufferBytes });
}
