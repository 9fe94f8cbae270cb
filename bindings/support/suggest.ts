import { BlockfitError, type ErrorCode } from "./error.js";

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j]! + 1, current[j - 1]! + 1, previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = current;
  }
  return previous[b.length]!;
}

/** The known name that `name` is most likely a slip for, if any is close. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.slice(0, 100).toLowerCase().replace(/[._ ]/g, "");
  let nearest: string | undefined;
  let shortest = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const distance = editDistance(plain(name), plain(candidate));
    if (distance < shortest && distance < name.length) [nearest, shortest] = [candidate, distance];
  }
  return nearest;
}

/** An error for a name that is not among `known`; `noun` is what such names are, as in "column". */
export function unknownName(
  code: ErrorCode,
  { where, noun, name, known }: { where: string; noun: string; name: string; known: readonly string[] },
): BlockfitError {
  const nearest = nearestName(name, known);
  const listed = known.slice(0, 40).join(", ") + (known.length > 40 ? `, and ${known.length - 40} more` : "");
  const choices = known.length > 0 ? `The ${noun}s are: ${listed}.` : `There are no ${noun}s.`;
  const remedy = nearest === undefined ? choices : `Did you mean ${JSON.stringify(nearest)}?`;
  return new BlockfitError(code, `${where}: there is no ${noun} ${JSON.stringify(name)}. ${remedy}`);
}

export function unknownColumn(where: string, name: string, known: readonly string[]): BlockfitError {
  return unknownName("UNKNOWN_COLUMN", { where, noun: "column", name, known });
}
