// Run-time checks of arguments and options. A check throws a BlockfitError that names `where`.
import { BlockfitError, describeValue, mismatch } from "./error.js";
import { nearestName, unknownName } from "./suggest.js";

export type Check = (value: unknown, where: string) => void;

/** A check for each option of `Options`, so that adding an option without its check does not compile. */
export type Checks<Options> = { readonly [Name in keyof Options]-?: Check };

export function invalidArgument(where: string, wanted: string, value: unknown, remedy?: string): BlockfitError {
  return mismatch("INVALID_ARGUMENT", { where, wanted, found: describeValue(value), remedy });
}

export function satisfying(wanted: string, test: (value: unknown) => boolean): Check {
  return (value, where) => {
    if (!test(value)) throw invalidArgument(where, wanted, value);
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export const aBoolean: Check = satisfying("true or false", (value) => typeof value === "boolean");
export const aString: Check = satisfying("a string", (value) => typeof value === "string");
export const aName: Check = satisfying("a string that is not empty", (value) => typeof value === "string" && !!value);
export const aNumber: Check = satisfying("a finite number", Number.isFinite);
export const aFunction: Check = satisfying("a function", (value) => typeof value === "function");

export function anInteger(low: number, high: number = Number.MAX_SAFE_INTEGER): Check {
  const range = high === Number.MAX_SAFE_INTEGER ? `of at least ${low}` : `from ${low} to ${high}`;
  return satisfying(`a whole number ${range}`, (n) => Number.isInteger(n) && Number(n) >= low && Number(n) <= high);
}

export function oneOf(...choices: readonly string[]): Check {
  return (value, where) => {
    if (choices.includes(value as string)) return;
    const nearest = typeof value === "string" ? nearestName(value, choices) : undefined;
    const wanted = `one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}`;
    throw invalidArgument(where, wanted, value, nearest && `Did you mean "${nearest}"?`);
  };
}

export function arrayOf(item: Check): Check {
  return (value, where) => {
    if (!Array.isArray(value)) throw invalidArgument(where, "an array", value);
    for (const [index, entry] of value.entries()) item(entry, `${where}[${index}]`);
  };
}

export function recordOf(entry: Check): Check {
  return (value, where) => {
    if (!isRecord(value)) throw invalidArgument(where, "an object", value);
    for (const [name, member] of Object.entries(value)) entry(member, `${where}.${name}`);
  };
}

/** Options that the original library has and we refuse, each with what to do instead. */
export type Refusals = Readonly<Record<string, string>>;

/**
 * Checks an options object. An option set to `undefined` counts as absent.
 * `where` is the function's name, or the path to a nested object.
 */
export function checkOptions<Options>(
  where: string,
  options: Options,
  checks: Checks<NoInfer<Options>>,
  refusals: Refusals = {},
): void {
  if (!isRecord(options)) throw invalidArgument(where, "an object of options", options);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (Object.hasOwn(checks, name)) {
      (checks as Record<string, Check>)[name]!(value, where.includes(": ") ? `${where}.${name}` : `${where}: ${name}`);
    } else if (Object.hasOwn(refusals, name)) {
      throw new BlockfitError("UNSUPPORTED", `${where}: the option ${name} is not supported. ${refusals[name]}`);
    } else {
      throw unknownName("UNKNOWN_OPTION", { where, noun: "option", name, known: Object.keys(checks) });
    }
  }
}

/** The first name that appears twice. */
export function firstRepeat(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}
