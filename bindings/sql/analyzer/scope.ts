// Finds the column that a name means.
import type { BlockfitError } from "../../support/error.js";
import { unknownColumn } from "../../support/suggest.js";
import { sqlError } from "../errors.js";
import type { ColumnReference } from "../expression.js";
import type { Relation } from "../relation.js";
import { type Analyzed, type Attribute, sameName } from "./analysis.js";

export interface Match {
  /** Under the name as it was written. */
  readonly attribute: Attribute;
  /** The parts of the name that are left: fields within the column. */
  readonly fields: readonly string[];
}

type Named = Pick<Attribute, "name" | "qualifier">;

function fullName({ qualifier, name }: Named): string {
  return qualifier === undefined ? name : `${qualifier}.${name}`;
}

function only(candidates: readonly Attribute[], parts: readonly string[], used: number): Match | undefined {
  const [first] = candidates;
  if (!first) return undefined;
  if (candidates.some((candidate) => candidate.identity !== first.identity)) {
    const choices = candidates.map(fullName).join(", ");
    const remedy = "Qualify it, or rename all but one.";
    throw sqlError("AMBIGUOUS_REFERENCE", `The name ${parts.join(".")} could mean any of: ${choices}. ${remedy}`);
  }
  return { attribute: { ...first, name: parts[used - 1]! }, fields: parts.slice(used) };
}

export function hasQualifier({ qualifier }: Attribute, name: string): boolean {
  return qualifier !== undefined && sameName(qualifier, name);
}

/** A qualifier is tried first, so `a.b` is the column b of table a before it is the field b of column a. */
export function matchName(
  parts: readonly string[],
  visible: readonly Attribute[],
  hidden: readonly Attribute[] = [],
): Match | undefined {
  const [first, second] = parts as [string, string?];
  if (second !== undefined) {
    for (const attributes of [visible, hidden]) {
      const match = only(
        attributes.filter((a) => hasQualifier(a, first) && sameName(a.name, second)),
        parts,
        2,
      );
      if (match) return match;
    }
  }
  return only(
    visible.filter((attribute) => sameName(attribute.name, first)),
    parts,
    1,
  );
}

/** The relation that `relation` hands the named column on from, if it does. */
function passedOnFrom(relation: Relation, name: string): Relation | undefined {
  switch (relation.kind) {
    case "filter":
    case "sort":
    case "limit":
    case "distinct":
    case "sample":
    case "drop":
    case "append":
      return relation.input;
    case "alias":
      return relation.columns ? undefined : relation.input;
    case "withColumns":
      return relation.columns.some(({ names }) => sameName(names[0]!, name)) ? undefined : relation.input;
    case "select":
      return relation.columns.some(
        (c) => c.kind === "star" || (c.kind === "column" && c.parts.length === 1 && sameName(c.parts[0]!, name)),
      )
        ? relation.input
        : undefined;
    default:
      return undefined;
  }
}

export function unresolved(parts: readonly string[], known: readonly Named[]): BlockfitError {
  const names = known.map((attribute) => (parts.length > 1 ? fullName(attribute) : attribute.name));
  const error = unknownColumn("", parts.join("."), names);
  return sqlError("UNRESOLVED_COLUMN", error.message.replace(": there", "There"), "UNKNOWN_COLUMN");
}

/** The columns that an expression may refer to. */
export class Scope {
  readonly visible: readonly Attribute[];
  readonly hidden: readonly Attribute[];
  /** The columns that subqueries have taken from this scope, or through it. */
  readonly correlated: Attribute[] = [];
  /** Whether its rows depend on a row of an enclosing query. */
  readonly hasCorrelatedRows: boolean;

  /** With `reachesBeneath`, columns that a projection has left out are found too. */
  constructor(
    private readonly inputs: readonly Analyzed[],
    readonly outer: Scope | undefined,
    private readonly reachesBeneath: boolean = false,
  ) {
    this.hasCorrelatedRows = !!outer?.correlated.length;
    this.visible = inputs.flatMap((input) => input.output);
    this.hidden = inputs.flatMap((input) => input.hidden ?? []);
  }

  private *levels(): Generator<Pick<Analyzed, "output" | "hidden">> {
    yield { output: this.visible, hidden: this.hidden };
    if (this.reachesBeneath) for (let level = this.inputs[0]?.beneath; level; level = level.beneath) yield level;
  }

  /** Looks in this scope alone. */
  find({ parts, origin, position }: ColumnReference): Match | undefined {
    if (position !== undefined) return { attribute: this.visible[position]!, fields: [] };
    if (origin) return this.findFrom(origin, parts);
    for (const { output, hidden } of this.levels()) {
      const match = matchName(parts, output, hidden);
      if (match) return match;
    }
    return undefined;
  }

  /** Looks in the enclosing queries. */
  findOuter(reference: ColumnReference): Match | undefined {
    const match = this.outer?.find(reference) ?? this.outer?.findOuter(reference);
    if (match) this.outer!.correlated.push(match.attribute);
    return match;
  }

  /** This scope's attribute for one of a relation further down, if it has come this far. */
  current({ identity }: Attribute): Attribute | undefined {
    for (const { output, hidden = [] } of this.levels()) {
      const found = [...output, ...hidden].find((attribute) => attribute.identity === identity);
      if (found) return found;
    }
    return undefined;
  }

  /** The uses of `origin` within this scope's inputs, grouped by depth, the nearest first. */
  *uses(origin: Relation): Generator<Analyzed[]> {
    for (let level = this.inputs; level.length > 0; level = level.flatMap((node) => node.inputs)) {
      const found = level.filter((node) => node.relation === origin);
      if (found.length > 0) yield found;
    }
  }

  private findFrom(origin: Relation, parts: readonly string[]): Match | undefined {
    let used = false;
    for (const uses of this.uses(origin)) {
      used = true;
      const matches = uses.flatMap(({ output, hidden }) => {
        const match = matchName(parts, output, hidden);
        const current = match && this.current(match.attribute);
        return current ? [{ attribute: { ...current, name: match.attribute.name }, fields: match.fields }] : [];
      });
      if (matches.length > 1) {
        const remedy = 'Give each side a name with alias("a"), and write col("a.name").';
        const message = `The column ${parts.join(".")} is of a DataFrame that is on both sides of a join. ${remedy}`;
        throw sqlError("AMBIGUOUS_COLUMN_REFERENCE", message);
      }
      if (matches.length === 1) return matches[0];
    }
    const earlier = used ? undefined : passedOnFrom(origin, parts[0]!);
    return earlier && this.findFrom(earlier, parts);
  }

  notFound({ parts, origin }: ColumnReference): BlockfitError {
    if (!origin || !this.visible.some((attribute) => sameName(attribute.name, parts.at(-1)!))) {
      return unresolved(parts, this.visible);
    }
    const message = `The column ${parts.join(".")} is of another DataFrame, or has been replaced. Use functions.col for the one here.`;
    return sqlError("MISSING_ATTRIBUTES", message, "UNKNOWN_COLUMN");
  }
}
