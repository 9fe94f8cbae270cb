import { availableParallelism } from "node:os";
import { defaultMemoryLimit } from "../bindings/contexts/local.js";
import { aBoolean, aName, anInteger, type Checks, checkOptions, oneOf, satisfying } from "../bindings/support/check.js";
import { parseByteSize } from "../bindings/support/byte-size.js";
import { unknownName } from "../bindings/support/suggest.js";
import { aContext, type RxComputeContext, type RxComputeContextOrName, toContext } from "./contexts.js";
import { aFileSystem, type RxFileSystemOrName } from "./file-system.js";

/** Defaults for every rx function. A call takes those in force when it is made. */
export interface RxOptions {
  /** Threads for a local call. Default: all cores, which -1 also means. */
  numCoresToUse: number;
  /**
   * The most memory for what cannot stream, such as a result without `outFile` or a model's matrices: bytes, or text
   * such as `"4GB"`. Default: half of the machine's memory.
   */
  memoryLimit: number | string;
  /** Default: `"local"`. */
  computeContext: RxComputeContextOrName;
  /** Where paths are, unless a source says otherwise. Default: `"native"`. */
  fileSystem: RxFileSystemOrName;
  /** The folder in which relative paths to read start. Default: `"."`. */
  dataPath: string;
  /** The folder in which relative paths to write start. Default: `"."`. */
  outDataPath: string;
  /** The type inferred for decimals in text. Default: `"float64"`; RevoScaleR's was `"float32"`. */
  defaultDecimalColType: "float64" | "float32";
  /** From 0 to 9; -1 means 1, the default. */
  xdfCompressionLevel: number;
  /** 0 turns the progress bar off. Default: 2. */
  reportProgress: number;
  /** Whether a model drops main effects before their interactions. Default: `true`. */
  dropMain: boolean;
  /** `"Revo"` (the default) labels a coefficient `DayOfWeek=Mon`, and `"R"` labels it `DayOfWeekMon`. */
  coefLabelStyle: "Revo" | "R";
}

export const optionChecks: Checks<RxOptions> = {
  numCoresToUse: satisfying(
    "a whole number from 1 to 1024, or -1",
    (n) => n === -1 || (Number.isInteger(n) && Number(n) >= 1 && Number(n) <= 1024),
  ),
  memoryLimit: (value, where) => void parseByteSize(value, where),
  computeContext: aContext,
  fileSystem: aFileSystem,
  dataPath: aName,
  outDataPath: aName,
  defaultDecimalColType: oneOf("float64", "float32"),
  xdfCompressionLevel: anInteger(-1, 9),
  reportProgress: anInteger(0, 3),
  dropMain: aBoolean,
  coefLabelStyle: oneOf("Revo", "R"),
};

export const BLOCKS_PER_READ: string = "Blocks are read in parallel, as many as there are threads. Leave it out.";

let current: Readonly<RxOptions> | undefined;

export function currentOptions(): Readonly<RxOptions> {
  return (current ??= {
    numCoresToUse: availableParallelism(),
    memoryLimit: defaultMemoryLimit(),
    computeContext: "local",
    fileSystem: "native",
    dataPath: ".",
    outDataPath: ".",
    defaultDecimalColType: "float64",
    xdfCompressionLevel: 1,
    reportProgress: 2,
    dropMain: true,
    coefLabelStyle: "Revo",
  });
}

/** The members that are not `undefined`. */
export function definedOf<Options extends object>(options: Options): Partial<Options> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Partial<Options>;
}

/**
 * Sets defaults, and gives all options as they were before. Without an argument it only gives them.
 *
 * @example
 * ```ts
 * const before = rxOptions({ numCoresToUse: 2, memoryLimit: "1GB" });
 * rxOptions(before);
 * ```
 */
export function rxOptions(changes: Partial<RxOptions> = {}): RxOptions {
  checkOptions("rxOptions", changes, optionChecks, {
    blocksPerRead: BLOCKS_PER_READ,
    defaultMissingColType: "A column with no values takes defaultDecimalColType.",
  });
  const before = currentOptions();
  current = { ...before, ...definedOf(changes) };
  return { ...before };
}

/**
 * One option's present value.
 *
 * @example
 * ```ts
 * rxGetOption("numCoresToUse");
 * ```
 */
export function rxGetOption<Name extends keyof RxOptions>(name: Name): RxOptions[Name] {
  if (Object.hasOwn(optionChecks, name)) return currentOptions()[name];
  throw unknownName("UNKNOWN_OPTION", {
    where: "rxGetOption",
    noun: "option",
    name: String(name),
    known: Object.keys(optionChecks),
  });
}

/**
 * Sets the context of later calls, and gives the one before.
 *
 * @example
 * ```ts
 * rxSetComputeContext("local");
 * ```
 */
export function rxSetComputeContext(computeContext: RxComputeContextOrName): RxComputeContext {
  aContext(computeContext, "rxSetComputeContext");
  return toContext(rxOptions({ computeContext }).computeContext);
}

/**
 * The context in force.
 *
 * @example
 * ```ts
 * rxGetComputeContext().description; // "local"
 * ```
 */
export function rxGetComputeContext(): RxComputeContext {
  return toContext(currentOptions().computeContext);
}
