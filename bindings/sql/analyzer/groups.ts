import { sqlError } from "../errors.js";
import type { Expression, FunctionCall } from "../expression.js";
import type { Typed } from "../functions/definition.js";
import type { Aggregate, Operator } from "../operator.js";
import { type Attribute, typedOf } from "./analysis.js";
import type { Expressions } from "./expressions.js";
import { inKeyOrder } from "./layer.js";

/** The keys and aggregates of a query block that aggregates. */
export class Groups {
  /** Compiles what is computed for each row, before grouping. */
  readonly rows: Expressions;
  /** The groups, ordered by their keys. */
  readonly operator: Operator;
  readonly keyColumns: readonly string[];
  private readonly aggregate: Aggregate;
  private readonly keys = new Map<string, Typed>();
  private readonly keyExpressions: Expressions;

  constructor(at: Expressions, base: Operator, keys: readonly Expression[], sets?: readonly (readonly number[])[]) {
    this.rows = at.at({ clause: "an aggregate", allowsWindows: false });
    this.keyExpressions = at.at({ clause: "GROUP BY", allowsWindows: false });
    const columns = keys.map((key) => {
      const signature = at.signature(key);
      if (!this.keys.has(signature)) {
        const { name, fieldName, metadata, ...value } = this.keyExpressions.compile(key);
        const nullable = value.nullable || sets !== undefined;
        this.keys.set(signature, {
          sql: at.place.layer.store(value),
          type: value.type,
          nullable,
          name,
          fieldName,
          metadata,
        });
      }
      return this.keys.get(signature)!.sql;
    });
    this.keyColumns = [...new Set(columns)];
    const columnSets = sets?.map((set) => [...new Set(set.map((index) => columns[index]!))]);
    this.aggregate = { kind: "aggregate", input: base, keys: this.keyColumns, sets: columnSets, definitions: [] };
    const levels = sets ? this.keyColumns.map((column) => this.add(`GROUPING(${column})`)) : [];
    this.operator = inKeyOrder(this.aggregate, [...this.keyColumns, ...levels]);
  }

  /** The column for one of DuckDB's aggregates. */
  add(sql: string): string {
    const { definitions } = this.aggregate;
    const earlier = definitions.find((definition) => definition.sql === sql);
    if (earlier) return earlier.column;
    const column = this.rows.place.analysis.newColumn();
    definitions.push({ column, sql });
    return column;
  }

  /** The key that the expression is, if it is one. Constants and aliases are left to be compiled as they are. */
  keyFor(expression: Expression, at: Expressions): Typed | undefined {
    if (
      this.keys.size === 0 ||
      expression.kind === "alias" ||
      (expression.kind === "literal" && !this.aggregate.sets)
    ) {
      return undefined;
    }
    const key = this.keys.get(at.signature(expression));
    if (!key || at.place.preferred) return key;
    // It goes by the name that it has here, which may differ by case from that in GROUP BY.
    const { name, fieldName } = this.keyExpressions.compile(expression);
    return { ...key, name, fieldName };
  }

  isKey({ column }: Attribute): boolean {
    return this.keyColumns.includes(column);
  }

  /** A column that stands outside any aggregate. */
  column(attribute: Attribute): Typed {
    if (this.isKey(attribute)) return { ...typedOf(attribute), nullable: attribute.nullable || !!this.aggregate.sets };
    const message = `The column ${attribute.name} is neither grouped by nor within an aggregate. Add it to GROUP BY, or use first(${attribute.name}).`;
    throw sqlError(this.keys.size > 0 ? "MISSING_AGGREGATION" : "MISSING_GROUP_BY", message);
  }

  /** `grouping` and `grouping_id`. */
  grouping({ name, args }: FunctionCall): Typed {
    if (!this.aggregate.sets)
      throw sqlError("UNSUPPORTED_GROUPING_EXPRESSION", `${name} needs ROLLUP, CUBE or GROUPING SETS.`);
    const keys = args.map((arg) => this.keys.get(this.keyExpressions.signature(arg)));
    const columns = keys.map((key) => key?.sql).join(", ");
    const label = `${name}(${keys.map((key) => key?.name).join(", ")})`;
    if (name === "grouping") {
      if (keys.length !== 1 || !keys[0])
        throw sqlError("GROUPING_COLUMN_MISMATCH", "grouping takes one of the grouping keys.");
      return {
        sql: this.add(`CAST(GROUPING(${columns}) AS TINYINT)`),
        type: { kind: "int8" },
        nullable: false,
        name: label,
      };
    }
    const all = this.keyColumns.join(", ");
    if (args.length > 0 && columns !== all)
      throw sqlError("GROUPING_ID_COLUMN_MISMATCH", "grouping_id takes all the grouping keys, in order, or none.");
    return { sql: this.add(`CAST(GROUPING(${all}) AS BIGINT)`), type: { kind: "int64" }, nullable: false, name: label };
  }

  /** Call it once every expression is compiled. */
  close(): void {
    this.aggregate.input = this.rows.place.layer.finish();
  }
}
