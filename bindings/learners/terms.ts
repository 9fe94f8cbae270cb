// A model's terms, as a facade hands them to a learner.

interface Named {
  /** How the user wrote it. Two variables with one text are the same variable. */
  readonly text: string;
  readonly column: string;
  /** Set when the data lacks the column, and the facade computes it from this R expression. */
  readonly expression?: string;
}

/** The column as it is: a factor if it holds labels, and otherwise a number. */
export interface ColumnVariable extends Named {
  readonly kind: "column";
}

/** A factor with a level for each whole number from `low` to `high`. For a factor column these number its levels. */
export interface BinnedVariable extends Named {
  readonly kind: "binned";
  readonly low?: number;
  readonly high?: number;
  /** Whether rows outside the bounds count as missing, or share one more level. */
  readonly exclude: boolean;
}

/** A number: a factor's levels count from 1. */
export interface NumberedVariable extends Named {
  readonly kind: "numbered";
}

export type Variable = ColumnVariable | BinnedVariable | NumberedVariable;

/** The interaction of its variables. */
export type Term = readonly Variable[];

export interface ModelTerms {
  /** The user's call, for errors. */
  readonly where: string;
  readonly responses: readonly Variable[];
  readonly terms: readonly Term[];
  readonly intercept: boolean;
  /** Columns. A frequency weight counts its row that many times; a probability weight leaves the count alone. */
  readonly frequencyWeight?: string | undefined;
  readonly probabilityWeight?: string | undefined;
}

/** The distinct columns that a model reads. */
export function columnsOf(model: ModelTerms): string[] {
  const variables = [...model.responses, ...model.terms.flat()].map((variable) => variable.column);
  const weights = [model.frequencyWeight, model.probabilityWeight].filter((name) => name !== undefined);
  return [...new Set([...variables, ...weights])];
}
