import { childrenOf, type Expression } from "./expression.js";
import { quoteIfNeeded, sqlTypeName } from "./type-names.js";

const INFIX = /^(?:[^\w[.]+|and|or|div)$/;

/** An unresolved expression as messages show it. */
export function expressionText(expression: Expression): string {
  const parts = childrenOf(expression).map(expressionText);
  switch (expression.kind) {
    case "literal":
      return expression.value === null ? "NULL" : String(expression.value);
    case "column":
      return expression.parts.map(quoteIfNeeded).join(".");
    case "star":
      return [...expression.qualifier, "*"].join(".");
    case "cast":
      return `${expression.lenient ? "TRY_CAST" : "CAST"}(${parts[0]} AS ${sqlTypeName(expression.type)})`;
    case "alias":
      return `${parts[0]} AS ${expression.names.join(", ")}`;
    case "sortKey":
      return `${parts[0]} ${expression.descending ? "DESC" : "ASC"} NULLS ${expression.nullsFirst ? "FIRST" : "LAST"}`;
    case "lambda":
      return `(${expression.parameters.join(", ")}) -> ${parts[0]}`;
    case "subquery":
      return `${expression.test}(${[...parts, "SELECT ..."].join(", ")})`;
    case "host":
      return `${expression.name}(${parts.join(", ")})`;
    case "call": {
      const { name, args, distinct, over } = expression;
      if (args.length === 2 && INFIX.test(name)) return `(${parts[0]} ${name.toUpperCase()} ${parts[1]})`;
      if (name === "[]" || name === ".") return `${parts[0]}[${parts[1]}]`;
      return `${name}(${distinct ? "DISTINCT " : ""}${parts.slice(0, args.length).join(", ")})${over ? " OVER (...)" : ""}`;
    }
  }
}
