// What every trip over a plan's rows reports besides its own result.
import type { Field } from "../frame/data-type.js";
import { warn } from "../support/error.js";

/** `count` values of a column were read as missing; without a column, that many lines were skipped. */
export interface Notice {
  readonly column?: string;
  readonly count: number;
  /** Follows the count and the column in the warning. */
  readonly reason: string;
  /** Where the first was, and what it was. */
  readonly example: string;
}

export interface NativeOutcome {
  readonly rows: number;
  readonly levels: readonly (readonly string[] | null)[];
  readonly notices: readonly Notice[];
}

export interface Outcome {
  readonly rows: number;
  /** The plan's fields, with each factor's levels complete. */
  readonly fields: readonly Field[];
}

export function warnOf(notices: readonly Notice[]): void {
  const byColumn = new Map<string | undefined, Notice>();
  for (const notice of notices) {
    const earlier = byColumn.get(notice.column);
    byColumn.set(notice.column, earlier ? { ...earlier, count: earlier.count + notice.count } : notice);
  }
  for (const { column, count, reason, example } of byColumn.values()) {
    const counted = (noun: string): string => `${count} ${noun}${count === 1 ? " was" : "s were"}`;
    const event =
      column === undefined ? `${counted("line")} skipped` : `Column ${column}: ${counted("value")} read as missing`;
    warn(`${event}, ${reason}. ${example}`);
  }
}

let report: (notices: readonly Notice[]) => void = warnOf;

/** For a worker process, whose notices are added to those of the other parts. */
export function divertNotices(to: typeof report): void {
  report = to;
}

/** The fields with these levels for each factor. */
export function withLevels(fields: readonly Field[], levels: NativeOutcome["levels"]): Field[] {
  return fields.map((field, index) =>
    field.type.kind === "factor" ? { ...field, type: { ...field.type, levels: levels[index]! } } : field,
  );
}

/** Completes the fields, and raises a warning for each notice. */
export function toOutcome(planned: readonly Field[], { rows, levels, notices }: NativeOutcome): Outcome {
  report(notices);
  return { rows, fields: withLevels(planned, levels) };
}
