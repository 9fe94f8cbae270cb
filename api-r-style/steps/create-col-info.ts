import { aBoolean, type Checks, checkOptions } from "../../bindings/support/check.js";
import { columnChoiceChecks, type RxColumnChoice, type RxColumnInfo } from "../columns.js";
import type { RxData } from "../data.js";
import { readVarInfo } from "../get-info.js";
import { definedOf } from "../options.js";
import { rxCallChecks, type RxCallOptions } from "../rx-call.js";
import type { RxVarInfo } from "../var-info.js";
import { sortedLevels } from "./levels.js";

export interface RxCreateColInfoOptions extends RxCallOptions, RxColumnChoice {
  /** Adds each column's `low` and `high`. Default: `false`. */
  includeLowHigh?: boolean;
  /** Default: `false`. */
  factorsOnly?: boolean;
  /** By value if all are numbers, and otherwise alphabetically. Default: `false`. */
  sortLevels?: boolean;
  /** Reads the data for what its header does not say. Default: `true`. */
  computeInfo?: boolean;
}

const CHECKS: Checks<RxCreateColInfoOptions> = {
  ...rxCallChecks,
  ...columnChoiceChecks,
  ...{ includeLowHigh: aBoolean, factorsOnly: aBoolean, sortLevels: aBoolean, computeInfo: aBoolean },
};

const DECLARABLE = /^(logical|integer|integer64|numeric|character|factor|ordered|Date|POSIXct)$/;

function toColumnInfo(info: RxVarInfo, { includeLowHigh, sortLevels }: RxCreateColInfoOptions): RxColumnInfo {
  const { varType, storage, description, levels = [] } = info;
  const hasBounds = includeLowHigh && varType !== "POSIXct";
  const [low, high] = [info.low, info.high].map((bound) => (hasBounds && Number.isFinite(bound) ? bound : undefined));
  return definedOf({
    type: storage === "float32" || storage === "int16" ? storage : DECLARABLE.test(varType) ? varType : undefined,
    levels: levels.length === 0 ? undefined : sortLevels ? sortedLevels(levels) : levels,
    description,
    low,
    high,
  });
}

/**
 * A `colInfo` that gives other data the types and levels of this, as when importing a series of files.
 *
 * @example
 * ```ts
 * const colInfo = await rxCreateColInfo("january.xdf");
 * await rxImport("february.csv", { outFile: "february.xdf", colInfo });
 * ```
 */
export async function rxCreateColInfo(
  data: RxData,
  options: RxCreateColInfoOptions = {},
): Promise<Record<string, RxColumnInfo>> {
  checkOptions("rxCreateColInfo", options, CHECKS, { useFactorIndex: "Factors are read by their labels." });
  const settings = { ...options };
  const columns = Object.entries(await readVarInfo("rxCreateColInfo", data, settings));
  const wanted = columns.filter(([, { levels }]) => levels ?? !settings.factorsOnly);
  return Object.fromEntries(wanted.map(([name, info]) => [name, toColumnInfo(info, settings)]));
}
