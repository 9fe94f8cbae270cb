// Serves many small reads of a remote file from few large requests.
//
// A file is cut into pages, and a request fetches a run of them. A run is as long as the stretch of pages just
// before it that is still held. So a scan soon asks for megabytes at a time, while a reader of one column among many
// fetches at most as much again; and when many readers compete for the budget, their stretches and runs shrink.

const PAGE_BYTES = 128 << 10;
const LONGEST_RUN = 32;
/** For all files of the process together. */
const BUDGET_BYTES = 64 << 20;
const IDLE_MS = 2000;

export type ReadRange = (range: { offset: number; size: number }) => Promise<Uint8Array>;

interface Run {
  readonly first: number;
  readonly count: number;
  readonly bytes: Promise<Uint8Array>;
  /** Its file's runs, by page. */
  readonly owner: Map<number, Run>;
}

/** The least recently used first. */
const held = new Set<Run>();
let heldPages = 0;
let idleTimer: NodeJS.Timeout | undefined;

function drop(run: Run): void {
  if (!held.delete(run)) return;
  heldPages -= run.count;
  for (let page = run.first; page < run.first + run.count; page++) run.owner.delete(page);
}

function touch(run: Run): void {
  if (!held.delete(run)) heldPages += run.count;
  held.add(run);
  for (const old of held) {
    if (heldPages * PAGE_BYTES <= BUDGET_BYTES) break;
    drop(old);
  }
  // Nothing says when a reader has finished.
  idleTimer ??= setTimeout(() => held.forEach(drop), IDLE_MS).unref();
  idleTimer.refresh();
}

/** `fetch` gives exactly the range asked for, which is inside the file. */
export function readingAhead(fileSize: number, fetch: ReadRange): ReadRange {
  const pages = Math.ceil(fileSize / PAGE_BYTES);
  const runs = new Map<number, Run>();

  const stretchBefore = (page: number): number => {
    let length = 0;
    while (length < LONGEST_RUN && runs.has(page - length - 1)) length++;
    return length;
  };
  const start = (first: number, needed: number): Run => {
    const most = Math.min(Math.max(needed, stretchBefore(first)), LONGEST_RUN, pages - first);
    let count = 1;
    while (count < most && !runs.has(first + count)) count++;
    const offset = first * PAGE_BYTES;
    const bytes = fetch({ offset, size: Math.min(count * PAGE_BYTES, fileSize - offset) });
    const run = { first, count, bytes, owner: runs };
    for (let page = first; page < first + count; page++) runs.set(page, run);
    // Whoever needs these bytes hears of the failure, or asks again.
    bytes.catch(() => drop(run));
    touch(run);
    return run;
  };

  return async ({ offset, size }) => {
    const end = Math.min(offset + size, fileSize);
    const pieces: Uint8Array[] = [];
    for (let at = offset; at < end;) {
      const page = Math.floor(at / PAGE_BYTES);
      const run = runs.get(page) ?? start(page, Math.ceil(end / PAGE_BYTES) - page);
      touch(run);
      const after = run.first + run.count;
      // A long scan has its next run on the way while it works through the second half of this one.
      const isScanning = run.count === LONGEST_RUN && page >= after - LONGEST_RUN / 2;
      if (isScanning && after < pages && !runs.has(after)) start(after, 1);
      const base = run.first * PAGE_BYTES;
      pieces.push((await run.bytes).subarray(at - base, end - base));
      at = after * PAGE_BYTES;
    }
    return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
  };
}
