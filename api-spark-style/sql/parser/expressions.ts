// Spark SQL's expressions, from the loosest operator to the tightest.
import { sqlError, unsupported } from "../../../bindings/sql/errors.js";
import { call, column, type Expression, literal, type SortKey } from "../../../bindings/sql/expression.js";
import { readCall } from "./calls.js";
import { nameParts } from "./column-name.js";
import { readInterval, readNumber, readTypedLiteral } from "./constants.js";
import { readType } from "./data-types.js";
import type { Parser } from "./parser.js";
import { atQuery, readQuery } from "./queries.js";

const COMPARISONS = ["=", "==", "<=>", "<>", "!=", "<=", ">=", "!<", "!>", "<", ">"];
const LEVELS: readonly (readonly string[])[] = [
  COMPARISONS,
  ["|"],
  ["^"],
  ["&"],
  [">>>", ">>", "<<"],
  ["+", "-", "||"],
  ["*", "/", "%", "DIV"],
];
const SYNONYMS: Readonly<Record<string, string>> = { "==": "=", "!<": ">=", "!>": "<=", "||": "concat", DIV: "div" };

/** Words that begin a clause, and so are not taken for an alias without AS. */
const CLAUSE_WORDS: ReadonlySet<string> = new Set(
  `SELECT FROM WHERE GROUP HAVING WINDOW QUALIFY ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET UNION INTERSECT EXCEPT MINUS
   LATERAL FOR JOIN INNER CROSS LEFT RIGHT FULL NATURAL SEMI ANTI ON USING PIVOT UNPIVOT TABLESAMPLE`.split(/\s+/),
);

const not = (expression: Expression): Expression => call("not", expression);

export function readExpression(p: Parser): Expression {
  return p.nested(() => {
    let result = conjunction(p);
    while (p.accept("OR")) result = call("or", result, conjunction(p));
    return result;
  });
}

function conjunction(p: Parser): Expression {
  let result = negation(p);
  while (p.accept("AND")) result = call("and", result, negation(p));
  return result;
}

function negation(p: Parser): Expression {
  return p.acceptAny("NOT", "!") ? not(p.nested(() => negation(p))) : predicate(p);
}

function isTest(p: Parser, value: Expression): Expression {
  const negated = p.accept("NOT");
  if (p.acceptAny("NULL", "UNKNOWN")) return call(negated ? "isnotnull" : "isnull", value);
  const truth = p.acceptAny("TRUE", "FALSE");
  if (!truth) p.expect("DISTINCT", "FROM");
  const same = call("<=>", value, truth ? literal("boolean", truth === "TRUE") : readValue(p));
  return negated === !!truth ? not(same) : same;
}

function membership(p: Parser, value: Expression): Expression {
  return p.parenthesized(() => {
    if (!atQuery(p)) return { kind: "call", name: "in", args: [value, ...p.list(() => readExpression(p))] };
    const args = value.kind === "call" && value.name === "()" ? value.args : [value];
    return { kind: "subquery", test: "in", query: readQuery(p), args };
  });
}

function predicate(p: Parser): Expression {
  const value = readValue(p);
  if (p.accept("IS")) return isTest(p, value);
  const negated =
    p.at("NOT") && ["BETWEEN", "IN", "LIKE", "ILIKE", "RLIKE", "REGEXP"].includes(p.peek(1).key) && p.accept("NOT");
  const signed = (test: Expression): Expression => (negated ? not(test) : test);
  if (p.accept("BETWEEN")) return signed(call("between", value, readValue(p), (p.expect("AND"), readValue(p))));
  if (p.accept("IN")) return signed(membership(p, value));
  if (p.acceptAny("RLIKE", "REGEXP")) return signed(call("rlike", value, readValue(p)));
  const like = p.acceptAny("LIKE", "ILIKE")?.toLowerCase();
  if (!like) return value;
  const quantifier = p.peek(1).key === "(" && p.acceptAny("ANY", "SOME", "ALL");
  if (!quantifier) return signed(call(like, value, readValue(p), ...(p.accept("ESCAPE") ? [primary(p)] : [])));
  const tests = p.parenthesized(() => p.list(() => signed(call(like, value, readExpression(p)))));
  return tests.reduce((a, b) => call(quantifier === "ALL" ? "and" : "or", a, b));
}

/** An expression without AND, OR, NOT or a predicate such as IN. */
export function readValue(p: Parser, level: number = 0): Expression {
  const operators = LEVELS[level];
  if (!operators) return unary(p);
  let result = readValue(p, level + 1);
  // A shift is several tokens, since `>>` also closes two types.
  const next = (): string | undefined =>
    operators.find((key) => (/^(<<|>>)/.test(key) ? p.accept(...key) : p.accept(key)));
  for (let operator = next(); operator; operator = next()) {
    const right = readValue(p, level + 1);
    result =
      operator === "<>" || operator === "!="
        ? not(call("=", result, right))
        : call(SYNONYMS[operator] ?? operator, result, right);
  }
  return result;
}

function unary(p: Parser): Expression {
  const operator = !(p.at("-") && p.peek(1).kind === "number") && p.acceptAny("-", "+", "~");
  if (operator)
    return call(
      operator,
      p.nested(() => unary(p)),
    );
  for (let result = primary(p); ;) {
    if (p.accept("[")) {
      result = call("[]", result, readExpression(p));
      p.expect("]");
    } else if (p.accept(".")) {
      const name = p.name();
      result = result.kind === "column" ? column(...result.parts, name) : call(".", result, literal("string", name));
    } else if (p.accept("::")) result = { kind: "cast", input: result, type: readType(p) };
    else if (p.at("COLLATE")) throw unsupported("COLLATE");
    else return result;
  }
}

function caseExpression(p: Parser): Expression {
  const subject = p.at("WHEN") ? undefined : readExpression(p);
  const args: Expression[] = [];
  do {
    p.expect("WHEN");
    const test = readExpression(p);
    p.expect("THEN");
    args.push(subject ? call("=", subject, test) : test, readExpression(p));
  } while (p.at("WHEN"));
  if (p.accept("ELSE")) args.push(readExpression(p));
  p.expect("END");
  return call("when", ...args);
}

function star(p: Parser, qualifier: readonly string[]): Expression {
  if (!p.at("EXCEPT", "(") || atQuery(p, 2)) return { kind: "star", qualifier };
  p.next();
  return {
    kind: "star",
    qualifier,
    except: p.parenthesized(() => p.list(() => ({ kind: "column" as const, parts: p.dottedName() }))),
  };
}

function lambdaParameters(p: Parser): string[] | undefined {
  if (p.atName()) return p.peek(1).key === "->" ? [p.name()] : undefined;
  let ahead = 1;
  while (p.atName(ahead) && p.peek(ahead + 1).key === ",") ahead += 2;
  return p.at("(") && p.peek(ahead + 1).key === ")" && p.peek(ahead + 2).key === "->" ? p.nameList() : undefined;
}

/** A dotted name, or `IDENTIFIER(text)`, by which a parameter may be one. */
export function readName(p: Parser): string[] {
  if (!p.at("IDENTIFIER", "(")) return p.dottedName();
  p.next();
  const name = p.parenthesized(() => readExpression(p));
  if (name.kind === "literal" && name.type.kind === "string" && name.value) return nameParts(name.value as string);
  throw sqlError("NOT_A_CONSTANT_STRING", "IDENTIFIER takes a constant string or a parameter that is one.");
}

function primary(p: Parser): Expression {
  const negative = p.accept("-");
  if (p.peek().kind === "number") return readNumber(p, negative ? "-" : "");
  if (p.peek().kind === "string") {
    let text = "";
    while (p.peek().kind === "string") text += p.next().text;
    return literal("string", text);
  }
  const parameters = lambdaParameters(p);
  if (parameters) return { kind: "lambda", parameters, body: (p.next(), readExpression(p)) };
  if (p.at("?") || p.at(":")) return p.parameter();
  if (p.accept("*")) return star(p, []);
  if (p.accept("NULL")) return literal("null", null);
  if (p.at("TRUE") || p.at("FALSE")) return literal("boolean", p.next().key === "TRUE");
  if (p.accept("CASE")) return caseExpression(p);
  if (p.at("EXISTS", "(") && atQuery(p, 2)) {
    p.next();
    return { kind: "subquery", test: "exists", query: p.parenthesized(() => readQuery(p)), args: [] };
  }
  if (p.at("(")) {
    return p.parenthesized(() => {
      if (atQuery(p)) return { kind: "subquery", test: "scalar", query: readQuery(p), args: [] };
      const items = p.list(() => readNamed(p));
      return items.length === 1 ? items[0]! : call("()", ...items);
    });
  }
  const constant = readTypedLiteral(p) ?? readInterval(p);
  if (constant) return constant;
  if (!p.atName() || (["SELECT", "FROM", "WHERE"].includes(p.peek().key) && p.peek(1).key !== "."))
    throw p.wanted("an expression");
  if (p.peek(1).key === "(" && !p.at("IDENTIFIER")) return readCall(p);
  if (p.at("CURRENT_DATE") || p.at("CURRENT_TIMESTAMP")) return call(p.name().toLowerCase());
  const parts = readName(p);
  return p.accept(".", "*") ? star(p, parts) : { kind: "column", parts };
}

/** The alias that comes next, with AS or without. */
export function readAlias(p: Parser): string | undefined {
  return p.accept("AS") || (p.atName() && !CLAUSE_WORDS.has(p.peek().key)) ? p.name() : undefined;
}

/** An expression that may have an alias. */
export function readNamed(p: Parser): Expression {
  const input = readExpression(p);
  if (p.at("AS", "(")) return { kind: "alias", input, names: (p.next(), p.nameList()) };
  const name = readAlias(p);
  return name === undefined ? input : { kind: "alias", input, names: [name] };
}

export function readSortKey(p: Parser): SortKey {
  const input = readExpression(p);
  const descending = p.acceptAny("ASC", "DESC") === "DESC";
  const nullsFirst = p.accept("NULLS", "FIRST") || (!p.accept("NULLS", "LAST") && !descending);
  return { kind: "sortKey", input, descending, nullsFirst };
}
