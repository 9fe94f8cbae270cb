// Spark's reading of strings as other types. What does not read is null; DuckDB's own casts accept too much.
import type { DataType, DecimalType } from "../../frame/data-type.js";
import type { FunctionContext } from "./definition.js";
import { as, bind, raise, share, tryAs, when } from "./sql-text.js";
import { fromLocal, offsetSeconds, sessionZone, toLocal } from "./time-zone.js";
import { DATE, isIntegral } from "./types.js";

const BLANKS: string = "[\\x00-\\x20\\x7f]";
const NUMBER: string = "[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?";

function trimmed(text: string): string {
  return `regexp_replace(${text}, '^${BLANKS}+|${BLANKS}+$', '', 'g')`;
}

function matches(text: string, pattern: string): string {
  return `regexp_full_match(${text}, '${pattern}')`;
}

/** `text` is a well-formed number. DuckDB rounds a tiny one such as 5e-9 by its first digit, wherever that stands. */
export function decimalFromNumber(text: string, type: DecimalType): string {
  return when(`abs(${tryAs(text, "DOUBLE")}) < 1e-${type.scale + 1}`, as("0", type), tryAs(text, type));
}

function floating(context: FunctionContext, text: string, type: DataType): string {
  const rare = bind(context, trimmed(text), (word) =>
    when(
      matches(word, `${NUMBER}[dDfF]?`),
      `rtrim(${word}, 'dDfF')`,
      matches(word, "(?i:[+-]?inf(inity)?|nan)|[+-]NaN"),
      word,
      matches(word, "[+-]?0[xX][0-9a-fA-F.]+[pP].*"),
      raise("UNSUPPORTED_FEATURE", "The hexadecimal number {} is not supported.", word),
    ),
  );
  return tryAs(when(matches(text, NUMBER), text, rare), type);
}

/** A date from parts that are digits or empty. Null if there is no such day. */
function dateFrom(year: string, month: string, day: string): string {
  const orFirst = (part: string): string => `coalesce(${tryAs(part, "INTEGER")}, 1)`;
  return `TRY(make_date(${tryAs(year, "INTEGER")}, ${orFirst(month)}, ${orFirst(day)}))`;
}

function date(context: FunctionContext, text: string): string {
  const pattern = "(?s)^([+-]?\\d{4,7})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T].*)?)?)?$";
  const rare = bind(context, `regexp_extract(${trimmed(text)}, '${pattern}', ['y', 'm', 'd'])`, (parts) =>
    dateFrom(`${parts}['y']`, `${parts}['m']`, `${parts}['d']`),
  );
  return when(matches(text, "\\d{4}-\\d\\d-\\d\\d"), tryAs(text, DATE), rare);
}

function timestamp(context: FunctionContext, text: string): string {
  const time = "(\\d\\d?)(?::(\\d\\d?)(?::(\\d\\d?)(?:\\.(\\d*))? *([A-Z+-].*)?)?)?";
  const pattern = `^([+-]?\\d{4,6})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T]${time})?)?)?$`;
  const today = `strftime(${toLocal(context, `make_timestamp(${context.now})`)}, '%Y-%m-%d')`;
  const dated = `regexp_replace(${trimmed(text)}, '^(?:T(\\d)|(\\d\\d?:))', ${today} || ' \\1\\2')`;
  const names = "['y', 'm', 'd', 'h', 'mi', 's', 'f', 'z']";
  const rare = bind(context, `regexp_extract(${dated}, '${pattern}', ${names})`, (parts) => {
    const part = (name: string): string => `${parts}['${name}']`;
    const [hour, minute, second] = ["h", "mi", "s"].map((name) => `coalesce(${tryAs(part(name), "BIGINT")}, 0)`);
    const micros = `((${hour} * 60 + ${minute}) * 60 + ${second}) * 1000000 + ${as(`rpad(${part("f")}, 6, '0')`, "BIGINT")}`;
    const clock = `${dateFrom(part("y"), part("m"), part("d"))} + to_microseconds(${micros})`;
    const zone = part("z");
    return bind(context, when(`${hour} < 24 AND ${minute} < 60 AND ${second} < 60`, clock), (local) =>
      when(
        `${zone} = ''`,
        fromLocal(context, local),
        matches(zone, "Z|UTC?|GMT|(UTC?|GMT)?[+-](0?\\d|1[0-8])(:?[0-5]\\d){0,2}"),
        `${local} - to_seconds(${offsetSeconds(zone)})`,
        matches(zone, "[A-Z]\\w+/[\\w/+-]+|[CEMW]ET"),
        fromLocal(context, local, zone),
        matches(zone, "[A-Z][A-Z]T"),
        raise("UNSUPPORTED_FEATURE", "The zone abbreviation {} in a timestamp is not supported.", zone),
      ),
    );
  });
  if (typeof sessionZone(context) === "string") return rare;
  const usual = "\\d{4}-\\d\\d-\\d\\d([ T]([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d{1,6})?)?";
  return when(matches(text, usual), fromLocal(context, tryAs(text, "TIMESTAMP")), rare);
}

export function fromText(context: FunctionContext, sql: string, type: DataType): string {
  return share(context, [sql], (text) => {
    if (isIntegral(type)) {
      const padded = matches(text, `${BLANKS}*[+-]?\\d+${BLANKS}*`);
      return tryAs(when(matches(text, "-?\\d+"), text, padded, trimmed(text)), type);
    }
    switch (type.kind) {
      case "boolean":
        return bind(context, `lower(${trimmed(text)})`, (word) =>
          when(
            `${word} IN ('t', 'true', 'y', 'yes', '1')`,
            "true",
            `${word} IN ('f', 'false', 'n', 'no', '0')`,
            "false",
          ),
        );
      case "decimal":
        return bind(context, trimmed(text), (word) => when(matches(word, NUMBER), decimalFromNumber(word, type)));
      case "date":
        return date(context, text);
      case "timestamp":
        return timestamp(context, text);
      default:
        return floating(context, text, type);
    }
  });
}
