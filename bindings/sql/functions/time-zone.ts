// Timestamps are held in UTC. These move between that and the wall clock of a zone.
import { quoteString } from "../../duckdb/types.js";
import type { FunctionContext } from "./definition.js";
import { invalid } from "./errors.js";
import { bind, share, when } from "./sql-text.js";

/** Seconds east of UTC, or the SQL for a region's name. */
export type Zone = number | string;

/** The abbreviations that Java accepts as zones. */
const SHORT_IDS: Readonly<Record<string, string>> = {
  EST: "-05:00",
  MST: "-07:00",
  HST: "-10:00",
  PST: "America/Los_Angeles",
  CST: "America/Chicago",
  AST: "America/Anchorage",
  JST: "Asia/Tokyo",
  IST: "Asia/Kolkata",
  BST: "Asia/Dhaka",
  CTT: "Asia/Shanghai",
  ECT: "Europe/Paris",
  AET: "Australia/Sydney",
};

export function zoneNamed(context: FunctionContext, given: string): Zone {
  const name = Object.hasOwn(SHORT_IDS, given) ? SHORT_IDS[given]! : given;
  if (/^(Z|UT|(Etc\/)?(UTC|GMT))$/.test(name)) return 0;
  const offset = /^(?:UTC|GMT|UT)?([+-])(\d\d?)(?::?(\d\d)(?::?(\d\d))?)?$/.exec(name);
  if (offset) {
    const seconds = Number(offset[2]) * 3600 + Number(offset[3] ?? 0) * 60 + Number(offset[4] ?? 0);
    if (seconds <= 18 * 3600) return offset[1] === "-" ? -seconds : seconds;
  } else if (isRegion(name)) {
    return quoteString(name);
  }
  throw invalid(
    context,
    "INVALID_TIMEZONE",
    'a region such as "Europe/Rome" or an offset such as "+01:00"',
    `"${given}"`,
  );
}

function isRegion(name: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone: name });
    return /^[A-Z]/.test(name);
  } catch {
    return false;
  }
}

export function sessionZone(context: FunctionContext): Zone {
  return zoneNamed(context, context.timeZone);
}

export function toLocal(context: FunctionContext, instant: string, zone: Zone = sessionZone(context)): string {
  if (typeof zone === "string") return `timezone(${zone}, timezone('UTC', ${instant}))`;
  return zone === 0 ? instant : `(${instant} + to_seconds(${zone}))`;
}

export function fromLocal(context: FunctionContext, local: string, zone: Zone = sessionZone(context)): string {
  if (typeof zone === "number") return toLocal(context, local, -zone || 0);
  const resolve = (clock: string): string => `timezone('UTC', timezone(${zone}, ${clock}))`;
  // When clocks go back, DuckDB takes the second of the two instants and Java the first: the one at yesterday's offset.
  return share(context, [local], (clock) =>
    bind(context, `${resolve(`${clock} - INTERVAL 1 DAY`)} + INTERVAL 1 DAY`, (early) =>
      when(`${toLocal(context, early, zone)} = ${clock}`, early, resolve(clock)),
    ),
  );
}

/** Whole seconds since 1970, rounded down. */
export function epochSeconds(instant: string): string {
  return `(epoch_us(date_trunc('second', ${instant})) // 1000000)`;
}

/** Seconds east of UTC from text such as `+01`, `-0130` or `+1:30`; 0 from text without a sign. */
export function offsetSeconds(text: string): string {
  const part = (group: number): string =>
    `coalesce(TRY_CAST(regexp_extract(${text}, '[+-](\\d\\d?):?(\\d\\d)?:?(\\d\\d)?$', ${group}) AS INTEGER), 0)`;
  return `(${when(`contains(${text}, '-')`, "-1", "1")} * (${part(1)} * 3600 + ${part(2)} * 60 + ${part(3)}))`;
}
