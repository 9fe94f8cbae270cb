// R's operators, and the functions that choose among values.
import { as, when } from "../functions/sql-text.js";
import {
  collated,
  commonType,
  countOf,
  narrowed,
  numberOf,
  positionIn,
  present,
  textOf,
  truthOf,
  widened,
  withoutLevels,
  wrongType,
} from "./coercion.js";
import { momentArithmetic, toMoment } from "./dates.js";
import { define, defineEach, type RContext, type RFunction, type RFunctions } from "./definition.js";
import {
  type Atom,
  constantAtom,
  constantSql,
  DOUBLE,
  double,
  INF,
  INTEGER,
  integer,
  isMoment,
  isNumber,
  isText,
  isWhole,
  listSql,
  logical,
  NAN,
  TEXT,
  type Vector,
} from "./values.js";

function sign(context: RContext, x: Atom): Atom {
  const type = isWhole(x) ? INTEGER : DOUBLE;
  const negate = context.name === "-";
  if (isNumber(x) && typeof x.constant === "number") return constantAtom(negate ? -x.constant : x.constant, type);
  const sql = `(${context.name} ${numberOf(context, x)})`;
  return { sql: isWhole(x) ? narrowed(context, sql) : sql, type, unit: x.unit };
}

async function arithmetic(context: RContext, a: Atom, b: Atom | undefined): Promise<Atom> {
  if (!b) return sign(context, a);
  const { name } = context;
  if (name !== "*" && (isMoment(a) || isMoment(b))) return momentArithmetic(context, a, b);
  if (isWhole(a) && isWhole(b)) {
    return integer(narrowed(context, `${as(a.sql, "BIGINT")} ${name} ${as(b.sql, "BIGINT")}`));
  }
  if (a.unit && b.unit && a.unit !== b.unit) {
    return { ...double(`(${a.sql} * ${a.unit} ${name} ${b.sql} * ${b.unit})`), unit: 1 };
  }
  return { ...double(`(${numberOf(context, a)} ${name} ${numberOf(context, b)})`), unit: a.unit ?? b.unit };
}

/** It has the divisor's sign, where SQL's has the dividend's. */
function remainder(context: RContext, a: string, b: string): string {
  const rest = context.bind(`(${a} % ${b})`);
  return when(`${rest} <> 0 AND (${rest} < 0) <> (${b} < 0)`, `${rest} + ${b}`, rest);
}

function modular(quotient: boolean): RFunction {
  return define("x y", (args, context) => {
    const [x, y] = [args.x, args.atom("y")];
    if (isWhole(x) && isWhole(y)) {
      const [a, b] = [as(x.sql, "BIGINT"), as(`nullif(${y.sql}::INTEGER, 0)`, "BIGINT")];
      const rest = remainder(context, a, b);
      return integer(narrowed(context, quotient ? `(${a} - ${rest}) // ${b}` : rest));
    }
    const [a, b] = [numberOf(context, x), numberOf(context, y)];
    const rest = context.bind(when(`${b} = 0`, NAN, remainder(context, a, b)));
    if (!quotient) return double(rest);
    const plain = `${b} = 0 OR NOT isfinite(${a} / ${b})`;
    return double(when(plain, `${a} / ${b}`, `isinf(${rest})`, "-1", `round((${a} - ${rest}) / ${b})`));
  });
}

function power(context: RContext, x: Atom, y: Atom): Atom {
  const [a, b] = [numberOf(context, x), numberOf(context, y)];
  if (y.constant === 2) return double(`(${a} * ${a})`);
  const undefinedPower = `${a} < 0 AND (isinf(${b}) OR ${b} <> floor(${b}))`;
  return double(when(`${a} = 1 OR ${b} = 0`, "1", undefinedPower, NAN, `pow(${a}, ${b})`));
}

/** Both as one type. A string beside a date is read as one. */
function comparable(context: RContext, a: Atom, b: Atom): [Atom, Atom] {
  const moment = [a, b].find(({ type }) => type.kind === "timestamp") ?? [a, b].find(isMoment);
  const unit = a.unit && b.unit && a.unit !== b.unit;
  const type = a.type.kind === "int64" && b.type.kind === "int64" ? a.type : commonType([a, b]);
  const convert = (x: Atom): Atom => {
    if (unit) return double(`(${x.sql} * ${x.unit})`);
    if (moment && !isNumber(a) && !isNumber(b)) return toMoment(context, x, moment.type);
    if (moment) return double(countOf(context, x));
    return { sql: widened(context, x, type), type, constant: x.constant };
  };
  return [convert(a), convert(b)];
}

async function compare(context: RContext, operator: string, x: Atom, y: Atom): Promise<Atom> {
  const ordering = operator !== "=" && operator !== "<>";
  const factor = [x, y].find(({ type }) => type.kind === "factor");
  if (ordering && factor?.type.kind === "factor") {
    if (!factor.type.ordered) {
      const remedy = "Make it ordered, or compare as.character() or as.integer() of it.";
      throw context.fail("TYPE_MISMATCH", "values that have an order", "a factor", remedy);
    }
    const levels = await context.levelsOf(factor);
    return logical(`(${[x, y].map((side) => positionIn(levels, textOf(context, side))).join(` ${operator} `)})`);
  }
  const sides = comparable(context, x, y).map((side) => {
    const sql = present({ ...side, sql: context.bind(side.sql) });
    return ordering ? collated(sql, side.type) : sql;
  });
  return logical(`(${sides.join(` ${operator} `)})`);
}

function connective(word: string, single: boolean): RFunction {
  return define("x y", (args, context) => {
    if (single && (args.x.perRow || args.atom("y").perRow)) {
      throw context.fail("INVALID_ARGUMENT", "single values", "a column", `Use ${context.name[0]}.`);
    }
    return logical(`(${truthOf(context, args.x)} ${word} ${truthOf(context, args.atom("y"))})`);
  });
}

/** The SQL for `x`, and the table's values, as one type. */
export async function matchable(context: RContext, x: Atom, table: Vector): Promise<[string, Vector]> {
  const type = table.values.length === 0 ? commonType([x]) : commonType([x, table]);
  const conversion = { string: "as.character", float64: "as.numeric", int32: "as.integer" }[type.kind as string];
  const same = !conversion || table.type.kind === type.kind || table.values.length === 0;
  const { values } = same ? table : await context.evaluate(await context.call(conversion, table));
  return [context.bind(widened(context, x, type)), { type, values }];
}

const within = define("x #table", async (args, context) => {
  const [x, { type, values }] = await matchable(context, args.x, args.vector("table")!);
  const known = values.filter((value) => value !== null).map((value) => constantSql(value, type));
  // DuckDB turns a long IN into a join, which does not promise to keep the rows in order.
  const found =
    type.kind === "string" && known.length > 4
      ? `(${positionIn([...new Set(values.filter((value) => typeof value === "string"))], x)} IS NOT NULL)`
      : `list_contains(${listSql({ type, values: values.filter((value) => value !== null) })}, ${x})`;
  return logical(when(`${x} IS NULL`, String(values.includes(null)), found));
});

const match = define("x #table nomatch?", async (args, context) => {
  const [x, table] = await matchable(context, args.x, args.vector("table")!);
  const otherwise = args.has("nomatch") ? narrowed(context, numberOf(context, args.atom("nomatch"))) : "NULL";
  return integer(`coalesce(list_position(${listSql(table)}, ${x}), ${otherwise})`);
});

const ifelse = define("test yes no", async (args, context) => {
  const branches: Atom[] = [];
  for (const name of ["yes", "no"]) {
    // As in R, factors and dates lose their class.
    const branch = await withoutLevels(context, args.atom(name));
    branches.push(isMoment(branch) ? double(countOf(context, branch)) : branch);
  }
  const type = commonType(branches);
  const [yes, no] = branches.map((branch) => widened(context, branch, type));
  return { sql: `(CASE ${truthOf(context, args.atom("test"))} WHEN true THEN ${yes} WHEN false THEN ${no} END)`, type };
});

function parallelExtreme(pick: string): RFunction {
  return define("... #na.rm?", (args, context) => {
    const { atoms } = args;
    if (atoms.length === 0) throw context.fail("INVALID_ARGUMENT", "a value", "none");
    const factor = atoms.find(({ type }) => type.kind === "factor");
    if (factor) throw wrongType(context, "numbers, dates or strings", factor);
    const type = atoms.every(isWhole) ? INTEGER : commonType(atoms);
    const all = atoms.map((x): Atom => ({ sql: context.bind(widened(context, x, type)), type }));
    const best = `${pick}(${all.map((x) => collated(present(x), type)).join(", ")})`;
    if (args.flag("na.rm")) return { sql: best, type };
    const anyMissing = all.map((x) => `${x.sql} IS NULL`).join(" OR ");
    const nan = type.kind === "float64" ? [all.map((x) => `isnan(${x.sql})`).join(" OR "), NAN] : [];
    return { sql: when(anyMissing, "NULL", ...nan, best), type };
  });
}

const identity = define("*x", (args) => args.value("x"));

export const OPERATORS: RFunctions = {
  ...defineEach({ "+": "x y?", "-": "x y?", "*": "x y" }, (signature) =>
    define(signature, (args, context) => arithmetic(context, args.x, args.atom("y"))),
  ),
  "/": define("x y", (args, context) => {
    const [x, y] = [args.x, args.atom("y")];
    const quotient = `${numberOf(context, x)} / ${numberOf(context, y)}`;
    return x.unit && y.unit
      ? double(`(${quotient} * ${x.unit} / ${y.unit})`)
      : { ...double(`(${quotient})`), unit: x.unit };
  }),
  "^": define("x y", (args, context) => power(context, args.x, args.atom("y"))),
  "%%": modular(false),
  "%/%": modular(true),
  ...defineEach({ "==": "=", "!=": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">=" }, (operator) =>
    define("x y", (args, context) => compare(context, operator, args.x, args.atom("y"))),
  ),
  "&": connective("AND", false),
  "|": connective("OR", false),
  "&&": connective("AND", true),
  "||": connective("OR", true),
  xor: connective("<>", false),
  "!": define("x", ({ x }, context) => logical(`(NOT ${truthOf(context, x)})`)),
  "%in%": within,
  "is.element": within,
  match,
  ifelse,
  pmin: parallelExtreme("least"),
  pmax: parallelExtreme("greatest"),
  "(": identity,
  I: identity,
  identity,
  "is.na": define("x", ({ x }) => logical(`(${present(x)} IS NULL)`)),
  "complete.cases": define("...", ({ atoms }) =>
    logical(`(${["true", ...atoms.map((x) => `${present(x)} IS NOT NULL`)].join(" AND ")})`),
  ),
  ...defineEach(
    {
      "is.nan": (x: string) => `isnan(${x})`,
      "is.finite": (x: string) => `isfinite(${x})`,
      "is.infinite": (x: string) => `abs(${x}) = ${INF}`,
    },
    (test) =>
      define("x", ({ x }, context) => logical(isText(x) ? "false" : `coalesce(${test(countOf(context, x))}, false)`)),
  ),
  replace: define("x list values", (args, context) => {
    const [x, values] = [args.x, args.atom("values")];
    if (args.atom("list").type.kind !== "boolean") throw wrongType(context, "a logical as list", args.atom("list"));
    if (values.perRow) throw context.fail("INVALID_ARGUMENT", "a single value as values", "a column", "Use ifelse().");
    const type = x.type.kind === "factor" ? TEXT : commonType([x, values]);
    const sql = when(args.atom("list").sql, widened(context, values, type), widened(context, x, type));
    if (x.type.kind !== "factor") return { sql, type };
    return context.levelsOf(x).then((levels) => {
      const label = context.bind(sql);
      return { sql: when(`${positionIn(levels, label)} > 0`, label), type: { ...x.type, levels } };
    });
  }),
};
