// R's functions of strings.
import { quoteString } from "../../duckdb/types.js";
import { as, when } from "../functions/sql-text.js";
import { narrowed, numberOf, textOf, wrongType } from "./coercion.js";
import { type Arguments, define, defineEach, type RContext, type RFunction, type RFunctions } from "./definition.js";
import { type Atom, integer, isNumber, isText, logical, text } from "./values.js";

/** Missing is the text "NA". */
function spelt(context: RContext, x: Atom): string {
  return `coalesce(${textOf(context, x)}, 'NA')`;
}

function paste(signature: string, separator: string): RFunction {
  return define(signature, (args, context) => {
    const parts = args.atoms.map((x) => spelt(context, x));
    if (parts.length === 0) throw context.fail("INVALID_ARGUMENT", "something to paste", "nothing");
    return text(`concat_ws(${quoteString(args.text("sep") ?? separator)}, ${parts.join(", ")})`);
  });
}

function substring(signature: string, first: string, last: string): RFunction {
  return define(signature, (args, context) => {
    const [from, to] = [first, last].map((name) =>
      args.has(name)
        ? context.bind(as(narrowed(context, `trunc(${numberOf(context, args.atom(name))})`), "BIGINT"))
        : "1000000",
    );
    const start = when(`${from} < 1`, "1", from!);
    const count = when(`${to} < ${start}`, "0", `${to} - ${start} + 1`);
    return text(
      `substring(${textOf(context, args.atom(context.name === "substr" ? "x" : "text"))}, ${start}, ${count})`,
    );
  });
}

/** R's classes go by the locale, and RE2's are ASCII. */
const UNICODE_CLASSES: Readonly<Record<string, string>> = {
  "[:alpha:]": String.raw`\pL`,
  "[:upper:]": String.raw`\p{Lu}`,
  "[:lower:]": String.raw`\p{Ll}`,
  "[:alnum:]": String.raw`\pL\d`,
};

/** The pattern for RE2, which has no backtracking. */
function patternOf(args: Arguments, context: RContext): string {
  const pattern = args.text("pattern")!;
  if (args.flag("fixed")) return quoteString(pattern.replace(/[^\w\x80-\uffff]/g, "\\$&"));
  const perl = args.flag("perl");
  const translated = pattern.replace(/\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\\.|\(\?<?[=!]/gs, (piece) => {
    if (/^(?:\\[1-9]|\(\?)/.test(piece)) {
      throw context.fail("UNSUPPORTED", "a pattern without look-around or back-references", JSON.stringify(pattern));
    }
    if (perl) return piece;
    if (piece.startsWith("[")) return piece.replace(/\[:\w+:\]/g, (name) => UNICODE_CLASSES[name] ?? name);
    return { "\\w": String.raw`[\pL\d_]`, "\\W": String.raw`[^\pL\d_]`, "\\<": "\\b", "\\>": "\\b" }[piece] ?? piece;
  });
  return quoteString(`${args.flag("ignore.case") ? "(?i)" : ""}${perl ? "" : "(?s)"}${translated}`);
}

const PATTERN_FLAGS = "#ignore.case? #perl? #fixed?";

function substitute(options: string): RFunction {
  return define(`#pattern #replacement x ${PATTERN_FLAGS}`, (args, context) => {
    const given = args.text("replacement")!;
    if (args.flag("perl") && /\\[ULE]/.test(given)) {
      throw context.fail("UNSUPPORTED", "a replacement without \\U, \\L or \\E", given, "Use toupper() or tolower().");
    }
    const replacement = args.flag("fixed")
      ? given.replaceAll("\\", "\\\\")
      : given.replace(/\\(.?)/gs, (escape, next: string) => (/[\d\\]/.test(next) ? escape : next));
    const parts = [textOf(context, args.x), patternOf(args, context), quoteString(replacement)];
    return text(`regexp_replace(${parts.join(", ")}${options})`);
  });
}

const DIRECTIVE = /^%(?:(\d+)\$)?([-+0 #]*)(\d{0,3})(\.\d{1,2})?([difeEgGsxXo])$/;

function printed(context: RContext, x: Atom, [flags, width, precision, code]: readonly string[]): string {
  const pad = (sql: string): string => {
    const value = context.bind(sql);
    const spaces = `repeat(' ', ${Number(width)} - length(${value}))`;
    return !width ? value : flags!.includes("-") ? `${value} || ${spaces}` : `${spaces} || ${value}`;
  };
  if (code === "s") return pad(precision ? `left(${spelt(context, x)}, ${precision.slice(1)})` : spelt(context, x));
  if (!isNumber(x)) throw wrongType(context, `a number for %${code}`, x);
  const number = numberOf(context, x);
  const whole = "dixXo".includes(code!);
  const complaint = quoteString(`sprintf: wanted a whole number for %${code}, found `);
  return when(
    `coalesce(NOT isfinite(${number}), true)`,
    pad(when(`${number} IS NULL`, "'NA'", `isnan(${number})`, "'NaN'", `${number} > 0`, "'Inf'", "'-Inf'")),
    ...(whole ? [`${number} <> floor(${number})`, `error(${complaint} || ${number} || '. Use %f or %s.')`] : []),
    `printf('%${flags}${width}${precision}${code}', ${whole ? `TRY_CAST(${number} AS BIGINT)` : number})`,
  );
}

const sprintf = define("#fmt ...", (args, context) => {
  let next = 0;
  const parts = (args.text("fmt")!.match(/%[^a-zA-Z%]*.?|[^%]+/gs) ?? []).map((piece) => {
    if (!piece.startsWith("%") || piece === "%%") return quoteString(piece.replace("%%", "%"));
    const directive = DIRECTIVE.exec(piece);
    if (!directive) throw context.fail("UNSUPPORTED", "a format such as %d, %5.2f or %s", piece);
    const x = args.atoms[directive[1] ? Number(directive[1]) - 1 : next++];
    if (!x) throw context.fail("INVALID_ARGUMENT", `an argument for ${piece}`, "none");
    return context.bind(
      `(${printed(
        context,
        x,
        Array.from(directive.slice(2), (part?: string) => part ?? ""),
      )})`,
    );
  });
  return text(`(${["''", ...parts].join(" || ")})`);
});

function affix(name: string, parameter: string): RFunction {
  return define(`x ${parameter}`, (args, context) => {
    const odd = [args.x, args.atom(parameter)].find((value) => !isText(value));
    if (odd) throw wrongType(context, "a string", odd);
    return logical(`${name}(${args.x.sql}, ${args.atom(parameter).sql})`);
  });
}

export const STRINGS: RFunctions = {
  paste: paste("... #sep?", " "),
  paste0: paste("...", ""),
  sprintf,
  nchar: define("x", ({ x }, context) => integer(as(`length(${textOf(context, x)})`, "INTEGER"))),
  nzchar: define("x", ({ x }, context) => logical(`(${textOf(context, x)} IS DISTINCT FROM '')`)),
  substr: substring("x start stop", "start", "stop"),
  substring: substring("text first last?", "first", "last"),
  // DuckDB gives the capital sharp s, and R leaves the letter alone.
  toupper: define("x", ({ x }, context) => text(`replace(upper(${textOf(context, x)}), 'ẞ', 'ß')`)),
  tolower: define("x", ({ x }, context) => text(`lower(${textOf(context, x)})`)),
  trimws: define("x #which?", (args, context) => {
    const name = { both: "trim", left: "ltrim", right: "rtrim" }[args.choice("which", ["both", "left", "right"])];
    return text(`${name}(${textOf(context, args.x)}, E' \\t\\r\\n')`);
  }),
  startsWith: affix("starts_with", "prefix"),
  endsWith: affix("ends_with", "suffix"),
  grepl: define(`#pattern x ${PATTERN_FLAGS}`, (args, context) =>
    logical(`coalesce(regexp_matches(${textOf(context, args.x)}, ${patternOf(args, context)}), false)`),
  ),
  ...defineEach({ sub: "", gsub: ", 'g'" }, substitute),
  chartr: define("#old #new x", (args, context) => {
    const [from, to] = ["old", "new"].map((name) =>
      args.text(name)!.replace(/(.)-(.)/gsu, (_, low: string, high: string) => {
        const [first, last] = [low.codePointAt(0)!, high.codePointAt(0)!];
        return Array.from({ length: last - first + 1 }, (_, at) => String.fromCodePoint(first + at)).join("");
      }),
    ) as [string, string];
    if ([...to].length < [...from].length) throw context.fail("INVALID_ARGUMENT", "new at least as long as old", to);
    return text(`translate(${textOf(context, args.x)}, ${quoteString(from)}, ${quoteString(to)})`);
  }),
};
