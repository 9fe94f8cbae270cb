// Spark's options go by any case, and take "true" for true and "5" for 5.
import { invalidArgument, isRecord, oneOf, type Refusals } from "../../bindings/support/check.js";
import { BlockfitError } from "../../bindings/support/error.js";
import { unknownName } from "../../bindings/support/suggest.js";

/** An option's value. `null` and `undefined` leave the option unset. */
export type OptionValue = string | number | boolean | null | undefined;

type Given = string | number | boolean;

/** Checks a value and gives it its proper type. */
export type Parser<Value> = (value: Given, where: string) => Value;
export type Parsers<Options> = { readonly [Name in keyof Options]-?: Parser<NonNullable<Options[Name]>> };

export const text: Parser<string> = (value) => String(value);

export const flag: Parser<boolean> = (value, where) => {
  if (!/^(true|false)$/i.test(String(value))) throw invalidArgument(where, "true or false", value);
  return String(value).toLowerCase() === "true";
};

export function count(least: number): Parser<number> {
  return (value, where) => {
    if (/^\d+$/.test(String(value)) && Number(value) >= least && Number(value) < 2 ** 31) return Number(value);
    throw invalidArgument(where, `a whole number from ${least} to ${2 ** 31 - 1}`, value);
  };
}

export function choice<const Choice extends string>(...choices: readonly Choice[]): Parser<Choice> {
  return (value, where) => {
    const found = choices.find((known) => known.toLowerCase() === String(value).toLowerCase());
    if (found === undefined) oneOf(...choices)(value, where);
    return found!;
  };
}

/** Options as they were set, before a format gives them a meaning. A later setting replaces an earlier one. */
export class OptionBag {
  private constructor(private readonly entries: ReadonlyMap<string, readonly [name: string, value: Given]>) {}

  static readonly empty: OptionBag = new OptionBag(new Map());

  with(where: string, options: unknown): OptionBag {
    if (!isRecord(options)) throw invalidArgument(where, "an object of options", options);
    const entries = new Map(this.entries);
    for (const [name, value] of Object.entries(options)) {
      if (value === undefined || value === null) continue;
      if (!["string", "number", "boolean"].includes(typeof value)) {
        throw invalidArgument(`${where}: ${name}`, "a string, a number or a boolean", value);
      }
      entries.set(name.toLowerCase(), [name, value as Given]);
    }
    return new OptionBag(entries);
  }

  list(): [name: string, value: string][] {
    return [...this.entries.values()].map(([name, value]) => [name, String(value)]);
  }

  parse<Options>(where: string, parsers: Parsers<Options>, refusals: Refusals): Options {
    const find = (known: object, key: string): string | undefined =>
      Object.keys(known).find((name) => name.toLowerCase() === key);
    const parsed: Record<string, unknown> = {};
    for (const [key, [given, value]] of this.entries) {
      const [name, refused] = [find(parsers, key), find(refusals, key)];
      if (name !== undefined) {
        parsed[name] = (parsers as Record<string, Parser<unknown>>)[name]!(value, `${where}: ${name}`);
      } else if (refused !== undefined) {
        throw new BlockfitError(
          "UNSUPPORTED",
          `${where}: the option ${refused} is not supported. ${refusals[refused]}`,
        );
      } else {
        throw unknownName("UNKNOWN_OPTION", { where, noun: "option", name: given, known: Object.keys(parsers) });
      }
    }
    return parsed as Options;
  }
}
