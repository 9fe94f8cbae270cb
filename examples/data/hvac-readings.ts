import { writeFileSync } from "node:fs";
import { join } from "node:path";

/** Writes HVAC.csv: 8,000 made-up readings with the tutorial's columns, in which older systems run a little hotter. */
export function writeReadings(folder: string): string {
  let state = 2013;
  const between = (low: number, high: number): number => {
    state = (state * 48271) % 2147483647;
    return low + (state % (high - low + 1));
  };
  const lines = Array.from({ length: 8000 }, (_, row) => {
    const age = between(1, 30);
    const actual = between(54, 78) + Math.floor(age / 10);
    const when = [`6/${(row % 30) + 1}/13`, `${row % 24}:00:01`];
    return [...when, between(65, 70), actual, between(1, 20), age, between(1, 20)].join(",");
  });
  const path = join(folder, "HVAC.csv");
  writeFileSync(path, ["Date,Time,TargetTemp,ActualTemp,System,SystemAge,BuildingID", ...lines, ""].join("\n"));
  return path;
}
