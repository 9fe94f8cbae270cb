// Time zones in JavaScript, for timestamps that are written in a query or printed.
import { type Literal, literal } from "./expression.js";

const MICROS_PER_DAY = 86_400_000_000n;
const formats = new Map<string, Intl.DateTimeFormat>();

/** Seconds east of UTC, from text such as `GMT-03:30`. */
function fixedOffset(zone: string): number | undefined {
  const match = /^(?:Z|(?:UTC|GMT)?(?:([+-])(0?\d|1[0-8])(?::?([0-5]\d)(?::([0-5]\d))?)?)?)$/.exec(
    zone.replace("−", "-"),
  );
  if (!match || zone === "") return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return (sign === "-" ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

/** How far the zone's clocks are ahead of UTC at an instant, both in microseconds. */
export function zoneOffset(zone: string, instant: bigint): bigint {
  const fixed = fixedOffset(zone);
  if (fixed !== undefined) return BigInt(fixed) * 1_000_000n;
  if (!formats.has(zone))
    formats.set(zone, new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" }));
  const parts = formats.get(zone)!.formatToParts(Number(instant / 1000n));
  return BigInt(fixedOffset(parts.find(({ type }) => type === "timeZoneName")!.value)!) * 1_000_000n;
}

export function isTimeZone(zone: string): boolean {
  try {
    zoneOffset(zone, 0n);
    return true;
  } catch {
    return false;
  }
}

/** The instant at which the zone's clocks show this time. As in Java, the offset before a change wins where both fit or neither does. */
export function atInstant({ value }: Pick<Literal, "value">, zone: string): Literal {
  const clock = value as bigint;
  const [before, after] = [zoneOffset(zone, clock - MICROS_PER_DAY), zoneOffset(zone, clock + MICROS_PER_DAY)];
  const offset = [before, after].find((candidate) => zoneOffset(zone, clock - candidate) === candidate) ?? before;
  return literal("timestamp", clock - offset);
}
