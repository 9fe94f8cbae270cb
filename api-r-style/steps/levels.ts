// Working out a factor's new levels.
import { types } from "node:util";
import type { Recoding } from "../../bindings/plan/recode.js";
import { BlockfitError } from "../../bindings/support/error.js";
import { unknownName } from "../../bindings/support/suggest.js";
import type { RxFactorInfo } from "./factors.js";

/** By value if all are numbers, and otherwise as in an English dictionary. */
export function sortedLevels(levels: readonly string[]): string[] {
  const numeric = levels.every((level) => level.trim() !== "" && !Number.isNaN(Number(level)));
  return levels.toSorted(numeric ? (a, b) => Number(a) - Number(b) : new Intl.Collator("en").compare);
}

/** Each new level with the old ones that it takes in. */
function groupsOf(
  where: string,
  old: readonly string[],
  newLevels: NonNullable<RxFactorInfo["newLevels"]>,
): [string, string[]][] {
  const known = new Set(old);
  if (Array.isArray(newLevels)) {
    const labels = newLevels.map(String);
    if (old.length === 0 || labels.some((label) => known.has(label))) return labels.map((label) => [label, [label]]);
    const message = `${where}: an array reorders levels, and none of these is one. To rename, write { New: "old" }.`;
    throw new BlockfitError("INVALID_ARGUMENT", message);
  }
  const entries = types.isMap(newLevels) ? [...newLevels] : Object.entries(newLevels);
  return entries.map(([level, members]) => {
    const labels = [members].flat().map(String);
    const name = labels.find((label) => !known.has(label));
    if (name !== undefined) throw unknownName("INVALID_ARGUMENT", { where, noun: "level", name, known: old });
    return [String(level), labels];
  });
}

/** `old` are `info.levels` if those are given, and otherwise every label of the column. */
export function recodingFor(where: string, old: readonly string[], info: RxFactorInfo): Recoding {
  const { newLevels, otherLevel, sortLevels } = info;
  const groups = newLevels ? groupsOf(`${where}.newLevels`, old, newLevels) : [];
  const labels = new Map<string, string>();
  for (const [level, members] of groups) {
    const twice = members.find((label) => labels.has(label));
    if (twice !== undefined) {
      throw new BlockfitError(
        "INVALID_ARGUMENT",
        `${where}.newLevels: ${JSON.stringify(twice)} appears twice. Give each once.`,
      );
    }
    for (const label of members) labels.set(label, level);
  }
  for (const label of old) if (!labels.has(label)) labels.set(label, (newLevels && otherLevel) ?? label);
  const other = info.levels ? otherLevel : undefined;
  const levels = [
    ...new Set([...groups.map(([level]) => level), ...labels.values(), ...(other === undefined ? [] : [other])]),
  ];
  return { levels: sortLevels ? sortedLevels(levels) : levels, labels, other };
}
