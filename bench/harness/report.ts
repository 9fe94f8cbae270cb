import type { Benchmark } from "./benchmark.js";
import type { Result } from "./race.js";

export function showSeconds(seconds: number): string {
  if (seconds >= 1) return `${seconds.toPrecision(3)} s`;
  return seconds >= 1e-3
    ? `${Number((seconds * 1e3).toPrecision(3))} ms`
    : `${Number((seconds * 1e6).toPrecision(3))} µs`;
}

export function showBytes(bytes: number): string {
  return Number.isFinite(bytes) ? `${Math.round(bytes / 1e6)} MB` : "-";
}

export const TABLE_HEAD: readonly string[] = [
  "| work | blockfit | fastest peer | ratio | target | peak memory, ours and theirs | other peers |",
  "|-|-|-|-|-|-|-|",
];

export function tableRow({ title, target }: Benchmark, [ours, ...peers]: readonly Result[]): string {
  const [fastest, ...others] = peers.toSorted((a, b) => a.seconds - b.seconds);
  const timed = ({ name, seconds }: Result): string => `${name} ${showSeconds(seconds)}`;
  const ratio = fastest!.seconds / ours!.seconds;
  const cells = [
    title,
    showSeconds(ours!.seconds),
    timed(fastest!),
    `${Number(ratio.toPrecision(3))}x`,
    `${Number(target.toPrecision(3))}x${ratio < target ? ", missed" : ""}`,
    `${showBytes(ours!.peakBytes)}, ${showBytes(fastest!.peakBytes)}`,
    others.map(timed).join("; "),
  ];
  return `| ${cells.join(" | ")} |`;
}
