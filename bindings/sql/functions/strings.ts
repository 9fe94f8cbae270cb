// String functions. Positions count code points from 1.
import { argument, coerce, literalValue } from "./coercion.js";
import {
  type Body,
  type Definitions,
  MANY,
  NULLABLE,
  type Traits,
  callName,
  compute,
  fixed,
  named,
  scalar,
} from "./define.js";
import type { DataType } from "../../frame/data-type.js";
import type { ScalarFunction } from "./definition.js";
import { unsupported } from "./errors.js";
import { isAscii, lowerCase, titleCase, upperCase } from "./letter-case.js";
import { constant } from "./literal.js";
import { as, bind, each, joinText, joinWith, raise, unlessNull, when } from "./sql-text.js";
import { BINARY, BOOLEAN, INT, LONG, STRING, listOf } from "./types.js";

/** A function that Spark also defines on bytes, with another meaning. */
function textOnly(parameters: readonly DataType[], type: DataType, body: Body, traits?: Traits): ScalarFunction {
  const definition = fixed(parameters, type, body, traits);
  return scalar(definition.arity, (args, context) => {
    if (args[0].type.kind === "binary") throw unsupported(context, "a BINARY argument", "Cast it to STRING.");
    return definition.compile(args, context);
  });
}

/** Position 0 is the same as 1. A negative one counts from the end, and what lies before the start uses up length. */
function substring(text: string, position: string, length: string): string {
  if (/^\d+$/.test(position) && /^\d+$/.test(length))
    return `substring(${text}, ${Math.max(Number(position), 1)}, ${length})`;
  const start = when(`${position} < 0`, `length(${text}) + ${position} + 1`, `${position} = 0`, "1", position);
  return unlessNull(
    [position, length],
    `substring(${text}, greatest(${start}, 1), greatest(${length} + least(${start} - 1, 0), 0))`,
  );
}

function atLeastZero(count: string): string {
  return /^\d+$/.test(count) ? count : when(`${count} < 0`, "0", count);
}

function pad(name: string): ScalarFunction {
  const body: Body = ([text, length, fill]) =>
    when(`${fill} = ''`, `left(${text}, ${atLeastZero(length)})`, `${name}(${text}, ${atLeastZero(length)}, ${fill})`);
  return textOnly([STRING, INT, STRING], STRING, body, { defaults: [constant(STRING, " ")] });
}

function trim(name: string, side: string): ScalarFunction {
  return scalar([1, 2], (args, context) => {
    const inputs = args.map((arg) => argument(arg, STRING, context)).reverse();
    const result = compute(context, inputs, STRING, ([text, characters = "' '"]) => `${name}(${text}, ${characters})`);
    return args.length === 1 ? result : { ...result, name: `TRIM(${side} ${args[0].name} FROM ${args[1].name})` };
  });
}

function measure(ofText: string, ofBytes: string, factor: number = 1): ScalarFunction {
  return scalar(1, ([x], context) => {
    const bytes = x.type.kind === "binary";
    const input = bytes ? x : argument(x, STRING, context);
    return compute(
      context,
      [input],
      INT,
      ([value]) => `${bytes ? ofBytes : ofText}(${value})${factor > 1 ? ` * ${factor}` : ""}`,
    );
  });
}

const locate: Body = ([part, text, start]) => {
  if (start === "1") return `instr(${text}, ${part})`;
  const found = `instr(substring(${text}, ${start}), ${part})`;
  const missing = `${part} IS NULL OR ${text} IS NULL`;
  return when(
    `${start} IS NULL`,
    "0",
    missing,
    "NULL",
    `${start} < 1`,
    "0",
    `${part} = ''`,
    "1",
    `${found} = 0`,
    "0",
    `${found} + ${start} - 1`,
  );
};

/** Occurrences of the delimiter may overlap, so every position is tried. */
const substringIndex: Body = ([text, delimiter, count], context) => {
  const at = context.freshName();
  const starts = `list_filter(range(1, length(${text}) + 1), lambda ${at}: substring(${text}, ${at}, length(${delimiter})) = ${delimiter})`;
  const cut = bind(context, `${starts}[${count}]`, (found) =>
    when(
      `${found} IS NULL`,
      text,
      `${count} > 0`,
      `left(${text}, ${found} - 1)`,
      `substring(${text}, ${found} + length(${delimiter}))`,
    ),
  );
  return unlessNull(
    [text, delimiter, count],
    when(`${delimiter} = '' OR ${count} = 0`, "''", `${count} = 1`, `split_part(${text}, ${delimiter}, 1)`, cut),
  );
};

const splitPart: Body = ([text, delimiter, index]) => {
  const parts = when(`${delimiter} = ''`, `[${text}]`, `string_split(${text}, ${delimiter})`);
  const zero = raise("INVALID_INDEX_OF_ZERO", "The index 0 is invalid: the first part is 1 and the last is -1.");
  return unlessNull([text, delimiter, index], when(`${index} = 0`, zero, `coalesce(${parts}[${index}], '')`));
};

/** DuckDB counts bytes, so other text is first spelt in an alphabet of single bytes. */
const levenshtein: Body = ([a, b], context) => {
  const recoded = bind(context, joinText(`list_distinct(string_split(${a} || ${b}, ''))`), (alphabet) => {
    const bytes = joinText(each(context, "range(1, 128)", (code) => `chr(${as(code, INT)})`));
    const tooMany = raise(
      "UNSUPPORTED_FEATURE",
      "levenshtein of strings with more than 127 different characters is not supported.",
    );
    return when(
      `length(${alphabet}) > 127`,
      tooMany,
      `levenshtein(translate(${a}, ${alphabet}, ${bytes}), translate(${b}, ${alphabet}, ${bytes}))`,
    );
  });
  return when(isAscii(`${a} || ${b}`), `levenshtein(${a}, ${b})`, recoded);
};

/** DuckDB's own keeps an accent with its letter. */
export function reverseText(text: string): string {
  return when(isAscii(text), `reverse(${text})`, joinText(`list_reverse(string_split(${text}, ''))`));
}

const concatWs: ScalarFunction = scalar([1, MANY], ([first, ...rest], context) => {
  const separator = argument(first, STRING, context);
  const parts = rest.map((arg) => argument(arg, arg.type.kind === "list" ? listOf(STRING, true) : STRING, context));
  const result = compute(context, [separator, ...parts], STRING, ([between, ...values]) => {
    const pieces = values.map((value, at) => {
      if (parts[at]!.type.kind !== "list") return value;
      // An array without items adds no separator.
      return when(`list_count(${value}) > 0`, joinWith(context, value, between));
    });
    return `concat_ws(${between}, ${pieces.join(", ") || "NULL"})`;
  });
  return { ...result, nullable: separator.nullable };
});

const elt: ScalarFunction = scalar([2, MANY], ([index, ...choices], context) => {
  const type = choices.every((choice) => choice.type.kind === "binary") ? BINARY : STRING;
  const inputs = [argument(index, INT, context), ...choices.map((choice) => argument(choice, type, context))];
  const result = compute(context, inputs, type, ([at, ...values]) => {
    const outside = raise("INVALID_ARRAY_INDEX", `The index {} is not from 1 to ${values.length}.`, at);
    return when(...values.flatMap((value, position) => [`${at} = ${position + 1}`, value]), outside);
  });
  return { ...result, nullable: true };
});

function recode(from: DataType, to: DataType): ScalarFunction {
  return scalar([2, MANY], (args, context) => {
    if (args.length > 2) throw unsupported(context, "the form with more than two arguments", "Use CASE.");
    const charset = literalValue(args[1], "a character set", context);
    if (charset?.toUpperCase() !== "UTF-8") throw unsupported(context, `the character set ${charset}`, "Use UTF-8.");
    const { sql } = coerce(argument(args[0], from, context), to, context);
    return { sql, type: to, nullable: true };
  });
}

/** MIME's form: lines of 76 characters. */
const base64: Body = ([bytes]) =>
  `rtrim(regexp_replace(base64(${bytes}), '(.{76})', '\\1' || chr(13) || chr(10), 'g'), chr(13) || chr(10))`;

const unbase64: Body = ([text], context) =>
  bind(
    context,
    `regexp_replace(${text}, '[^A-Za-z0-9+/]', '', 'g')`,
    (digits) => `from_base64(${digits} || repeat('=', -length(${digits}) & 3))`,
  );

const overlay: Body = ([text, part, position, length]) => {
  const replaced = when(`${length} < 0`, `length(${part})`, length);
  return `${substring(text, "1", `(${position} - 1)`)} || ${part} || ${substring(text, `(${position} + ${replaced})`, "2147483647")}`;
};

export const stringFunctions: Definitions = {
  ...named(
    "upper ucase",
    fixed([STRING], STRING, ([text], context) => upperCase(context, text)),
  ),
  ...named(
    "lower lcase",
    fixed([STRING], STRING, ([text], context) => lowerCase(context, text)),
  ),
  initcap: fixed([STRING], STRING, ([text], context) => titleCase(context, text)),
  ...named("length len char_length character_length", measure("length", "octet_length")),
  octet_length: measure("strlen", "octet_length"),
  bit_length: measure("strlen", "octet_length", 8),
  ...named(
    "substring substr",
    textOnly([STRING, INT, INT], STRING, ([text, position, length]) => substring(text, position, length), {
      defaults: [constant(INT, 2147483647)],
    }),
  ),
  left: textOnly([STRING, INT], STRING, ([text, count]) => `left(${text}, ${atLeastZero(count)})`),
  right: fixed([STRING, INT], STRING, ([text, count]) => `right(${text}, ${atLeastZero(count)})`, NULLABLE),
  overlay: textOnly([STRING, STRING, INT, INT], STRING, overlay, { defaults: [constant(INT, -1)] }),
  substring_index: fixed([STRING, STRING, INT], STRING, substringIndex),
  split_part: fixed([STRING, STRING, INT], STRING, splitPart, NULLABLE),
  trim: trim("trim", "BOTH"),
  ltrim: trim("ltrim", "LEADING"),
  rtrim: trim("rtrim", "TRAILING"),
  btrim: scalar([1, 2], (args, context) => ({
    ...trim("trim", "BOTH").compile(args.toReversed(), context),
    name: callName(context.name, args),
  })),
  lpad: pad("lpad"),
  rpad: pad("rpad"),
  repeat: fixed([STRING, INT], STRING, ([text, count]) => `repeat(${text}, ${count})`),
  space: fixed([INT], STRING, ([count]) => `repeat(' ', ${count})`),
  concat_ws: concatWs,
  elt,
  instr: fixed([STRING, STRING], INT, ([text, part]) => `instr(${text}, ${part})`),
  ...named("locate position", fixed([STRING, STRING, INT], INT, locate, { defaults: [constant(INT, 1)] })),
  find_in_set: fixed([STRING, STRING], INT, ([item, items]) =>
    unlessNull([item, items], `coalesce(list_position(string_split(${items}, ','), ${item}), 0)`),
  ),
  contains: textOnly([STRING, STRING], BOOLEAN, ([text, part]) => `contains(${text}, ${part})`),
  startswith: textOnly([STRING, STRING], BOOLEAN, ([text, part]) => `starts_with(${text}, ${part})`),
  endswith: textOnly([STRING, STRING], BOOLEAN, ([text, part]) => `ends_with(${text}, ${part})`),
  replace: fixed([STRING, STRING, STRING], STRING, ([text, old, fresh]) => `replace(${text}, ${old}, ${fresh})`, {
    defaults: [constant(STRING, "")],
  }),
  translate: fixed([STRING, STRING, STRING], STRING, ([text, from, to]) => `translate(${text}, ${from}, ${to})`),
  levenshtein: fixed([STRING, STRING], INT, levenshtein),
  ascii: fixed([STRING], INT, ([text]) => `ascii(${text})`),
  ...named(
    "chr char",
    fixed([LONG], STRING, ([code]) => when(`${code} < 0`, "''", `chr(${as(`${code} % 256`, INT)})`)),
  ),
  base64: fixed([BINARY], STRING, base64),
  unbase64: fixed([STRING], BINARY, unbase64),
  encode: recode(STRING, BINARY),
  decode: recode(BINARY, STRING),
};
