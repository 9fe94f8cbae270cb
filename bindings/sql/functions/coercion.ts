// Implicit casts, by the rules of Spark's ANSI mode.
import { type DataType, type DecimalType, type Field, isNumeric } from "../../frame/data-type.js";
import { sameType, sqlTypeName } from "../type-names.js";
import { cast, castMayGiveNull } from "./cast.js";
import type { FunctionContext, Typed } from "./definition.js";
import { differingTypes, typeMismatch, unsupported, wrongType } from "./errors.js";
import { DOUBLE, LONG, MAX_PRECISION, STRING, TIMESTAMP, VOID, asDecimal, bitsOf, decimal, hasNulls } from "./types.js";
import { isDatetime, isFloating, isIntegral, isNested, isOrderable, isText, listOf, mapOf, structOf } from "./types.js";

/** Past 38 digits, the fraction gives way. */
function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(a.precision - a.scale, b.precision - b.scale);
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimal(whole + scale, scale);
}

function widerNested(a: DataType, b: DataType): DataType | undefined {
  const nulls = (x: DataType, y: DataType, to: DataType): boolean => castMayGiveNull(x, to) || castMayGiveNull(y, to);
  if (a.kind === "list" && b.kind === "list") {
    const element = wider(a.element, b.element);
    return element && listOf(element, hasNulls(a) || hasNulls(b) || nulls(a.element, b.element, element));
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [wider(a.key, b.key), wider(a.value, b.value)];
    if (!key || !value || nulls(a.key, b.key, key)) return undefined;
    return mapOf(key, value, hasNulls(a) || hasNulls(b) || nulls(a.value, b.value, value));
  }
  if (a.kind === "vector" && b.kind === "vector") return a;
  if (a.kind !== "struct" || b.kind !== "struct" || a.fields.length !== b.fields.length) return undefined;
  const fields: Field[] = [];
  for (const [at, left] of a.fields.entries()) {
    const right = b.fields[at]!;
    const type = wider(left.type, right.type);
    if (!type || left.name.toLowerCase() !== right.name.toLowerCase()) return undefined;
    const nullable = left.nullable !== false || right.nullable !== false || nulls(left.type, right.type, type);
    fields.push({ name: left.name, type, nullable });
  }
  return structOf(fields);
}

function wider(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "null" || b.kind === "null") return a.kind === "null" ? b : a;
  if (isNested(a) || isNested(b)) return widerNested(a, b);
  if (isText(a) || isText(b)) {
    const other = isText(a) ? b : a;
    return isText(other) ? STRING : isIntegral(other) ? LONG : isNumeric(other) ? DOUBLE : other;
  }
  if (sameType(a, b)) return a;
  if (isDatetime(a) && isDatetime(b)) return TIMESTAMP;
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  if (isIntegral(a) && isIntegral(b)) return bitsOf(a) > bitsOf(b) ? a : b;
  return widerDecimal(asDecimal(a), asDecimal(b));
}

/** The type that a UNION, VALUES or CASE of these types has, if there is one. */
export function commonType(types: readonly DataType[]): DataType | undefined {
  return types.reduce<DataType | undefined>((common, type) => common && wider(common, type), VOID);
}

/** An implicit cast: the name stays. */
export function coerce(input: Typed, type: DataType, context: FunctionContext): Typed {
  if (input.interval) throw wrongType(context, sqlTypeName(type), input);
  return { ...cast(input, type, context), name: input.name };
}

/** The inputs in their common type. */
export function unify(
  inputs: readonly Typed[],
  context: FunctionContext,
  subclass: string = "DATA_DIFF_TYPES",
): Typed[] {
  const type = commonType(inputs.map((input) => input.type));
  if (!type) throw differingTypes(context, subclass, inputs);
  return inputs.map((input) => coerce(input, type, context));
}

function canPass(from: DataType, to: DataType): boolean {
  if (from.kind === "null" || sameType(from, to)) return true;
  if (from.kind === "list" && to.kind === "list") return canPass(from.element, to.element);
  if (isNested(from) || isNested(to)) return false;
  return isText(from) || isText(to) || (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

/** An argument as the type that its parameter has. */
export function argument(input: Typed, type: DataType, context: FunctionContext): Typed {
  if (!canPass(input.type, type)) throw wrongType(context, sqlTypeName(type), input);
  return coerce(input, type, context);
}

/** An argument of any numeric type. Strings are read as doubles. */
export function numeric(input: Typed, context: FunctionContext): Typed {
  if (isNumeric(input.type) && !input.interval) return input;
  if (!isText(input.type) && input.type.kind !== "null") throw wrongType(context, "a number", input);
  return coerce(input, DOUBLE, context);
}

export function integral(input: Typed, context: FunctionContext): Typed {
  if (input.type.kind === "null") return coerce(input, { kind: "int32" }, context);
  if (!isIntegral(input.type)) throw wrongType(context, "an integer", input);
  return input;
}

export function orderable(input: Typed, context: FunctionContext): Typed {
  if (isOrderable(input.type)) return input;
  throw typeMismatch(context, "INVALID_ORDERING_TYPE", "a type that has an order", sqlTypeName(input.type));
}

/** The value of an argument that decides what SQL is written, and so must be a literal. */
export function literalValue(input: Typed, role: string, context: FunctionContext): string | null {
  if (!input.constant) throw unsupported(context, `${role} that is not a literal ("${input.name}")`);
  return input.constant.value === null ? null : String(input.constant.value);
}

export function literalNumber(input: Typed, role: string, context: FunctionContext): number | null {
  const text = literalValue(input, role, context);
  if (text !== null && Number.isNaN(Number(text))) throw wrongType(context, `a number as ${role}`, input);
  return text === null ? null : Number(text);
}

/** The same, where Spark too wants a constant. */
export function foldableNumber(input: Typed, role: string, context: FunctionContext): number | null {
  if (input.constant) return literalNumber(input, role, context);
  throw typeMismatch(context, "NON_FOLDABLE_INPUT", `a literal as ${role}`, `"${input.name}"`);
}

export function literalFlag(input: Typed | undefined, role: string, context: FunctionContext): boolean | undefined {
  if (input && input.type.kind !== "boolean") throw wrongType(context, `true or false as ${role}`, input);
  return input && literalValue(input, role, context) === "true";
}
