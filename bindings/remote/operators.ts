// One relational operator as Spark Connect's, given its inputs.
import type { Message } from "../connect/protocol/messages.js";
import { sameName } from "../sql/analyzer/analysis.js";
import { unsupported } from "../sql/errors.js";
import { alias, type Expression, type SortKey } from "../sql/expression.js";
import type { JoinRelation, PivotRelation, Relation, SelectRelation, SetRelation } from "../sql/relation.js";
import { besideUdf, type ExpressionWriter, toSparkLiteral } from "./expressions.js";

export type SparkRelation = Message<"Relation">;

export type UnaryRelation = Exclude<Extract<Relation, { input: Relation }>, { kind: "append" | "deferred" }>;

const JOIN_TYPES = {
  inner: "JOIN_TYPE_INNER",
  cross: "JOIN_TYPE_CROSS",
  left: "JOIN_TYPE_LEFT_OUTER",
  right: "JOIN_TYPE_RIGHT_OUTER",
  full: "JOIN_TYPE_FULL_OUTER",
  semi: "JOIN_TYPE_LEFT_SEMI",
  anti: "JOIN_TYPE_LEFT_ANTI",
} as const;
const SET_TYPES = {
  union: "SET_OP_TYPE_UNION",
  intersect: "SET_OP_TYPE_INTERSECT",
  except: "SET_OP_TYPE_EXCEPT",
} as const;

const unaliased = (expression: Expression): Expression => (expression.kind === "alias" ? expression.input : expression);

export function renamed(input: SparkRelation, columnNames: readonly string[]): SparkRelation {
  return { toDf: { input, columnNames } };
}

function sorted(input: SparkRelation, keys: readonly SortKey[], writer: ExpressionWriter): SparkRelation {
  return { sort: { input, order: keys.map((key) => writer.sortOrder(key)), isGlobal: true } };
}

function rowCount(count: Expression): number {
  if (count.kind !== "literal") throw besideUdf("a LIMIT that is computed");
  return Number(count.value);
}

/** In SQL a key may be the position or the alias of a column. */
function keyAmong(columns: readonly Expression[], key: Expression): Expression {
  if (key.kind === "literal" && key.type.kind === "int32") return unaliased(columns[Number(key.value) - 1] ?? key);
  const isNamed = (item: Expression): boolean =>
    key.kind === "column" && item.kind === "alias" && sameName(item.names[0]!, key.parts.join("."));
  return unaliased(columns.find(isNamed) ?? key);
}

/** Spark puts the keys before the aggregates. Unless the columns start with them, they get names to be dropped by. */
function grouped(relation: SelectRelation, input: SparkRelation, writer: ExpressionWriter): [SparkRelation, string[]] {
  const { columns, groupBy: { keys, sets } = { keys: [] } } = relation;
  if (keys === "all") throw besideUdf("GROUP BY ALL");
  const leads = keys.every((key, at) => columns[at] === key || columns[at] === unaliased(key));
  const extra = leads ? [] : keys.map((_, at) => `blockfit key ${at}`);
  const meant = leads ? columns.slice(0, keys.length) : keys.map((key) => keyAmong(columns, key));
  const aggregate = {
    input,
    groupType: sets ? "GROUP_TYPE_GROUPING_SETS" : "GROUP_TYPE_GROUPBY",
    groupingExpressions: writer.all(leads ? meant : meant.map((key, at) => alias(key, extra[at]!))),
    aggregateExpressions: writer.all(columns.slice(leads ? keys.length : 0)),
    groupingSets: sets?.map((set) => ({ groupingSet: writer.all(set.map((at) => meant[at]!)) })),
  } as const;
  return [{ aggregate }, extra];
}

function select(relation: SelectRelation, input: SparkRelation, writer: ExpressionWriter): SparkRelation {
  const { columns, groupBy, having, distinct, orderBy } = relation;
  const [rows, extra] =
    groupBy || having
      ? grouped(relation, input, writer)
      : [{ project: { input, expressions: writer.all(columns) } }, []];
  let result: SparkRelation = having ? { filter: { input: rows, condition: writer.write(having) } } : rows;
  if (extra.length > 0) result = { drop: { input: result, columnNames: extra } };
  if (distinct) result = { deduplicate: { input: result, allColumnsAsKeys: true } };
  return orderBy?.length ? sorted(result, orderBy, writer) : result;
}

function pivot(relation: PivotRelation, input: SparkRelation, writer: ExpressionWriter): SparkRelation {
  if (!relation.groupBy) throw besideUdf("PIVOT");
  const values = relation.values.map((value) => {
    if (value.kind === "literal") return toSparkLiteral(value);
    throw unsupported("On a cluster, a pivot value that is not a plain constant");
  });
  return {
    aggregate: {
      input,
      groupType: "GROUP_TYPE_PIVOT",
      groupingExpressions: writer.all(relation.groupBy),
      aggregateExpressions: writer.all(relation.aggregates),
      pivot: { col: writer.write(relation.pivot), values },
    },
  };
}

export function unary(relation: UnaryRelation, input: SparkRelation, writer: ExpressionWriter): SparkRelation {
  switch (relation.kind) {
    case "alias": {
      const named = relation.columns ? renamed(input, relation.columns) : input;
      return relation.name === undefined ? named : { subqueryAlias: { input: named, alias: relation.name } };
    }
    case "select":
      return select(relation, input, writer);
    case "filter":
      return { filter: { input, condition: writer.write(relation.condition) } };
    case "withColumns":
      return { withColumns: { input, aliases: relation.columns.map((item) => writer.alias(item)) } };
    case "rename":
      return {
        withColumnsRenamed: {
          input,
          renames: relation.renames.map(([colName, newColName]) => ({ colName, newColName })),
        },
      };
    case "drop": {
      const columnNames = relation.columns.filter((item) => typeof item === "string");
      return {
        drop: { input, columnNames, columns: writer.all(relation.columns.filter((item) => typeof item !== "string")) },
      };
    }
    case "sort":
      return sorted(input, relation.keys, writer);
    case "limit": {
      const rest = relation.offset ? { offset: { input, offset: rowCount(relation.offset) } } : input;
      return relation.limit ? { limit: { input: rest, limit: rowCount(relation.limit) } } : rest;
    }
    case "distinct":
      return { deduplicate: { input, columnNames: relation.on, allColumnsAsKeys: !relation.on } };
    case "sample": {
      const { low: lowerBound, high: upperBound, withReplacement, seed, isSplit: deterministicOrder } = relation;
      return { sample: { input, lowerBound, upperBound, withReplacement, seed, deterministicOrder } };
    }
    case "pivot":
      return pivot(relation, input, writer);
    case "unpivot": {
      const { ids, values, nameColumn: variableColumnName, valueColumn: valueColumnName } = relation;
      if (!ids) throw besideUdf("UNPIVOT");
      const columns = { ids: writer.all(ids), values: values && { values: writer.all(values) } };
      return { unpivot: { input, ...columns, variableColumnName, valueColumnName } };
    }
    case "lateralView":
      throw besideUdf("LATERAL VIEW");
  }
}

export function binary(
  relation: JoinRelation | SetRelation,
  [left, right]: readonly [SparkRelation, SparkRelation],
  writer: ExpressionWriter,
): SparkRelation {
  if (relation.kind === "set") {
    const { operator, all: isAll, byName } = relation;
    const pairing = { byName: !!byName, allowMissingColumns: byName?.allowMissing };
    return { setOp: { leftInput: left, rightInput: right, setOpType: SET_TYPES[operator], isAll, ...pairing } };
  }
  const { type, on, using, lateral } = relation;
  if (using === "natural" || lateral) throw besideUdf("a NATURAL or LATERAL join");
  return {
    join: { left, right, joinType: JOIN_TYPES[type], joinCondition: on && writer.write(on), usingColumns: using },
  };
}
