// A function as source text, and back.
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import type * as Acorn from "acorn";
import type * as EslintScope from "eslint-scope";
import { BlockfitError } from "../support/error.js";
import type { AnyFunction } from "./closure.js";
import { standardGlobals } from "./library.js";

/** esbuild, and so tsx, wraps inner functions in a call of this, to keep their names. */
const NAME_HELPER = "__name";
const ECMA_VERSION = 2024;

const sources = new WeakMap<AnyFunction, string>();

function parse(text: string): Acorn.Program | undefined {
  const acorn = createRequire(import.meta.url)("acorn") as typeof Acorn;
  try {
    return acorn.parse(text, { ecmaVersion: "latest", ranges: true });
  } catch {
    return undefined;
  }
}

/** Only arrow functions take `this` from outside. */
function usesOuterThis(node: unknown): boolean {
  if (typeof node !== "object" || node === null) return false;
  const { type = "" } = node as { type?: string };
  return type === "ThisExpression" || (!/^(Function|Class)/.test(type) && Object.values(node).some(usesOuterThis));
}

function outerNames(program: Acorn.Program): string[] {
  const { analyze } = createRequire(import.meta.url)("eslint-scope") as typeof EslintScope;
  const { globalScope } = analyze(program as Parameters<typeof analyze>[0], { ecmaVersion: ECMA_VERSION });
  const names = new Set(globalScope!.through.map(({ identifier }) => identifier.name));
  if (usesOuterThis(program)) names.add("this");
  return [...names].filter((name) => name !== NAME_HELPER && !standardGlobals().has(name));
}

/** An expression that gives the function. One that uses a variable outside itself is refused. */
export function sourceOf(f: AnyFunction, where: string): string {
  const known = sources.get(f);
  if (known) return known;
  const text = Function.prototype.toString.call(f);
  // A method's text is not an expression by itself.
  for (const source of [`(${text}\n)`, `Object.values({${text}\n})[0]`]) {
    const program = parse(source);
    if (!program) continue;
    const names = outerNames(program);
    if (names.length > 0) throw captures(names, where);
    sources.set(f, source);
    return source;
  }
  const message = `${where}: the function has no source that can run elsewhere: it is bound, native, or tied to its module or class.`;
  throw new BlockfitError(
    "INVALID_ARGUMENT",
    `${message} Write it as an arrow function, and pass what it needs with closure.`,
  );
}

function captures(names: readonly string[], where: string): BlockfitError {
  const list = `{ ${names.map((name) => (name === "this" ? "self" : name)).join(", ")} }`;
  const [noun, pronoun] = names.length === 1 ? ["variable", "it"] : ["variables", "them"];
  const message = `${where}: the function runs elsewhere, so it cannot see the outer ${noun} ${names.join(", ")}.`;
  return new BlockfitError(
    "INVALID_ARGUMENT",
    `${message} Pass ${pronoun} as closure(${list}, (item, ${list}) => ...).`,
  );
}

export function functionOf(source: string): AnyFunction {
  const named = (f: object, value: string): object => Object.defineProperty(f, "name", { value, configurable: true });
  return (compileFunction(`"use strict"; return ${source}`, [NAME_HELPER]) as (helper: unknown) => AnyFunction)(named);
}
