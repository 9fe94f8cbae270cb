import { mismatch } from "../support/error.js";

const DIRECTIVES: Readonly<Record<string, string>> = {
  yyyy: "%Y",
  y: "%Y",
  yy: "%y",
  MMMM: "%B",
  MMM: "%b",
  MM: "%m",
  dd: "%d",
  HH: "%H",
  hh: "%I",
  mm: "%M",
  ss: "%S",
  a: "%p",
  X: "%z",
  XX: "%z",
  XXX: "%z",
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => ["S".repeat(digits), `%${digits}`])),
};

/** These read one digit or two, but would be written with two. */
const READ_ONLY: Readonly<Record<string, string>> = { M: "%m", d: "%d", H: "%H", h: "%I", m: "%M", s: "%S", Z: "%z" };

/** Spark's datetime pattern as one of native/csv/calendar.h. */
export function toCalendarPattern(pattern: string, where: string, use: "read" | "write"): string {
  return pattern.replace(/'([^']*)'|([a-zA-Z])\2*|[^]/g, (token, literal?: string, letter?: string) => {
    if (literal !== undefined) return literal.replaceAll("%", "%%") || "'";
    if (!letter && !"[]{}#'".includes(token)) return token === "%" ? "%%" : token;
    const directive = DIRECTIVES[token] ?? (use === "read" ? READ_ONLY[token] : undefined);
    if (directive) return directive;
    throw mismatch("UNSUPPORTED", {
      where,
      wanted: `a pattern of ${Object.keys({ ...DIRECTIVES, ...(use === "read" && READ_ONLY) }).join(" ")}`,
      found: JSON.stringify(token),
      remedy: "Treat the column as a string, and use to_timestamp or date_format.",
    });
  });
}
