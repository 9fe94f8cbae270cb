// Errors found before a query runs. Each starts with the class that Spark gives it.
import { BlockfitError } from "../../support/error.js";
import { sqlTypeName } from "../type-names.js";
import type { FunctionContext, Typed } from "./definition.js";

export function typeLabel(input: Typed): string {
  return input.interval ? "INTERVAL" : sqlTypeName(input.type);
}

export function typeMismatch(context: FunctionContext, subclass: string, wanted: string, found: string): BlockfitError {
  const message = `[DATATYPE_MISMATCH.${subclass}] ${context.name}: wanted ${wanted}, found ${found}.`;
  return new BlockfitError("TYPE_MISMATCH", message);
}

export function wrongType(context: FunctionContext, wanted: string, input: Typed): BlockfitError {
  return typeMismatch(context, "UNEXPECTED_INPUT_TYPE", wanted, `"${input.name}" of type ${typeLabel(input)}`);
}

export function differingTypes(context: FunctionContext, subclass: string, inputs: readonly Typed[]): BlockfitError {
  return typeMismatch(context, subclass, "values with a type in common", inputs.map(typeLabel).join(" and "));
}

export function invalid(context: FunctionContext, errorClass: string, wanted: string, found: string): BlockfitError {
  return new BlockfitError("INVALID_ARGUMENT", `[${errorClass}] ${context.name}: wanted ${wanted}, found ${found}.`);
}

/** For what Spark does and we do not. */
export function unsupported(context: FunctionContext, construct: string, remedy?: string): BlockfitError {
  return new BlockfitError(
    "UNSUPPORTED",
    `${context.name}: ${construct} is not supported.${remedy ? ` ${remedy}` : ""}`,
  );
}
