// Spark SQL as text, to expressions, relations and commands.
import { unsupported } from "../../../bindings/sql/errors.js";
import { type Expression, writtenAs } from "../../../bindings/sql/expression.js";
import type { Relation } from "../../../bindings/sql/relation.js";
import { quoteIfNeeded } from "../../../bindings/sql/type-names.js";
import { readName, readNamed } from "./expressions.js";
import { type ParseOptions, Parser } from "./parser.js";
import { readQuery } from "./queries.js";

export type Command =
  | { readonly kind: "createView"; readonly name: string; readonly replace: boolean; readonly query: Relation }
  | { readonly kind: "dropView"; readonly name: string; readonly ifExists: boolean }
  | { readonly kind: "cache"; readonly name: string; readonly lazy: boolean }
  | { readonly kind: "uncache"; readonly name: string; readonly ifExists: boolean }
  | { readonly kind: "clearCache" }
  | { readonly kind: "set"; readonly key: string; readonly value: string };

const COMMAND_WORDS: readonly string[] =
  `ADD ALTER ANALYZE BEGIN CACHE CALL CLEAR COMMENT CREATE DECLARE DELETE DESC DESCRIBE DROP EXECUTE
  EXPLAIN GRANT INSERT LIST LOAD MERGE MSCK REFRESH REPAIR REPLACE RESET REVOKE SET SHOW TRUNCATE UNCACHE UPDATE USE`.split(
    /\s+/,
  );

function whole<Result>(p: Parser, read: (p: Parser) => Result): Result {
  const result = read(p);
  p.end();
  return result;
}

/** An expression, perhaps with an alias, as `expr` and `selectExpr` take it. */
export function parseExpression(text: string): Expression {
  const p = new Parser(text);
  const expression = whole(p, readNamed);
  if (p.windows.size > 0) throw unsupported("A named window outside a query", "Write the window out after OVER.");
  writtenAs.set(expression, text);
  return expression;
}

/** The first word of the text, if it begins a command rather than a query. */
export function commandWord(text: string): string | undefined {
  const word = /^(?:\s|--.*\n|\/\*[^]*?\*\/)*(\w*)/.exec(text)![1]!.toUpperCase();
  return COMMAND_WORDS.includes(word) ? word : undefined;
}

export function parseQuery(text: string, options?: ParseOptions): Relation {
  return whole(new Parser(text, options), readQuery);
}

function readCreateView(p: Parser, replace: boolean): Command {
  const name = readName(p).map(quoteIfNeeded).join(".");
  const columns = p.at("(") ? p.nameList() : undefined;
  if (p.at("USING"))
    throw unsupported("CREATE VIEW ... USING", "Read the files with spark.read, and call createOrReplaceTempView.");
  p.expect("AS");
  return { kind: "createView", name, replace, query: { kind: "alias", input: readQuery(p), columns } };
}

function readCommand(p: Parser): Command {
  const start = p.position;
  const name = (): string => readName(p).map(quoteIfNeeded).join(".");
  if (p.accept("CREATE")) {
    const replace = p.accept("OR", "REPLACE");
    if (p.acceptAny("TEMP", "TEMPORARY") && p.accept("VIEW")) return readCreateView(p, replace);
  } else if (p.accept("DROP", "VIEW")) return { kind: "dropView", ifExists: p.accept("IF", "EXISTS"), name: name() };
  else if (p.accept("CACHE")) return { kind: "cache", lazy: p.accept("LAZY"), name: (p.expect("TABLE"), name()) };
  else if (p.accept("UNCACHE", "TABLE")) return { kind: "uncache", ifExists: p.accept("IF", "EXISTS"), name: name() };
  else if (p.accept("CLEAR", "CACHE")) return { kind: "clearCache" };
  else if (p.accept("SET", "TIME", "ZONE"))
    return { kind: "set", key: "spark.sql.session.timeZone", value: p.next().text };
  p.position = start;
  const words = p.at("CREATE", "OR") ? 4 : 2;
  const construct = Array.from({ length: words }, () => p.next().key)
    .join(" ")
    .trim();
  const remedy = "An embedded session has temporary views only: see CREATE TEMP VIEW, df.write and spark.catalog.";
  throw unsupported(`The command ${construct}`, remedy);
}

export function parseCommand(text: string, options?: ParseOptions): Command {
  // A setting's value is raw text, not tokens.
  const setting = /^\s*SET\s+([\w.]+)\s*=(.*?);?\s*$/is.exec(text);
  return setting
    ? { kind: "set", key: setting[1]!, value: setting[2]!.trim() }
    : whole(new Parser(text, options), readCommand);
}
