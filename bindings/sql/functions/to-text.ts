// Values as Spark's cast to STRING spells them.
import type { DataType } from "../../frame/data-type.js";
import type { FunctionContext } from "./definition.js";
import { as, bind, each, fieldAt, joinText, share, unlessNull, when } from "./sql-text.js";
import { toLocal } from "./time-zone.js";

/** DuckDB finds the same shortest digits as Java, but keeps plain notation from 0.0001 up to 10^16. */
function floatingText(context: FunctionContext, sql: string, type: DataType): string {
  const smallest = type.kind === "float32" ? "1.4E-45" : "4.9E-324";
  return share(context, [sql], (x) => {
    const scientific = bind(context, as(`abs(${x})`, "VARCHAR"), (text) => {
      const digits = `trim(replace(split_part(${text}, 'e', 1), '.', ''), '0')`;
      const plainExponent = when(`${text}[1] = '0'`, "-4", `instr(${text}, '.') - 2`);
      const exponent = `coalesce(TRY_CAST(split_part(${text}, 'e', 2) AS INTEGER), ${plainExponent})`;
      return `${digits}[1] || '.' || coalesce(nullif(${digits}[2:], ''), '0') || 'E' || ${exponent}`;
    });
    const unsigned = when(
      `isinf(${x})`,
      "'Infinity'",
      `abs(${x}) = ${as(`'${smallest}'`, type)}`,
      `'${smallest}'`,
      scientific,
    );
    const plain = `${x} = 0 OR (abs(${x}) >= 1e-3 AND abs(${x}) < 1e7)`;
    return when(plain, as(x, "VARCHAR"), `isnan(${x})`, "'NaN'", `${when(`${x} < 0`, "'-'", "''")} || ${unsigned}`);
  });
}

/** Years outside 1 to 9999 have a sign, where DuckDB writes "(BC)" or nothing. */
function datetimeText(context: FunctionContext, sql: string): string {
  return share(context, [sql], (x) => {
    const year = `printf(${when(`year(${x}) = 0`, "'%04d'", "'%+05d'")}, year(${x}))`;
    const rest = `regexp_replace(${as(x, "VARCHAR")}, '^\\d+| \\(BC\\)', '', 'g')`;
    return when(`year(${x}) BETWEEN 1 AND 9999`, as(x, "VARCHAR"), `${year} || ${rest}`);
  });
}

export function toText(context: FunctionContext, sql: string, type: DataType): string {
  const inner = (value: string, of: DataType): string => `coalesce(${toText(context, value, of)}, 'null')`;
  switch (type.kind) {
    case "float32":
    case "float64":
      return floatingText(context, sql, type);
    case "decimal":
      if (type.precision > type.scale) return as(sql, "VARCHAR");
      return `replace(${as(sql, "VARCHAR")}, '.', '0.')`;
    case "date":
      return datetimeText(context, sql);
    case "timestamp":
      return datetimeText(context, toLocal(context, sql));
    case "binary":
      return `decode(${sql})`;
    case "list": {
      const items = each(context, sql, (item) => inner(item, type.element));
      return `('[' || ${joinText(items, "', '")} || ']')`;
    }
    case "map": {
      const entries = each(
        context,
        `map_entries(${sql})`,
        (entry) => `${inner(fieldAt(entry, 0), type.key)} || ' -> ' || ${inner(fieldAt(entry, 1), type.value)}`,
      );
      return `('{' || ${joinText(entries, "', '")} || '}')`;
    }
    case "struct":
      return share(context, [sql], (struct) => {
        const fields = type.fields.map((field, at) => inner(fieldAt(struct, at), field.type));
        return unlessNull([struct], `'{' || ${fields.join(" || ', ' || ")} || '}'`);
      });
    case "vector":
      return share(context, [sql], (vector) => {
        const values = joinText(
          each(context, fieldAt(vector, 3), (x) => floatingText(context, x, { kind: "float64" })),
          "','",
        );
        const sparse = `'(' || ${fieldAt(vector, 1)} || ',[' || ${joinText(as(fieldAt(vector, 2), "VARCHAR[]"), "','")} || '],['`;
        const isSparse = `${fieldAt(vector, 0)} = 0`;
        return `(${when(isSparse, sparse, "'['")} || ${values} || ${when(isSparse, "'])'", "']'")})`;
      });
    case "string":
      return sql;
    default:
      return as(sql, "VARCHAR");
  }
}
