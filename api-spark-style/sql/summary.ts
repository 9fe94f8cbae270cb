// `describe` and `summary`: one pass of aggregates, turned into a row for each statistic.
import { type Field, isNumeric } from "../../bindings/frame/data-type.js";
import { sqlError } from "../../bindings/sql/errors.js";
import { alias, call, column, type Expression, literal } from "../../bindings/sql/expression.js";
import type { Relation } from "../../bindings/sql/relation.js";

const USUAL: readonly string[] = ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];

/** Takes the column as it is, and as a number. */
function statisticNamed(name: string): (value: Expression, number: Expression) => Expression {
  const key = name.toLowerCase();
  if (["count", "min", "max", "approx_count_distinct"].includes(key)) return (value) => call(key, value);
  if (key === "count_distinct") return (value) => ({ ...call("count", value), distinct: true });
  if (key === "mean" || key === "stddev") return (_, number) => call(key, number);
  const fraction = /^[\d.]+%$/.test(key) ? Number(key.slice(0, -1)) / 100 : NaN;
  if (fraction >= 0 && fraction <= 1)
    return (_, number) => call("percentile_approx", number, literal("float64", fraction));
  const wanted = "count, count_distinct, approx_count_distinct, mean, stddev, min, max or a percentile from 0% to 100%";
  throw sqlError("UNRECOGNIZED_STATISTIC", `summary: wanted ${wanted}, found ${JSON.stringify(name)}.`);
}

export function summaryOf(input: Relation, given: readonly string[]): Relation {
  const names = given.length > 0 ? given : USUAL;
  const statistics = names.map(statisticNamed);
  const expand = (fields: readonly Field[]): Relation => {
    const described = [...fields.entries()].filter(([, { type }]) => isNumeric(type) || type.kind === "string");
    const cells = statistics.flatMap((statistic, row) => [
      literal("string", names[row]!),
      ...described.map(([at, { type }]): Expression => {
        const value = column(`c${at}`);
        const number: Expression =
          type.kind === "string" ? { kind: "cast", input: value, type: { kind: "float64" }, lenient: true } : value;
        return { kind: "cast", input: statistic(value, number), type: { kind: "string" } };
      }),
    ]);
    const totals: Relation = {
      kind: "select",
      input: { kind: "alias", input, columns: fields.map((_, at) => `c${at}`) },
      groupBy: { keys: [] },
      columns: cells.map((cell, at) => alias(cell, `s${at}`)),
    };
    const stacked = call("stack", literal("int32", names.length), ...cells.map((_, at) => column(`s${at}`)));
    return {
      kind: "select",
      input: totals,
      columns: [{ kind: "alias", input: stacked, names: ["summary", ...described.map(([, { name }]) => name)] }],
    };
  };
  return { kind: "deferred", input, expand };
}
