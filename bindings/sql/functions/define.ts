// Short ways to write a function's definition.
import type { DataType } from "../../frame/data-type.js";
import { argument } from "./coercion.js";
import type { FunctionContext, FunctionDefinition, Result, ScalarFunction, Typed } from "./definition.js";
import { unsupported } from "./errors.js";
import { as, share } from "./sql-text.js";

export type Definitions = Readonly<Record<string, FunctionDefinition>>;

/** Arguments whose count the analyzer has checked. Give a default to each that may be absent. */
export type Arguments<Item> = readonly [Item, Item, Item, Item, Item, Item, ...Item[]];

export type Arity = number | readonly [number, number];

export const MANY: number = Infinity;

export function arityOf(arity: Arity): readonly [number, number] {
  return typeof arity === "number" ? [arity, arity] : arity;
}

export type Compile = (args: Arguments<Typed>, context: FunctionContext) => Result;

export function refuseIntervals(args: readonly Typed[], context: FunctionContext): Arguments<Typed> {
  if (args.some((arg) => arg.interval)) throw unsupported(context, "an INTERVAL as an argument");
  return args as Arguments<Typed>;
}

export function scalar(arity: Arity, compile: Compile): ScalarFunction {
  return intervalScalar(arity, (args, context) => compile(refuseIntervals(args, context), context));
}

/** A function that may be given intervals. */
export function intervalScalar(arity: Arity, compile: Compile): ScalarFunction {
  return {
    kind: "scalar",
    arity: arityOf(arity),
    compile: (args, context) => compile(args as Arguments<Typed>, context),
  };
}

export function anyNullable(args: readonly Typed[]): boolean {
  return args.some((arg) => arg.nullable);
}

export function callName(name: string, args: readonly Typed[]): string {
  return `${name}(${args.map((arg) => arg.name).join(", ")})`;
}

export type Body = (values: Arguments<string>, context: FunctionContext) => string;

/** A result of `type` that is nullable if any input is. `body` may repeat the inputs. */
export function compute(context: FunctionContext, inputs: readonly Typed[], type: DataType, body: Body): Result {
  const values = inputs.map((input) => input.sql);
  const sql = share(context, values, (...shared) => body(shared as unknown as Arguments<string>, context));
  return { sql: as(sql, type), type, nullable: anyNullable(inputs) };
}

export interface Traits {
  /** What Spark declares, if not that the result is nullable when an argument is. */
  readonly nullable?: boolean;
  /** Values for the last parameters. Spark shows them in the column's name. */
  readonly defaults?: readonly Typed[];
  /** The name that Spark shows, if not the one called. */
  readonly shownAs?: string;
}

export function withDefaults(args: readonly Typed[], count: number, defaults: readonly Typed[]): Arguments<Typed> {
  return [...args, ...defaults.slice(defaults.length - (count - args.length))] as unknown as Arguments<Typed>;
}

/** A function whose parameters and result have fixed types. */
export function fixed(
  parameters: readonly DataType[],
  type: DataType,
  body: Body,
  traits: Traits = {},
): ScalarFunction {
  const { defaults = [], nullable, shownAs } = traits;
  return scalar([parameters.length - defaults.length, parameters.length], (args, context) => {
    const inputs = withDefaults(args, parameters.length, defaults).map((arg, at) =>
      argument(arg, parameters[at]!, context),
    );
    const result = compute(context, inputs, type, body);
    return { ...result, nullable: nullable ?? result.nullable, name: callName(shownAs ?? context.name, inputs) };
  });
}

export const NULLABLE: Traits = { nullable: true };

/** One definition under several names, which spaces part. */
export function named(names: string, definition: FunctionDefinition): Definitions {
  return Object.fromEntries(names.split(" ").map((name) => [name, definition]));
}

/** A computed value as an input to another step. */
export function step(result: Result): Typed {
  return { name: "", ...result };
}
