// Functions that make several rows of one.
import type { DataType } from "../../frame/data-type.js";
import { sameType } from "../type-names.js";
import { asList } from "./arrays.js";
import { coerce, foldableNumber } from "./coercion.js";
import { type Definitions, MANY } from "./define.js";
import type { GeneratorFunction, Typed } from "./definition.js";
import { differingTypes, typeMismatch, wrongType } from "./errors.js";
import { as, fieldAt } from "./sql-text.js";
import { INT, VOID, hasNulls } from "./types.js";

function explode(numbered: boolean, outer: boolean): GeneratorFunction {
  const column = (name: string, sql: string, type: DataType, nullable: boolean): Typed => ({
    name,
    sql,
    type,
    nullable: nullable || outer,
  });
  return {
    kind: "generator",
    arity: [1, 1],
    compile([input], context) {
      const { sql, type } = input!;
      if (type.kind !== "list" && type.kind !== "map") throw wrongType(context, "an ARRAY or a MAP", input!);
      return {
        list: type.kind === "map" ? `map_entries(${sql})` : sql,
        outer,
        columns: (item, position) => [
          ...(numbered ? [column("pos", position, INT, false)] : []),
          ...(type.kind === "list"
            ? [column("col", item, type.element, hasNulls(type))]
            : [
                column("key", fieldAt(item, 0), type.key, false),
                column("value", fieldAt(item, 1), type.value, hasNulls(type)),
              ]),
        ],
      };
    },
  };
}

function inline(outer: boolean): GeneratorFunction {
  return {
    kind: "generator",
    arity: [1, 1],
    compile([input], context) {
      const { sql, type } = asList(input!, context);
      const { element } = type;
      if (element.kind !== "struct") throw wrongType(context, "an ARRAY of structs", input!);
      const columns = (item: string): Typed[] =>
        element.fields.map((field, at) => ({
          name: field.name,
          sql: fieldAt(item, at),
          type: field.type,
          nullable: outer || hasNulls(type) || field.nullable !== false,
        }));
      return { list: sql, outer, columns };
    },
  };
}

const stack: GeneratorFunction = {
  kind: "generator",
  arity: [2, MANY],
  compile([count, ...values], context) {
    const height = count!.type.kind === "int32" ? foldableNumber(count!, "a number of rows", context) : null;
    if (height === null || height < 1)
      throw typeMismatch(context, "VALUE_OUT_OF_RANGE", "a positive INT as the number of rows", `"${count!.name}"`);
    const width = Math.ceil(values.length / height);
    const types = Array.from({ length: width }, (_, column) => {
      const cells = values.filter((value, at) => at % width === column && value.type.kind !== "null");
      if (cells.some((cell) => !sameType(cell.type, cells[0]!.type)))
        throw differingTypes(context, "STACK_COLUMN_DIFF_TYPES", cells);
      return cells[0]?.type ?? VOID;
    });
    const rows = Array.from({ length: height }, (_, row) => {
      const cells = types.map((type, column) => {
        const value = values[row * width + column];
        return `c${column}: ${value ? coerce(value, type, context).sql : as("NULL", type)}`;
      });
      return `{${cells.join(", ")}}`;
    });
    return {
      list: `[${rows.join(", ")}]`,
      columns: (item) => types.map((type, at) => ({ name: `col${at}`, sql: fieldAt(item, at), type, nullable: true })),
    };
  },
};

export const generatorFunctions: Definitions = {
  explode: explode(false, false),
  explode_outer: explode(false, true),
  posexplode: explode(true, false),
  posexplode_outer: explode(true, true),
  inline: inline(false),
  inline_outer: inline(true),
  stack,
};
