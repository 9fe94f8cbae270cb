// Calls of functions, with the special syntax that some have, and their windows.
import { unsupported } from "../../../bindings/sql/errors.js";
import {
  call,
  type Expression,
  type FrameBound,
  type FunctionCall,
  literal,
  type WindowSpec,
} from "../../../bindings/sql/expression.js";
import { readType } from "./data-types.js";
import { readExpression, readNamed, readSortKey, readValue } from "./expressions.js";
import type { Parser } from "./parser.js";

/** The words that may stand in place of commas. */
const SEPARATORS = new Map([
  ["substring", ["FROM", "FOR"]],
  ["substr", ["FROM", "FOR"]],

  ["overlay", ["PLACING", "FROM", "FOR"]],
]);
const TAKE_A_UNIT = new Map([
  ["timestampadd", "timestampadd"],
  ["dateadd", "timestampadd"],
  ["date_add", "timestampadd"],
  ["timestampdiff", "timestampdiff"],
  ["timediff", "timestampdiff"],
  ["datediff", "timestampdiff"],
  ["date_diff", "timestampdiff"],
]);

function frameBound(p: Parser): FrameBound {
  if (p.accept("CURRENT", "ROW")) return { side: "current" };
  const offset = p.accept("UNBOUNDED") ? undefined : readValue(p);
  const side = p.acceptAny("PRECEDING", "FOLLOWING");
  if (!side) throw p.wanted("PRECEDING or FOLLOWING");
  return { side: side === "PRECEDING" ? "preceding" : "following", offset };
}

export function readWindow(p: Parser): WindowSpec {
  if (!p.at("(")) return p.namedWindow(p.name());
  return p.parenthesized(() => {
    if (p.atName() && p.peek(1).key === ")") return p.namedWindow(p.name());
    const partitioned = p.accept("PARTITION", "BY") || p.accept("DISTRIBUTE", "BY") || p.accept("CLUSTER", "BY");
    const partitionBy = partitioned ? p.list(() => readExpression(p)) : [];
    const orderBy = p.accept("ORDER", "BY") || p.accept("SORT", "BY") ? p.list(() => readSortKey(p)) : [];
    const unit = p.acceptAny("ROWS", "RANGE");
    if (!unit) return { partitionBy, orderBy };
    const between = p.accept("BETWEEN");
    const start = frameBound(p);
    const end: FrameBound = between ? (p.expect("AND"), frameBound(p)) : { side: "current" };
    return { partitionBy, orderBy, frame: { unit: unit === "ROWS" ? "rows" : "range", start, end } };
  });
}

function trim(p: Parser): Expression {
  const side = p.acceptAny("BOTH", "LEADING", "TRAILING");
  const name = { BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" }[side ?? "BOTH"];
  const first = p.at("FROM") ? [] : [readExpression(p)];
  return call(name, ...first, ...(p.acceptAny("FROM", ",") ? [readExpression(p)] : []));
}

function plainCall(p: Parser, name: string): FunctionCall {
  const distinct = p.peek(1).key !== ")" && p.acceptAny("DISTINCT", "ALL") === "DISTINCT";
  const argument = (): Expression => {
    if (p.peek(1).key === "=>") throw unsupported("A named argument (=>)", "Give arguments by position.");
    return name === "struct" ? readNamed(p) : name === "position" ? readValue(p) : readExpression(p);
  };
  const args = p.at(")") ? [] : p.list(argument);
  if (name === "position" && p.accept("IN")) return call("locate", ...args, argument());
  for (const word of SEPARATORS.get(name) ?? []) if (p.accept(word)) args.push(argument());
  const unitName = TAKE_A_UNIT.get(name);
  if (unitName && args.length === 3 && args[0]!.kind === "column") {
    return call(unitName, literal("string", args[0].parts.join(".")), ...args.slice(1));
  }
  return { kind: "call", name, args, distinct, ignoreNulls: p.accept("IGNORE", "NULLS") };
}

export function readCall(p: Parser): Expression {
  const name = p.name().toLowerCase();
  const head = p.parenthesized((): Expression => {
    if (name === "cast" || name === "try_cast") {
      return {
        kind: "cast",
        input: readExpression(p),
        type: (p.expect("AS"), readType(p)),
        lenient: name === "try_cast",
      };
    }
    if (name === "extract" && p.peek(1).key === "FROM")
      return call(name, literal("string", p.next().text), (p.next(), readValue(p)));
    return name === "trim" ? trim(p) : plainCall(p, name);
  });
  if (head.kind !== "call") return head;
  const withinGroup = p.accept("WITHIN", "GROUP")
    ? p.parenthesized(() => (p.expect("ORDER", "BY"), p.list(() => readSortKey(p))))
    : undefined;
  const filter = p.at("FILTER", "(")
    ? (p.next(), p.parenthesized(() => (p.expect("WHERE"), readExpression(p))))
    : undefined;
  const ignoreNulls = !p.accept("RESPECT", "NULLS") && (p.accept("IGNORE", "NULLS") || head.ignoreNulls);
  return { ...head, withinGroup, filter, ignoreNulls, over: p.accept("OVER") ? readWindow(p) : undefined };
}
