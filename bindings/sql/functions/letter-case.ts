// Unicode's full case mappings. DuckDB maps each character to one other, so "ß" would never become "SS".
import type { FunctionContext } from "./definition.js";
import { bind, each, joinText, share, when } from "./sql-text.js";

/** The blocks that hold letters whose capital is several characters. */
const EXPANDING_BLOCKS: readonly (readonly [number, number])[] = [
  [0xdf, 0x587],
  [0x1e96, 0x1ffc],
  [0xfb00, 0xfb17],
];

function expandingLetters(): string[] {
  const letters = EXPANDING_BLOCKS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, at) => String.fromCodePoint(first + at)),
  );
  return letters.filter((letter) => letter.toUpperCase().length > 1);
}

export function isAscii(text: string): string {
  return `strlen(${text}) = length(${text})`;
}

export function upperCase(context: FunctionContext, sql: string): string {
  const letters = expandingLetters();
  const capitals = `string_split('${letters.join(" ").toUpperCase()}', ' ')`;
  return share(context, [sql], (text) => {
    const mapped = each(
      context,
      `string_split(${text}, '')`,
      (c) => `coalesce(${capitals}[instr('${letters.join("")}', nullif(${c}, ''))], upper(${c}))`,
    );
    return when(isAscii(text), `upper(${text})`, joinText(mapped));
  });
}

export function lowerCase(context: FunctionContext, sql: string): string {
  const [cased, ignorable] = ["\\p{Lu}\\p{Ll}\\p{Lt}", "\\p{Mn}\\p{Me}\\p{Cf}\\p{Lm}\\p{Sk}''.:·’"];
  const finalSigma = `([${cased}][${ignorable}]*)Σ([${ignorable}]*(?:[^${cased}${ignorable}]|$))`;
  return share(context, [sql], (text) => {
    const prepared = `replace(regexp_replace(${text}, '${finalSigma}', '\\1ς\\2', 'g'), 'İ', 'i\u0307')`;
    return `lower(${when(isAscii(text), text, prepared)})`;
  });
}

/** Letters whose title case is one character, but not their capital: Georgian has none, and a digraph has its own. */
function titleLetter(context: FunctionContext, letter: string): string {
  const capital = bind(context, upperCase(context, letter), (upper) =>
    when(`${letter} = 'ŉ'`, upper, `${upper}[1] || lower(${upper}[2:])`),
  );
  return when(
    isAscii(letter),
    `upper(${letter})`,
    `regexp_matches(${letter}, '[Ǆ-ǌǱ-ǳა-ჿ]')`,
    `translate(lower(${letter}), 'ǆǉǌǳ', 'ǅǈǋǲ')`,
    `regexp_matches(${letter}, '[ᾀ-ᾯᾳῃῳᾼῌῼ]')`,
    `upper(${letter})`,
    capital,
  );
}

/** Words are parted by spaces alone. */
export function titleCase(context: FunctionContext, sql: string): string {
  const words = each(context, `string_split(${sql}, ' ')`, (word) => {
    // The small form of İ is two characters.
    const rest = `substring(${lowerCase(context, word)}, ${when(`${word}[1] = 'İ'`, "3", "2")})`;
    return `${titleLetter(context, `${word}[1]`)} || ${rest}`;
  });
  return joinText(words, "' '");
}
