// The FROM clause.
import { randomSeed } from "../../../bindings/sql/analyzer/analysis.js";
import { sqlError, unsupported } from "../../../bindings/sql/errors.js";
import { column, type Expression } from "../../../bindings/sql/expression.js";
import type { JoinType, Relation } from "../../../bindings/sql/relation.js";
import { readCall } from "./calls.js";
import { readAlias, readExpression, readName, readNamed, readValue } from "./expressions.js";
import type { Parser } from "./parser.js";
import { atQuery, readQuery } from "./queries.js";

function aliased(p: Parser, input: Relation, defaultName?: string): Relation {
  const name = readAlias(p);
  const columns = name !== undefined && p.at("(") ? p.nameList() : undefined;
  return { kind: "alias", input, name: name ?? defaultName, columns };
}

export function readValues(p: Parser): Relation {
  const rows = p.list(() => {
    const row = readExpression(p);
    return row.kind === "call" && ["()", "struct"].includes(row.name) ? row.args : [row];
  });
  return aliased(p, { kind: "values", rows });
}

function wholeNumber(expression: Expression, where: string): bigint {
  const isInteger =
    expression.kind === "literal" && expression.type.kind.startsWith("int") && expression.value !== null;
  if (isInteger) return BigInt(expression.value as number | bigint);
  throw unsupported(`${where} with anything but a whole number or a parameter`);
}

function tableFunction(p: Parser): Relation {
  const call = readCall(p);
  if (call.kind !== "call" || call.name !== "range")
    return { kind: "lateralView", input: { kind: "oneRow" }, generator: call, outer: false, columns: [] };
  const [first, second, step = 1n, , extra] = call.args.map((arg) => wholeNumber(arg, "range"));
  if (first === undefined || extra !== undefined)
    throw sqlError("WRONG_NUM_ARGS", `range: wanted 1 to 4 arguments, found ${call.args.length}.`);
  if (step === 0n) throw sqlError("FAILED_FUNCTION_CALL", "range: the step cannot be 0.");
  return { kind: "range", start: second === undefined ? 0n : first, end: second ?? first, step };
}

function sampled(p: Parser, input: Relation): Relation {
  if (!p.accept("TABLESAMPLE", "(")) return input;
  if (p.at("BUCKET")) throw unsupported("TABLESAMPLE by BUCKET");
  const amount = readValue(p);
  if (p.accept("ROWS", ")")) return { kind: "limit", input, limit: amount };
  const high = amount.kind === "literal" ? Number(amount.value) / 100 : NaN;
  if (!(high >= 0 && high <= 1)) throw p.error("TABLESAMPLE takes from 0 to 100 PERCENT");
  p.expect("PERCENT", ")");
  const seed = p.accept("REPEATABLE")
    ? wholeNumber(
        p.parenthesized(() => readValue(p)),
        "REPEATABLE",
      )
    : randomSeed();
  return { kind: "sample", input, low: 0, high, withReplacement: false, seed };
}

function readTable(p: Parser): Relation {
  if (p.accept("VALUES")) return readValues(p);
  if (p.at("(") && atQuery(p, 1))
    return aliased(
      p,
      sampled(
        p,
        p.parenthesized(() => readQuery(p)),
      ),
    );
  if (p.at("(")) {
    const inner = sampled(
      p,
      p.parenthesized(() => p.nested(() => readJoins(p, readTable(p)))),
    );
    const named = aliased(p, inner);
    return named.kind === "alias" && named.name === undefined ? inner : named;
  }
  if (p.peek(1).key === "(" && !p.at("IDENTIFIER")) return aliased(p, tableFunction(p));
  const name = readName(p);
  if (p.at("VERSION", "AS") || p.at("TIMESTAMP", "AS") || p.at("FOR")) throw unsupported("Time travel (AS OF)");
  return aliased(p, sampled(p, p.table(name)), name.at(-1));
}

function readJoinType(p: Parser): JoinType | undefined {
  const side = p.acceptAny("INNER", "CROSS", "LEFT", "RIGHT", "FULL");
  const filter = side === "LEFT" || !side ? p.acceptAny("SEMI", "ANTI") : undefined;
  if (!side && !filter && !p.at("JOIN")) return undefined;
  if (side !== "INNER" && side !== "CROSS" && side && !filter) p.accept("OUTER");
  p.expect("JOIN");
  return (filter ?? side ?? "INNER").toLowerCase() as JoinType;
}

function readPivot(p: Parser, input: Relation): Relation {
  const aggregates = p.list(() => readNamed(p));
  p.expect("FOR");
  if (p.at("(")) throw unsupported("PIVOT by several columns");
  const pivot = column(...p.dottedName());
  p.expect("IN");
  return { kind: "pivot", input, pivot, aggregates, values: p.parenthesized(() => p.list(() => readNamed(p))) };
}

function readUnpivot(p: Parser, input: Relation): Relation {
  const keepNulls = !p.accept("EXCLUDE", "NULLS") && p.accept("INCLUDE", "NULLS");
  return p.parenthesized(() => {
    if (p.at("(")) throw unsupported("UNPIVOT into several columns of values");
    const valueColumn = p.name();
    const nameColumn = (p.expect("FOR"), p.name());
    p.expect("IN");
    return {
      kind: "unpivot",
      input,
      valueColumn,
      nameColumn,
      keepNulls,
      values: p.parenthesized(() => p.list(() => readNamed(p))),
    };
  });
}

function readJoins(p: Parser, first: Relation): Relation {
  for (let left = first; ;) {
    if (p.accept("PIVOT")) left = p.parenthesized(() => readPivot(p, left));
    else if (p.accept("UNPIVOT")) left = aliased(p, readUnpivot(p, left));
    else {
      const natural = p.accept("NATURAL");
      const type = readJoinType(p);
      if (!type && natural) throw p.wanted("JOIN");
      if (!type) return left;
      const join = { kind: "join", type, left, lateral: p.accept("LATERAL"), right: readTable(p) } as const;
      if (natural) left = { ...join, using: "natural" };
      else if (p.accept("USING")) left = { ...join, using: p.nameList() };
      else left = { ...join, on: p.accept("ON") ? readExpression(p) : undefined };
    }
  }
}

function readLateralView(p: Parser, input: Relation): Relation {
  const outer = p.accept("OUTER");
  const generator = readCall(p);
  const name = p.at("AS") ? undefined : readAlias(p);
  const first = readAlias(p);
  const columns = first === undefined ? [] : [first, ...(p.accept(",") ? p.list(() => p.name()) : [])];
  return { kind: "lateralView", input, generator, outer, name, columns };
}

/** A lateral generator is a lateral view, which keeps the order of the rows. */
function crossJoin(left: Relation, lateral: boolean, right: Relation): Relation {
  if (lateral && right.kind === "alias" && right.input.kind === "lateralView" && right.input.input.kind === "oneRow") {
    return { ...right.input, input: left, name: right.name, columns: right.columns ?? [] };
  }
  return { kind: "join", type: "cross", left, right, lateral };
}

/** With `given` there is no FROM, and only lateral views may follow. */
export function readFrom(p: Parser, given?: Relation): Relation {
  let from = given ?? readJoins(p, readTable(p));
  while (!given && p.accept(",")) from = readJoins(p, crossJoin(from, p.accept("LATERAL"), readTable(p)));
  while (p.accept("LATERAL", "VIEW")) from = readLateralView(p, from);
  return from;
}
