import { sqlError } from "../errors.js";
import type { Subquery } from "../expression.js";
import type { Typed } from "../functions/definition.js";
import { type Analyzed, type Attribute, columnsOf, typedOf } from "./analysis.js";
import type { Expressions, Place } from "./expressions.js";
import { coerceAll } from "./common-types.js";

export interface AnalyzedSubquery extends Pick<Analyzed, "operator" | "output"> {
  /** The columns of enclosing queries that it reads. */
  readonly correlated: readonly Attribute[];
}

const TOO_MANY_ROWS =
  "error('[SCALAR_SUBQUERY_TOO_MANY_ROWS] A subquery that stands for a value gave more than one row.')";

export async function analyzeSubquery({ query }: Subquery, { analysis, scope }: Place): Promise<AnalyzedSubquery> {
  const { operator, output } = await analysis.analyze(query, scope);
  return { operator, output, correlated: scope.correlated.splice(0) };
}

function membership(values: readonly Typed[], { output }: AnalyzedSubquery, table: string, at: Expressions): string {
  if (values.length !== output.length) {
    const message = `IN: wanted a subquery of ${values.length} column(s), found ${output.length}.`;
    throw sqlError("DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH", message, "TYPE_MISMATCH");
  }
  const mismatch = { errorClass: "DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH", where: "IN" };
  const pairs = values.map((value, index) => coerceAll([value, typedOf(output[index]!)], at.context("in"), mismatch));
  if (pairs.length === 1) return `(${pairs[0]![0]!.sql} IN (SELECT ${pairs[0]![1]!.sql} FROM ${table}))`;
  const equal = pairs.map(([a, b]) => `${a!.sql} = ${b!.sql}`).join(" AND ");
  const some = (condition: string): string => `EXISTS (SELECT 1 FROM ${table} WHERE ${condition})`;
  return `(CASE WHEN ${some(equal)} THEN true WHEN ${some(`(${equal}) IS NULL`)} THEN NULL ELSE false END)`;
}

export function compileSubquery(
  { test, args }: Subquery,
  query: AnalyzedSubquery,
  at: Expressions,
  negated: boolean,
): Typed {
  const { analysis, groups, scope } = at.place;
  const { operator, output, correlated } = query;
  for (const attribute of correlated) if (scope.current(attribute)) groups?.column(attribute);
  const index = analysis.subqueries.push({ operator, columns: test === "exists" ? [] : columnsOf(output) }) - 1;
  const table = `bfq${index}[${columnsOf(correlated).join()}]`;
  const outerNames = [...new Set(correlated.map(({ name }) => name))].join(", ");
  const type = { kind: "boolean" } as const;
  if (test === "exists") return { sql: `(EXISTS ${table})`, type, nullable: false, name: `exists(${outerNames})` };
  if (test === "in") {
    const values = args.map((arg) => at.compile(arg));
    const nullable = [...values, ...output].some((value) => value.nullable);
    const tested =
      values.length === 1
        ? values[0]!.name
        : `named_struct(${values.map(({ name }) => `${name}, ${name}`).join(", ")})`;
    // Spark runs IN as a join, so as a column neither it nor NOT IN is ever null: both are false instead.
    const member = membership(values, query, table, at);
    return {
      sql: at.place.clause === "SELECT" ? `coalesce(${member}, ${negated})` : member,
      type,
      nullable,
      name: `(${tested} IN (listquery(${outerNames})))`,
    };
  }
  if (output.length !== 1) {
    const message = `A subquery that stands for a value must give one column, not ${output.length}.`;
    throw sqlError("INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN", message);
  }
  const sql = `(SELECT CASE WHEN count(*) > 1 THEN ${TOO_MANY_ROWS} ELSE first(${output[0]!.column}) END FROM ${table})`;
  return { sql, type: output[0]!.type, nullable: true, name: `scalarsubquery(${outerNames})` };
}
