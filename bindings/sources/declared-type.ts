import type { DataType } from "../frame/data-type.js";

/** A type that the user gave a column. */
export interface DeclaredType {
  readonly type: DataType;
  /** For a factor with fixed levels, the text that stands for each of `type.levels`. Other text is missing. */
  readonly codes?: readonly string[] | undefined;
}
