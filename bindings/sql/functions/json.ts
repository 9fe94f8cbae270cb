// JSON text in columns.
import { quoteString } from "../../duckdb/types.js";
import type { DataType } from "../../frame/data-type.js";
import { argument, literalValue } from "./coercion.js";
import { formatTimestamp } from "./datetime-pattern.js";
import { type Definitions, NULLABLE, compute, fixed, scalar } from "./define.js";
import type { FunctionContext } from "./definition.js";
import { typeMismatch, unsupported } from "./errors.js";
import { as, bind, each, fieldAt, joinText, raise, share, unlessNull, when } from "./sql-text.js";
import { toText } from "./to-text.js";
import { DOUBLE, INT, STRING, isFloating, isNested, isText } from "./types.js";

function quoted(text: string): string {
  return as(`to_json(${text})`, STRING);
}

/** Null for null. A struct leaves out its null fields, as Spark's does. */
function jsonText(context: FunctionContext, sql: string, type: DataType): string {
  const orNull = (value: string, of: DataType): string => `coalesce(${jsonText(context, value, of)}, 'null')`;
  switch (type.kind) {
    case "struct":
      return share(context, [sql], (struct) => {
        const members = type.fields.map(
          (field, at) =>
            `${quoteString(`${JSON.stringify(field.name)}:`)} || ${jsonText(context, fieldAt(struct, at), field.type)}`,
        );
        return unlessNull([struct], `'{' || concat_ws(',', ${members.join(", ") || "NULL"}) || '}'`);
      });
    case "list":
      return `('[' || ${joinText(
        each(context, sql, (item) => orNull(item, type.element)),
        "','",
      )} || ']')`;
    case "map": {
      if (!isText(type.key) && !/^(int|boolean)/.test(type.key.kind))
        throw unsupported(context, "a map whose keys are neither strings nor integers");
      const member = (entry: string): string =>
        `${quoted(as(fieldAt(entry, 0), STRING))} || ':' || ${orNull(fieldAt(entry, 1), type.value)}`;
      return `('{' || ${joinText(each(context, `map_entries(${sql})`, member), "','")} || '}')`;
    }
    case "vector":
      throw unsupported(context, "a vector");
    case "timestamp":
      return quoted(formatTimestamp(context, sql, "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"));
    case "binary":
      return quoted(`base64(${sql})`);
    default: {
      const text = toText(context, sql, type);
      if (isFloating(type)) return `regexp_replace(${text}, 'NaN|-?Infinity', '"\\0"')`;
      return isText(type) || type.kind === "date" ? quoted(text) : text;
    }
  }
}

/** Spark's path as DuckDB's. Undefined if it is not a path, which makes the result null. */
function duckdbPath(path: string, context: FunctionContext): string | undefined {
  if (/[*"\\]/.test(path)) throw unsupported(context, `a wildcard, quote or backslash in the path ${path}`);
  const steps = /\.([^.[]+)|\['([^'?]+)'\]|(\[\d+\])/g;
  if (path.replace(steps, "") !== "$") return undefined;
  return path.replace(
    steps,
    (_, dotted?: string, bracketed?: string, index?: string) => index ?? `."${dotted ?? bracketed}"`,
  );
}

/** Null for text that is not JSON. Spark also reads strings in single quotes, which DuckDB cannot. */
function ifValid(json: string, sql: string): string {
  const refusal = raise("UNSUPPORTED_FEATURE", "JSON with strings in single quotes, as in {}, is not supported.", json);
  return when(`json_valid(${json})`, sql, `regexp_matches(${json}, '(?s)^\\s*[{[](.*[{[,:])?\\s*\\x27')`, refusal);
}

function ofType(json: string, jsonType: string, sql: string): string {
  return ifValid(json, when(`json_type(${json}) = '${jsonType}'`, sql));
}

export const jsonFunctions: Definitions = {
  to_json: scalar([1, 2], (args, context) => {
    const [x] = args;
    if (args.length > 1) throw unsupported(context, "a map of options");
    if (!isNested(x.type)) throw typeMismatch(context, "INVALID_JSON_SCHEMA", "a STRUCT, ARRAY or MAP", `"${x.name}"`);
    return { sql: jsonText(context, x.sql, x.type), type: STRING, nullable: true };
  }),
  get_json_object: scalar(2, ([text, given], context) => {
    const path = duckdbPath(literalValue(given, "a path", context) ?? "", context);
    const result = compute(context, [argument(text, STRING, context)], STRING, ([json]) => {
      if (path === undefined) return "NULL";
      return bind(context, ifValid(json, `json_extract(${json}, ${quoteString(path)})`), (found) =>
        when(
          `json_type(${found}) = 'DOUBLE' AND regexp_matches(${found}, '[.eE]')`,
          toText(context, as(found, DOUBLE), DOUBLE),
          `json_extract_string(${found}, '$')`,
        ),
      );
    });
    return { ...result, nullable: true };
  }),
  json_array_length: fixed([STRING], INT, ([json]) => ofType(json, "ARRAY", `json_array_length(${json})`), NULLABLE),
  json_object_keys: fixed(
    [STRING],
    { kind: "list", element: STRING },
    ([json]) => ofType(json, "OBJECT", `json_keys(${json})`),
    NULLABLE,
  ),
};
