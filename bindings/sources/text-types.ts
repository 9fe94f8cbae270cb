// Gathers what a text source's values say of their columns' types (native/csv/infer_kernel.cc).
import type { Call } from "../contexts/context.js";
import { localContext } from "../contexts/local.js";
import type { DataType } from "../frame/data-type.js";
import type { Pass } from "../plan/pass.js";
import { limitRows } from "../plan/plan.js";
import { type TextFileLayout, type TextFormat, textPlan } from "./text-plan.js";

export interface TypeEvidence {
  /** The kinds that hold every value, "decimal" meaning whole numbers of up to 38 digits. `null` if none was seen. */
  readonly kinds: readonly DataType["kind"][] | null;
  /** Whether some field was missing as a number but not as text, as `""` is. */
  readonly hasBlankText: boolean;
  /** The most digits in a whole number too large for 32 bits. */
  readonly digits: number;
  /** Among the fields that were looked at: those that fit some kind, those that fit none, and the first of these. */
  readonly values: number;
  readonly words: number;
  readonly firstWord: string;
}

/** Reads the columns that `files` lay out, all rows or the first `rowLimit`, which like a header are read here. */
export async function gatherEvidence(
  files: readonly TextFileLayout[],
  names: readonly string[],
  format: TextFormat,
  call: Call,
  rowLimit?: number,
): Promise<{ evidence: readonly TypeEvidence[]; sawAllRows: boolean }> {
  // As bytes, since a column's encoding is a matter for the read that uses it.
  const plan = textPlan(
    files,
    names.map((name) => ({ field: { name, type: { kind: "binary" } } })),
    format,
  );
  const pass: Pass<TypeEvidence[]> = { kernel: "inferTypes", params: { spelling: format.spelling } };
  const { state, rows } =
    rowLimit === undefined
      ? await call.context.run(plan, pass, call)
      : await localContext.run(limitRows(plan, rowLimit), pass, { ...call, threads: 1, onProgress: undefined });
  return { evidence: state, sawAllRows: rowLimit === undefined || rows < rowLimit };
}
