import { types } from "node:util";
import type { Call } from "../../bindings/contexts/context.js";
import type { FactorType } from "../../bindings/frame/data-type.js";
import { convertColumns } from "../../bindings/plan/convert.js";
import { type Plan, selectColumns } from "../../bindings/plan/plan.js";
import { recodeColumns } from "../../bindings/plan/recode.js";
import { checkColumns, withPlan } from "../../bindings/sources/table.js";
import {
  aBoolean,
  aName,
  arrayOf,
  aString,
  type Check,
  type Checks,
  checkOptions,
  recordOf,
  satisfying,
} from "../../bindings/support/check.js";
import { BlockfitError } from "../../bindings/support/error.js";
import { withAllLevels } from "../../bindings/transforms/all-levels.js";
import { columnChoiceChecks, distinct, type RxColumnChoice, shapeColumns } from "../columns.js";
import { openShaped, type RxData } from "../data.js";
import { definedOf } from "../options.js";
import { rxCall, rxRefusals } from "../rx-call.js";
import { recodingFor } from "./levels.js";
import { Output, outputChecks, type RxOutFile, type RxOutputOptions, type RxWritten } from "./output.js";

/** How to make or recode one factor. */
export interface RxFactorInfo {
  /** The column to make it from, which stays as it is. Default: the column of the factor's own name. */
  readonly varName?: string;
  /** The values that become levels. Default: a factor's levels, or all values in order of first appearance. */
  readonly levels?: readonly (string | number)[];
  /**
   * An array puts these levels first, and may add some. An object or a `Map` renames and merges: `{ Q1: ["Jan", "Feb",
   * "Mar"] }`. Levels that it does not mention follow, unchanged.
   */
  readonly newLevels?:
    | readonly (string | number)[]
    | Readonly<Record<string, string | number | readonly (string | number)[]>>
    | ReadonlyMap<string, string | number | readonly (string | number)[]>;
  /** The level of values outside `levels`, which are otherwise missing, and of levels that `newLevels` lacks. */
  readonly otherLevel?: string;
  /** Sorts the resulting levels: by value if all are numbers, and otherwise alphabetically. */
  readonly sortLevels?: boolean;
  readonly description?: string;
}

export interface RxFactorsOptions<Out extends RxOutFile | undefined = RxOutFile | undefined>
  extends RxOutputOptions<Out>, RxColumnChoice {
  /** Names of columns to make factors of, or by name how to. Without it, `sortLevels` applies to every factor. */
  factorInfo?: readonly string[] | Readonly<Record<string, RxFactorInfo>>;
  /** The default for each factor. Default: `false`. */
  sortLevels?: boolean;
  /** The default for each factor. */
  otherLevel?: string;
}

const WHERE = "rxFactors";
const aLabel = satisfying("a string or a number", (label) => typeof label === "string" || Number.isFinite(label));
const someLabels: Check = (value, where) => (Array.isArray(value) ? arrayOf(aLabel) : aLabel)(value, where);

const INFO_CHECKS: Checks<RxFactorInfo> = {
  varName: aString,
  levels: distinct(aLabel),
  newLevels(value, where) {
    if (Array.isArray(value)) distinct(aLabel)(value, where);
    else recordOf(someLabels)(types.isMap(value) ? Object.fromEntries(value as Map<string, unknown>) : value, where);
  },
  otherLevel: aString,
  sortLevels: aBoolean,
  description: aString,
};

const aFactorInfo: Check = (value, where) =>
  checkOptions(where, value as RxFactorInfo, INFO_CHECKS, { indexMap: "Name the old levels in newLevels." });

const CHECKS: Checks<RxFactorsOptions> = {
  ...outputChecks,
  ...columnChoiceChecks,
  factorInfo: (value, where) => (Array.isArray(value) ? arrayOf(aName) : recordOf(aFactorInfo))(value, where),
  sortLevels: aBoolean,
  otherLevel: aString,
};

/** `input` holds the columns that `names` are made from. */
async function makeFactors(
  input: Plan,
  names: readonly string[],
  infos: ReadonlyMap<string, RxFactorInfo>,
  call: Call,
): Promise<Plan> {
  const places = new Map(input.fields.map(({ name }, at) => [name, at]));
  const sources = names.map((name) => places.get(infos.get(name)?.varName ?? name)!);
  const fields = names.map((name, at) => {
    const field = input.fields[sources[at]!]!;
    return { ...field, name, description: infos.get(name)?.description ?? field.description };
  });
  const declared = fields.map(({ name, type }) =>
    infos.has(name) && type.kind !== "factor" ? { type: { kind: "factor", levels: [] } as const } : undefined,
  );
  const plan = convertColumns(selectColumns(input, sources, fields), declared);
  const open = [...names.keys()].filter((at) => infos.has(names[at]!) && !infos.get(names[at]!)!.levels);
  const read = await withAllLevels(selectColumns(plan, open), call);
  const recodings = names.map((name, at) => {
    const info = infos.get(name);
    if (!info) return undefined;
    const old = info.levels?.map(String) ?? (read[open.indexOf(at)]!.type as FactorType).levels;
    return recodingFor(`${WHERE}: factorInfo.${name}`, old, info);
  });
  return recodeColumns(plan, recodings);
}

/**
 * Makes factors of columns, and reorders, renames or merges their levels.
 *
 * @example
 * ```ts
 * await rxFactors("survey.xdf", {
 *   outFile: "recoded.xdf",
 *   factorInfo: { state: { sortLevels: true }, Gender: { varName: "sex", newLevels: { Female: "F", Male: "M" } } },
 * });
 * ```
 */
export async function rxFactors<Out extends RxOutFile | undefined = undefined>(
  inData: RxData,
  options: RxFactorsOptions<Out>,
): Promise<RxWritten<Out>> {
  checkOptions<RxFactorsOptions>(WHERE, options, CHECKS, rxRefusals);
  const { factorInfo = [], sortLevels, otherLevel, varsToKeep, varsToDrop } = options;
  const given: [string, RxFactorInfo][] = Array.isArray(factorInfo)
    ? factorInfo.map((name: string) => [name, {}])
    : Object.entries(factorInfo as Record<string, RxFactorInfo>);
  if (given.length === 0 && !sortLevels) {
    throw new BlockfitError("INVALID_ARGUMENT", `${WHERE}: give factorInfo, or sortLevels: true.`);
  }
  const infos = new Map(given.map(([name, info]) => [name, { sortLevels, otherLevel, ...definedOf(info) }]));
  const output = new Output(WHERE, options);
  const recoded = await rxCall(WHERE, options, async (call) => {
    const { table, layout } = await openShaped(WHERE, inData, {}, call);
    const sources = given.map(([name, { varName = name }]) => varName);
    checkColumns(`${WHERE}: factorInfo`, sources, await table.names(call));
    const chosen = await (await shapeColumns(WHERE, table, {}, [{ varsToKeep, varsToDrop }], call)).names(call);
    const names = [...new Set([...chosen, ...infos.keys()])];
    return withPlan(table, [...new Set([...chosen, ...sources])], call, async (plan) => {
      const factors = plan.fields.filter(({ type }) => type.kind === "factor");
      const wanted = given.length > 0 ? infos : new Map(factors.map(({ name }) => [name, { sortLevels }]));
      return output.write(await makeFactors(plan, names, wanted, call), layout, call);
    });
  });
  return recoded as RxWritten<Out>;
}
