// The as.* and is.* functions, but for those of factors and dates.
import { when } from "../functions/sql-text.js";
import { countOf, narrowed, parsedNumber, textOf, truthOf, withoutLevels } from "./coercion.js";
import { SECONDS_IN, unitNames } from "./dates.js";
import { define, defineEach, type RContext, type RFunctions } from "./definition.js";
import {
  type Atom,
  constantAtom,
  double,
  integer,
  isNumber,
  isText,
  LOGICAL,
  logical,
  text,
  type Value,
} from "./values.js";

async function asNumber(context: RContext, value: Atom): Promise<string> {
  const x = await withoutLevels(context, value);
  return isText(x) ? parsedNumber(context, x.sql) : countOf(context, x);
}

const asDouble = define("x #units?", async (args, context) => {
  const sql = await asNumber(context, args.x);
  if (!args.has("units")) return double(sql);
  if (!args.x.unit) throw context.fail("INVALID_ARGUMENT", "a difference of times, since there are units", "none");
  return double(`(${sql} * ${args.x.unit} / ${SECONDS_IN[args.choice("units", unitNames)]})`);
});

const TESTS: Readonly<Record<string, (x: Value) => boolean>> = {
  "is.numeric": (x) => isNumber(x) && x.type.kind !== "boolean",
  "is.double": ({ type }) => type.kind === "float64",
  "is.integer": ({ type }) => type.kind === "int32",
  "is.logical": ({ type }) => type.kind === "boolean",
  "is.character": ({ type }) => type.kind === "string",
  "is.factor": ({ type }) => type.kind === "factor",
  "is.ordered": ({ type }) => type.kind === "factor" && type.ordered === true,
};

export const CONVERSIONS: RFunctions = {
  "as.numeric": asDouble,
  "as.double": asDouble,
  "as.integer": define("x", async ({ x }, context) => {
    if (x.type.kind === "factor" || x.type.kind === "int32") return withoutLevels(context, x);
    return integer(narrowed(context, `trunc(${await asNumber(context, x)})`));
  }),
  "as.character": define("x", ({ x }, context) => text(textOf(context, x))),
  "as.logical": define("x", ({ x }, context) => {
    if (!isText(x)) return logical(truthOf(context, x));
    const among = (word: string): string =>
      `list_contains(['${word}', '${word[0]}', lower('${word}'), '${word[0]}' || lower('${word.slice(1)}')], ${x.sql})`;
    return logical(when(among("TRUE"), "true", among("FALSE"), "false"));
  }),
  ...defineEach(TESTS, (test) => define("*x", (args) => constantAtom(test(args.value("x")), LOGICAL))),
};
