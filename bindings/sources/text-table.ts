// Delimited text as a table, by R's conventions.
import type { Call } from "../contexts/context.js";
import type { DataType } from "../frame/data-type.js";
import type { Plan } from "../plan/plan.js";
import type { Location } from "../storage/storage.js";
import { mismatch } from "../support/error.js";
import type { DeclaredType } from "./declared-type.js";
import type { Table } from "./table.js";
import { inspectTextFiles, type TextFile } from "./text-file.js";
import { columnNames, guessDelimiter, guessHasHeader } from "./text-header.js";
import { type TextColumn, type TextFileLayout, type TextFormat, textPlan } from "./text-plan.js";
import { gatherEvidence, type TypeEvidence } from "./text-types.js";

export interface TextTableOptions {
  /** Without a delimiter in its dialect, one is guessed from the first file. */
  readonly format: TextFormat;
  readonly encoding: string;
  readonly rowsToSkip: number;
  /** Guessed from the first file when absent. */
  readonly hasHeader?: boolean | undefined;
  readonly declared: ReadonlyMap<string, DeclaredType>;
  readonly rowsToSniff: number;
  readonly stringsAsFactors: boolean;
  readonly decimalKind: "float32" | "float64";
}

interface Part {
  readonly file: TextFile;
  readonly dataStart: number;
  readonly names: readonly string[];
}

const NARROWEST_FIRST = ["boolean", "int32", "int64", "float64", "date", "timestamp"] as const;
const RECORDS_TO_SEE = 30;

class TextTable implements Table {
  constructor(
    readonly origin: Table["origin"],
    private readonly parts: readonly Part[],
    private readonly options: TextTableOptions,
  ) {}

  names(): Promise<readonly string[]> {
    return Promise.resolve(this.parts[0]!.names);
  }

  async plan(names: readonly string[], call: Call, exactTypes: boolean = false): Promise<Plan> {
    const { declared, format, rowsToSniff } = this.options;
    const columns = new Map<string, TextColumn>();
    const unknown = names.filter((name) => !declared.has(name));
    if (unknown.length > 0) {
      // A bad record is reported by the read that reaches it, in its turn among the other problems.
      const lenient: TextFormat = { ...format, onRagged: "drop" };
      const limit = exactTypes ? undefined : rowsToSniff;
      const { evidence, sawAllRows } = await gatherEvidence(this.layouts(unknown), unknown, lenient, call, limit);
      unknown.forEach((name, index) => {
        const guess = sawAllRows ? undefined : evidence[index]!.kinds ? "typed" : "blank";
        columns.set(name, { field: { name, type: this.typeFrom(evidence[index]!) }, guess });
      });
    }
    const columnNamed = (name: string): TextColumn => {
      const { type, codes } = declared.get(name) ?? {};
      return type ? { field: { name, type }, codes } : columns.get(name)!;
    };
    return textPlan(this.layouts(names), names.map(columnNamed), format);
  }

  private typeFrom({ kinds, hasBlankText }: TypeEvidence): DataType {
    const kind = kinds
      ? NARROWEST_FIRST.find((narrow) => kinds.includes(narrow))
      : hasBlankText
        ? undefined
        : "float64";
    if (kind) return { kind: kind === "float64" ? this.options.decimalKind : kind };
    return this.options.stringsAsFactors ? { kind: "factor", levels: [] } : { kind: "string" };
  }

  private layouts(wanted: readonly string[]): TextFileLayout[] {
    return this.parts.map(({ file, dataStart, names }) => {
      const positions = new Map(names.map((name, position) => [name, position]));
      return file.withLayout({ dataStart, width: names.length, positions: wanted.map((name) => positions.get(name)!) });
    });
  }
}

/** Files may order their columns differently, but must have the same ones. */
function checkSameColumns(part: Part, first: Part): void {
  const [these, those] = [new Set(part.names), new Set(first.names)];
  const absent = first.names.find((name) => !these.has(name));
  const extra = part.names.find((name) => !those.has(name));
  if (absent === undefined && extra === undefined) return;
  throw mismatch("INVALID_DATA", {
    where: part.file.entry.path,
    wanted: `the columns of ${first.file.entry.path}`,
    found: absent === undefined ? `also ${JSON.stringify(extra)}` : `no ${JSON.stringify(absent)}`,
    remedy: "Read such files one by one, or name the right ones with a pattern.",
  });
}

/** Reads every file's header. Empty files are passed over. */
export async function openTextTable(location: Location, options: TextTableOptions, call: Call): Promise<Table> {
  const { spelling, remedies } = options.format;
  let { dialect } = options.format;
  let { hasHeader } = options;
  const inspect = async (file: TextFile): Promise<Part[]> => {
    const { path } = file.entry;
    const start = await file.offsetAfter(options.rowsToSkip);
    if (!dialect.delimiter && !file.hasTextAfter(start)) return [];
    if (!dialect.delimiter) dialect = { ...dialect, delimiter: await guessDelimiter(file, start, dialect, spelling) };
    const records = await file.records(start, dialect, spelling, 1, RECORDS_TO_SEE);
    if (records.length === 0 && !file.hasTextAfter(start)) return [];
    if (records.length === 0) {
      throw mismatch("INVALID_DATA", {
        where: `${path}, the first record`,
        wanted: "a line end",
        found: "none",
        remedy: "Look for a quote that is never closed.",
      });
    }
    hasHeader ??= guessHasHeader(path, records, [...options.declared.keys()]);
    return [
      {
        file,
        dataStart: hasHeader ? records[0]!.end : start,
        names: columnNames(path, records, hasHeader, remedies.encoding),
      },
    ];
  };
  const parts = (await inspectTextFiles([location], options.encoding, call, inspect)).flat();
  if (!parts[0])
    throw mismatch("INVALID_DATA", { where: location.path, wanted: "a header or a row", found: "no text" });
  for (const part of parts) checkSameColumns(part, parts[0]);
  return new TextTable({ kind: "RxTextData", path: location.path }, parts, {
    ...options,
    format: { ...options.format, dialect },
  });
}
