// Ranks and offsets within a window.
import type { DataType } from "../../frame/data-type.js";
import { argument, literalFlag, foldableNumber } from "./coercion.js";
import { type Definitions, callName, refuseIntervals } from "./define.js";
import type { FunctionContext, Typed, WindowFunction } from "./definition.js";
import { typeMismatch } from "./errors.js";
import { constant } from "./literal.js";
import { as } from "./sql-text.js";
import { DOUBLE, INT, VOID } from "./types.js";

function rank(shownAs: string, type: DataType): WindowFunction {
  return {
    kind: "window",
    arity: [0, 0],
    compile: (_, context) => ({
      sql: as(context.over(`${context.name}()`), type),
      type,
      nullable: false,
      name: `${shownAs}()`,
    }),
  };
}

function positive(input: Typed, context: FunctionContext): number {
  const count = foldableNumber(argument(input, INT, context), "a count", context);
  if (count === null || count < 1)
    throw typeMismatch(context, "VALUE_OUT_OF_RANGE", "a count of at least 1", input.name);
  return count;
}

/** A fourth argument is how the DataFrame API asks to ignore nulls. */
const offset: WindowFunction = {
  kind: "window",
  arity: [1, 4],
  takes: ["ignoreNulls"],
  compile(args, context) {
    const [x, distance = constant(INT, 1), fallback = constant(VOID, null), flag] = refuseIntervals(args, context);
    const rows = foldableNumber(argument(distance, INT, context), "an offset", context);
    const skip = (literalFlag(flag, "ignoreNulls", context) ?? context.ignoreNulls) && rows !== 0;
    const otherwise = argument(fallback, x.type, context);
    const sql = context.over(
      `${context.name}(${x.sql}, ${rows ?? "NULL"}, ${otherwise.sql}${skip ? " IGNORE NULLS" : ""})`,
    );
    return {
      sql,
      type: x.type,
      nullable: x.nullable || otherwise.nullable,
      name: callName(context.name, [x, distance, fallback]),
    };
  },
};

export const windowFunctions: Definitions = {
  row_number: rank("row_number", INT),
  rank: rank("RANK", INT),
  dense_rank: rank("DENSE_RANK", INT),
  percent_rank: rank("PERCENT_RANK", DOUBLE),
  cume_dist: rank("cume_dist", DOUBLE),
  ntile: {
    kind: "window",
    arity: [0, 1],
    compile: ([count = constant(INT, 1)], context) => ({
      sql: as(context.over(`ntile(${positive(count, context)})`), INT),
      type: INT,
      nullable: false,
      name: callName("ntile", [count]),
    }),
  },
  lag: offset,
  lead: offset,
  nth_value: {
    kind: "window",
    arity: [2, 3],
    takes: ["ignoreNulls"],
    framed: true,
    compile(args, context) {
      const [x, position, flag] = refuseIntervals(args, context);
      const skip = literalFlag(flag, "ignoreNulls", context) ?? context.ignoreNulls;
      const sql = context.over(`nth_value(${x.sql}, ${positive(position, context)}${skip ? " IGNORE NULLS" : ""})`);
      return {
        sql,
        type: x.type,
        nullable: true,
        name: callName("nth_value", [x, position]) + (skip ? " ignore nulls" : ""),
      };
    },
  },
};
