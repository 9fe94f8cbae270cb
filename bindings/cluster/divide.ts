// Cuts a scan's files into consecutive parts. The cuts depend on the data alone, so results do not depend on the cluster.
import type { ScanFile, ScanPlan } from "../plan/plan.js";
import type { TextFileLayout, TextRange } from "../sources/text-plan.js";

const SMALLEST_PART = 16 << 20;
const LARGEST_PART = 128 << 20;
const FEWEST_PARTS = 8;

interface Piece {
  readonly file: ScanFile;
  readonly bytes: number;
}

/** Cuts a file into `count` pieces, or as near as it allows. */
type Cutter = (file: ScanFile, count: number) => Piece[];

function withLayout(file: ScanFile, changes: object, bytes: number): Piece {
  return { file: { ...file, layout: { ...file.layout, ...changes } }, bytes };
}

const cutText: Cutter = (file, count) => {
  const { dataStart } = (file as TextFileLayout).layout;
  if (file.decoding || file.size - dataStart < count) return [{ file, bytes: file.size }];
  const cut = (index: number): number => dataStart + Math.round(((file.size - dataStart) * index) / count);
  return Array.from({ length: count }, (_, index) => {
    const range: TextRange = { begin: cut(index), end: cut(index + 1) };
    return withLayout(file, { range }, range.end - range.begin);
  });
};

const cutXdf: Cutter = (file, wanted) => {
  const { firstBlock, blockRows } = file.layout as { firstBlock: number; blockRows: readonly number[] };
  const count = Math.max(Math.min(wanted, blockRows.length), 1);
  const cut = (index: number): number => Math.round((blockRows.length * index) / count);
  return Array.from({ length: count }, (_, index) => {
    const layout = { firstBlock: firstBlock + cut(index), blockRows: blockRows.slice(cut(index), cut(index + 1)) };
    return withLayout(file, layout, file.size / count);
  });
};

const cutParquet: Cutter = (file, count) =>
  Array.from({ length: count }, (_, index) => withLayout(file, { share: { index, count } }, file.size / count));

/** Files of other readers stay whole. */
const CUTTERS: Readonly<Record<string, Cutter>> = {
  text: cutText,
  xdf: cutXdf,
  microsoftXdf: cutXdf,
  parquet: cutParquet,
};

export function storedBytes(files: readonly ScanFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

export function partBytesFor({ files }: ScanPlan): number {
  return Math.min(Math.max(storedBytes(files) / FEWEST_PARTS, SMALLEST_PART), LARGEST_PART);
}

/** A large file is cut into equal parts, and small ones share a part. There is at least one. */
export function divideScan({ reader, files }: ScanPlan, partBytes: number): ScanFile[][] {
  const parts: ScanFile[][] = [];
  let room = -1;
  for (const file of files) {
    const count = Math.ceil(file.size / partBytes);
    const pieces = (count > 1 ? CUTTERS[reader]?.(file, count) : undefined) ?? [{ file, bytes: file.size }];
    for (const piece of pieces) {
      if (pieces.length > 1 || piece.bytes > room) {
        parts.push([]);
        // A piece of a file has its part to itself, so a task has at most one start and one end to report.
        room = pieces.length > 1 ? -1 : partBytes;
      }
      parts.at(-1)!.push(piece.file);
      room -= piece.bytes;
    }
  }
  return parts.length > 0 ? parts : [[]];
}
