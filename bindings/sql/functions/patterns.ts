// LIKE, and the functions that take a regular expression.
import { quoteString } from "../../duckdb/types.js";
import type { DataType } from "../../frame/data-type.js";
import { argument, literalNumber, literalValue } from "./coercion.js";
import { type Definitions, anyNullable, callName, compute, named, scalar, withDefaults } from "./define.js";
import type { FunctionContext, Result, ScalarFunction, Typed } from "./definition.js";
import { invalid, unsupported } from "./errors.js";
import { LINE_BREAKS, type Regex, translateRegex } from "./java-regex.js";
import { lowerCase } from "./letter-case.js";
import { constant } from "./literal.js";
import { as, bind, each, joinText, raise, share, when } from "./sql-text.js";
import { BOOLEAN, INT, STRING, listOf, mapOf } from "./types.js";
import { mapFromEntries } from "./maps.js";

function like(ignoreCase: boolean): ScalarFunction {
  return scalar([2, 3], (args, context) => {
    const [text, pattern] = args.map((arg) => argument(arg, STRING, context)) as [Typed, Typed];
    const escape = args.length > 2 ? (literalValue(args[2], "an escape", context) ?? "") : "\\";
    if (escape.length !== 1)
      throw invalid(context, "INVALID_ESCAPE_CHAR", "one character as the escape", `"${escape}"`);
    const known = pattern.constant?.value;
    const code = `\\x{${escape.charCodeAt(0).toString(16)}}`;
    const malformed = (value: string): string =>
      raise(
        "INVALID_FORMAT.ESC_IN_THE_MIDDLE",
        "In the pattern '{}', the escape must come before %, _ or itself.",
        value,
      );
    const fold = (sql: string): string => (ignoreCase ? lowerCase(context, sql) : sql);
    const plain = typeof known === "string" && !known.includes(escape);
    const checked = (): string =>
      share(context, [pattern.sql], (value) =>
        when(`regexp_full_match(${value}, '([^${code}]|${code}[%_${code}])*')`, value, malformed(value)),
      );
    const operand = plain
      ? quoteString(ignoreCase ? known.toLowerCase() : known)
      : `${fold(checked())} ESCAPE ${quoteString(escape)}`;
    const escaping = escape === "\\" ? "" : ` ESCAPE '${escape}'`;
    const name = ignoreCase ? callName("ilike", [text, pattern]) : `${text.name} LIKE ${pattern.name}${escaping}`;
    return { sql: `(${fold(text.sql)} LIKE ${operand})`, type: BOOLEAN, nullable: anyNullable([text, pattern]), name };
  });
}

type RegexBody = (text: string, regex: Regex, source: string) => string;

/** A result from a text and a literal pattern. The one text on which `$` would differ from Java's is refused. */
function matching(context: FunctionContext, subject: Typed, pattern: Typed, type: DataType, body: RegexBody): Result {
  const text = argument(subject, STRING, context);
  const java = literalValue(argument(pattern, STRING, context), "a regular expression", context);
  if (java === null) return { sql: as("NULL", type), type, nullable: true };
  const regex = translateRegex(java, context);
  const source = quoteString(regex.source);
  return compute(context, [text], type, ([value]) => {
    // A greedy run of white space takes the line break with it, so both meanings agree.
    if (!regex.hasDollar || /^[^$]*\\s[+*]\$$/.test(java)) return body(value, regex, source);
    const lastBreak = `'(\\r\\n|[${LINE_BREAKS}])$'`;
    const shortened = `regexp_replace(${value}, ${lastBreak}, '')`;
    const differs = `regexp_matches(${value}, ${lastBreak}) AND regexp_matches(${shortened}, ${source})`;
    const refusal = raise(
      "UNSUPPORTED_FEATURE",
      `${context.name}: $ on text that ends with a line break is not supported. Use \\z, or trim the text.`,
    );
    if (type === BOOLEAN) return `${body(value, regex, source)} OR (${differs})`;
    return when(differs, refusal, body(value, regex, source));
  });
}

const rlike: ScalarFunction = scalar(2, (args, context) => ({
  ...matching(context, args[0], args[1], BOOLEAN, (text, _, source) => `regexp_matches(${text}, ${source})`),
  name: callName(context.name.toUpperCase(), args),
}));

/** Spark complains of a group that does not exist only once something matches. */
function extractor(
  type: DataType,
  none: string,
  body: (text: string, source: string, group: number) => string,
): ScalarFunction {
  return scalar([2, 3], ([subject, pattern, index = constant(INT, 1)], context) => {
    const group = literalNumber(argument(index, INT, context), "a group index", context);
    const result = matching(context, subject, pattern, type, (text, { groupCount }, source) => {
      if (group === null) return "NULL";
      if (group > 9) throw unsupported(context, "a group index above 9");
      if (group >= 0 && group <= groupCount) return body(text, source, group);
      const failure = raise(
        "INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX",
        `${context.name}: wanted a group from 0 to ${groupCount}, found ${group}.`,
      );
      return when(`regexp_matches(${text}, ${source})`, failure, `${text} IS NOT NULL`, none);
    });
    return {
      ...result,
      nullable: result.nullable || index.nullable,
      name: callName(context.name, [subject, pattern, index]),
    };
  });
}

/** Java's `$1` and `\$` as RE2's `\1` and `$`. */
function rewrite(replacement: string, regex: Regex, context: FunctionContext): string {
  return replacement.replace(/\\(.?)|\$(\d?)(\d?)/gs, (whole, escaped?: string, digit?: string, next?: string) => {
    if (escaped) return escaped === "\\" ? "\\\\" : escaped;
    if (!digit && replacement.includes("${"))
      throw unsupported(context, "a group's name in the replacement", "Use its number.");
    if (!digit || Number(digit) > regex.groupCount) {
      throw invalid(
        context,
        "INVALID_REGEXP_REPLACE",
        `an escaped character or a group up to $${regex.groupCount}`,
        `"${whole}" in "${replacement}"`,
      );
    }
    if (next && Number(digit + next) <= regex.groupCount)
      throw unsupported(context, "a group above $9 in the replacement");
    return `\\${digit}${next}`;
  });
}

const regexpReplace: ScalarFunction = scalar(
  [3, 4],
  ([subject, pattern, given, position = constant(INT, 1)], context) => {
    const replacement = argument(given, STRING, context);
    const start = literalNumber(argument(position, INT, context), "a position", context);
    if (start !== 1) throw unsupported(context, "a position other than 1");
    const known = replacement.constant?.value;
    const result = matching(context, subject, pattern, STRING, (text, regex, source) => {
      const rewritten = typeof known === "string" ? rewrite(known, regex, context) : undefined;
      // Java, but not RE2, finds an empty match right after another match. It shows only if it is replaced by something.
      const sometimesEmpty = regex.width[0] === 0 && regex.width[1] > 0 && !/^\^[^|]*$/.test(regex.source);
      if (sometimesEmpty && !/^(\\\d)*$/.test(rewritten ?? "?")) {
        throw unsupported(
          context,
          `replacing "${pattern.name}", which may match nothing,`,
          "Use + for *, or start the pattern with ^.",
        );
      }
      const refusal = raise(
        "UNSUPPORTED_FEATURE",
        "regexp_replace: $ or \\ in a replacement that is not a literal is not supported.",
      );
      const by =
        rewritten === undefined
          ? share(context, [replacement.sql], (value) => when(`regexp_matches(${value}, '[$\\\\]')`, refusal, value))
          : quoteString(rewritten);
      return `regexp_replace(${text}, ${source}, ${by}, 'g')`;
    });
    const name = callName(context.name, [subject, pattern, given, position]);
    return { ...result, nullable: result.nullable || replacement.nullable, name };
  },
);

/** Noncharacters, which Unicode keeps for marks like this. */
const CUT: string = "chr(64976) || chr(65535) || chr(64977)";

/** At most `limit` parts if that is positive. */
function splitText(context: FunctionContext, text: string, regex: Regex, limit: number): string {
  const source = quoteString(regex.source);
  if (regex.width[0] === 0 && regex.source !== "")
    throw unsupported(context, "a pattern that may match nothing", "Use + for *.");
  const literal = regex.source.replace(/\\x\{(\w+)\}/g, (_, hex: string) => String.fromCodePoint(parseInt(hex, 16)));
  let parts = `regexp_split_to_array(${text}, ${source})`;
  if (/^([A-Za-z0-9]|\\x\{\w+\})*$/.test(regex.source)) parts = `string_split(${text}, ${quoteString(literal)})`;
  // DuckDB matches each part as if the text began there.
  else if (regex.looksBack) parts = `string_split(regexp_replace(${text}, ${source}, ${CUT}, 'g'), ${CUT})`;
  if (limit <= 0) return parts;
  return bind(context, parts, (all) => {
    const head = `${all}[1:${limit - 1}]`;
    const used = `length(${joinText(`${head} || regexp_extract_all(${text}, ${source})[1:${limit - 1}]`)})`;
    return when(`len(${all}) > ${limit}`, `${head} || [substring(${text}, ${used} + 1)]`, all);
  });
}

const split: ScalarFunction = scalar([2, 3], ([subject, pattern, most = constant(INT, -1)], context) => {
  const limit = literalNumber(argument(most, INT, context), "a limit", context);
  const result = matching(context, subject, pattern, listOf(STRING, false), (text, regex) =>
    limit === null ? "NULL" : splitText(context, text, regex, limit),
  );
  return {
    ...result,
    nullable: result.nullable || most.nullable,
    name: callName(context.name, [subject, pattern, most]),
  };
});

const strToMap: ScalarFunction = scalar([1, 3], (given, context) => {
  const args = withDefaults(given, 3, [constant(STRING, ","), constant(STRING, ":")]);
  const type = mapOf(STRING, STRING, true);
  const within = translateRegex(literalValue(args[2], "a delimiter", context) ?? "", context);
  const result = matching(context, args[0], args[1], type, (text, between) => {
    const entries = each(context, splitText(context, text, between, 0), (pair) =>
      bind(context, splitText(context, pair, within, 2), (parts) => `row(${parts}[1], ${parts}[2])`),
    );
    return mapFromEntries(context, entries);
  });
  return { ...result, name: callName(context.name, args) };
});

export const patternFunctions: Definitions = {
  like: like(false),
  ilike: like(true),
  ...named("rlike regexp regexp_like", rlike),
  regexp_extract: extractor(STRING, "''", (text, source, group) => `regexp_extract(${text}, ${source}, ${group})`),
  regexp_extract_all: extractor(listOf(STRING, true), "[]", (text, source, group) => {
    return `list_transform(regexp_extract_all(${text}, ${source}, ${group}), lambda found: coalesce(found, ''))`;
  }),
  regexp_count: scalar(2, ([text, pattern], context) =>
    matching(context, text, pattern, INT, (value, _, source) => `len(regexp_extract_all(${value}, ${source}))`),
  ),
  regexp_substr: scalar(2, ([text, pattern], context) => ({
    ...matching(
      context,
      text,
      pattern,
      STRING,
      (value, _, source) => `nullif(regexp_extract(${value}, ${source}), '')`,
    ),
    nullable: true,
  })),
  regexp_replace: regexpReplace,
  split,
  str_to_map: strToMap,
};
