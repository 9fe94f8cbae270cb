import type { ColumnReference, Star } from "../../../bindings/sql/expression.js";
import { BlockfitError } from "../../../bindings/support/error.js";

/** Splits at dots, but for those within backticks. */
export function nameParts(text: string): string[] {
  if (!text.includes("`") && !text.includes(".")) return [text];
  const part = /(?:`((?:[^`]|``)*)`|([^.`]+))(\.(?!$)|$)/y;
  const parts: string[] = [];
  while (part.lastIndex < text.length) {
    const match = part.exec(text);
    if (!match) {
      const remedy = "Put a name that holds a dot in backticks, and double any backtick within it.";
      const message = `[INVALID_ATTRIBUTE_NAME_SYNTAX] ${JSON.stringify(text)} is not a valid name. ${remedy}`;
      throw new BlockfitError("SYNTAX_ERROR", message);
    }
    parts.push(match[2] ?? match[1]!.replaceAll("``", "`"));
  }
  return parts;
}

/** What `col(text)` means. */
export function parseColumnName(text: string): ColumnReference | Star {
  if (text === "*") return { kind: "star", qualifier: [] };
  if (text.endsWith(".*")) return { kind: "star", qualifier: nameParts(text.slice(0, -2)) };
  return { kind: "column", parts: nameParts(text) };
}
