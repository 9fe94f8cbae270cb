// OVER: the window's SQL, and Spark's name for it.
import { isNumeric } from "../../frame/data-type.js";
import { sqlError } from "../errors.js";
import type { FrameBound, FunctionCall, WindowFrame } from "../expression.js";
import type { AggregateFunction, SortTerm, Typed, WindowFunction } from "../functions/definition.js";
import type { Expressions } from "./expressions.js";
import { direction } from "./layer.js";

export interface OpenWindow {
  /** Compiles the function's arguments. */
  readonly inner: Expressions;
  readonly over: (sql: string) => string;
}

const WHOLE: WindowFrame = { unit: "rows", start: { side: "preceding" }, end: { side: "following" } };
const SO_FAR: WindowFrame = { unit: "range", start: { side: "preceding" }, end: { side: "current" } };
/** Functions under which rows that tie get the same value. */
const RANKS: readonly string[] = ["rank", "dense_rank", "percent_rank", "cume_dist"];

function frameError(kind: string, message: string): Error {
  return sqlError(`DATATYPE_MISMATCH.${kind}`, message, "TYPE_MISMATCH");
}

function checkRange(offset: Typed, order: readonly SortTerm[]): void {
  if (order.length !== 1) {
    throw frameError(
      order.length === 0 ? "RANGE_FRAME_WITHOUT_ORDER" : "RANGE_FRAME_MULTI_ORDER",
      `A RANGE frame with an offset needs one ORDER BY key, not ${order.length}.`,
    );
  }
  const { type, name } = order[0]!.key;
  const fits = offset.interval
    ? type.kind === "date" || type.kind === "timestamp"
    : isNumeric(offset.type) && (isNumeric(type) || (type.kind === "date" && offset.type.kind === "int32"));
  if (!fits)
    throw frameError("RANGE_FRAME_INVALID_TYPE", `A RANGE frame over ${name} cannot have the offset ${offset.name}.`);
}

interface Bound {
  readonly sql: string;
  readonly name: string;
  /** From the current row; NaN if that is not a plain number. */
  readonly distance: number;
}

function compileBound(
  bound: FrameBound,
  unit: WindowFrame["unit"],
  order: readonly SortTerm[],
  at: Expressions,
): Bound {
  if (bound.side === "current") return { sql: "CURRENT ROW", name: "CURRENT ROW", distance: 0 };
  const sign = bound.side === "preceding" ? -1 : 1;
  const side = bound.side.toUpperCase();
  if (!bound.offset) return { sql: `UNBOUNDED ${side}`, name: `UNBOUNDED ${side}`, distance: sign * Infinity };
  const offset = at.compile(bound.offset);
  const distance = offset.constant && !offset.interval ? sign * Number(offset.constant.value) : NaN;
  if (unit === "range") checkRange(offset, order);
  else if (!Number.isInteger(distance))
    throw frameError(
      "SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE",
      `A ROWS frame needs a whole number, not ${offset.name}.`,
    );
  const flipped = distance * sign < 0;
  const sql = flipped ? `-(${offset.sql})  ${sign < 0 ? "FOLLOWING" : "PRECEDING"}` : `${offset.sql} ${side}`;
  return { sql, name: `${offset.name} ${side}`, distance };
}

function compileFrame(
  { unit, start, end }: WindowFrame,
  order: readonly SortTerm[],
  at: Expressions,
): Omit<Bound, "distance"> {
  const [from, to] = [compileBound(start, unit, order, at), compileBound(end, unit, order, at)];
  if (from.distance > to.distance || from.distance === Infinity || to.distance === -Infinity) {
    throw frameError("SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON", `A frame cannot run from ${from.name} to ${to.name}.`);
  }
  const text = (part: "sql" | "name"): string => `${unit.toUpperCase()} BETWEEN ${from[part]} AND ${to[part]}`;
  return { sql: text("sql"), name: text("name") };
}

/** The frame that Spark shows for a function that has no use for one. */
function impliedFrameName({ name, args }: FunctionCall, at: Expressions): string {
  if (name !== "lag" && name !== "lead")
    return `${name === "cume_dist" ? "RANGE" : "ROWS"} BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW`;
  const offset = (name === "lag" ? -1 : 1) * (args[1] ? Number(at.compile(args[1]).constant?.value) : 1);
  return `ROWS BETWEEN ${offset} FOLLOWING AND ${offset} FOLLOWING`;
}

function clauses(partition: readonly string[], order: readonly string[], frame: string): string {
  const list = (keyword: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`${keyword} ${items.join(", ")}`] : [];
  return [...list("PARTITION BY", partition), ...list("ORDER BY", order), frame].join(" ");
}

export function compileWindow(
  call: FunctionCall,
  definition: AggregateFunction | WindowFunction,
  at: Expressions,
  compileFunction: (window: OpenWindow) => Typed,
): Typed {
  const { layer, clause, allowsWindows, parameters } = at.place;
  const spec = call.over!;
  if (!allowsWindows || parameters) {
    const message = `The window function ${call.name} cannot stand in ${parameters ? "a lambda" : clause}. Compute it as a column first.`;
    throw sqlError("UNSUPPORTED_EXPR_FOR_OPERATOR", message);
  }
  if (call.distinct)
    throw sqlError("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", `${call.name} cannot take both DISTINCT and OVER.`);
  if (definition.kind === "window" && spec.orderBy.length === 0) {
    throw sqlError(
      "WINDOW_FUNCTION_WITHOUT_ORDER_BY",
      `The window function ${call.name} needs a window with ORDER BY.`,
    );
  }
  const stored = (value: Typed): Typed => ({ ...value, sql: layer.store(value) });
  const partition = spec.partitionBy.map((key) => stored(at.compile(key)));
  const order = spec.orderBy.map((key) => at.sortTerm(key));
  const orderKeys = order.map((term) => layer.sortKey(term));
  const framed = definition.kind === "aggregate" || definition.framed;
  const given = spec.frame ?? (order.length > 0 ? SO_FAR : WHOLE);
  const frame = compileFrame(given, order, at);
  const frameName = framed ? frame.name : impliedFrameName(call, at);
  if (!framed && spec.frame && frame.name !== frameName) {
    throw sqlError(
      "WINDOW_FUNCTION_AND_FRAME_MISMATCH",
      `The window function ${call.name} does not take the frame ${frame.name}.`,
    );
  }

  // Spark's sort is stable, so where positions count, rows that tie keep the order they came in.
  const orderless = definition.kind === "aggregate" && !definition.ordered && given === WHOLE;
  const positional = framed ? given.unit === "rows" && !orderless : !RANKS.includes(call.name);
  const keys = [...orderKeys, ...((positional && layer.arrivalOrder()) || [])];
  const window = clauses(
    partition.map(({ sql }) => sql),
    keys,
    framed ? frame.sql : "",
  );
  const result = compileFunction({ inner: at, over: (sql) => layer.define(`${sql} OVER (${window})`, "window") });
  layer.windowOrder = [...partition.map(({ sql }) => `${sql} NULLS FIRST`), ...orderKeys];

  const orderNames = order.map((term) => `${term.key.name} ${direction(term)}`);
  const name = `${result.name} OVER (${clauses(
    partition.map(({ name }) => name),
    orderNames,
    frameName,
  )})`;
  return { sql: result.sql, type: result.type, nullable: result.nullable, name };
}
