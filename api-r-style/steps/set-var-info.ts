import type { Call } from "../../bindings/contexts/context.js";
import type { Field } from "../../bindings/frame/data-type.js";
import type { Frame } from "../../bindings/frame/frame.js";
import { type Plan, withFields } from "../../bindings/plan/plan.js";
import { recodeColumns, type Recoding } from "../../bindings/plan/recode.js";
import { checkColumns, withPlan } from "../../bindings/sources/table.js";
import { openXdf } from "../../bindings/sources/xdf-table.js";
import { urlOf } from "../../bindings/storage/storage.js";
import {
  aName,
  anInteger,
  aNumber,
  aString,
  type Checks,
  checkOptions,
  firstRepeat,
  invalidArgument,
  recordOf,
} from "../../bindings/support/check.js";
import { BlockfitError, mismatch } from "../../bindings/support/error.js";
import { withAllLevels } from "../../bindings/transforms/all-levels.js";
import { distinct } from "../columns.js";
import { openData, type RxData } from "../data.js";
import { FileSource } from "../file-source.js";
import { definedOf } from "../options.js";
import { rxCall, rxCallChecks, type RxCallOptions } from "../rx-call.js";
import { toVarInfo } from "../var-info.js";
import { type RxXdfData, XdfSource } from "../xdf-data.js";
import { Output } from "./output.js";
import { rewriteXdf } from "./rewrite.js";

/** What to change about one column. */
export interface RxNewVarInfo {
  /** The column's number, from 1, which then counts for more than the name that it is given under. */
  readonly position?: number;
  readonly newName?: string;
  readonly description?: string;
  /** The bounds that `F()` uses. Dates count days since 1970, and times count seconds. */
  readonly low?: number;
  readonly high?: number;
  /** A new label for each of a factor's levels. To reorder or merge them, use `rxFactors`. */
  readonly levels?: readonly string[];
  /** These cannot change. They are allowed so that what `rxGetVarInfo` gave can be edited and set again. */
  readonly varType?: string;
  readonly storage?: string;
}

type Changes = Readonly<Record<string, RxNewVarInfo>>;

const WHERE = "rxSetVarInfo";
const NOT_STORED = "Put it in the description.";

const CHECKS: Checks<RxNewVarInfo> = {
  ...{ position: anInteger(1), newName: aName, description: aString, low: aNumber, high: aNumber },
  ...{ levels: distinct(aString), varType: aString, storage: aString },
};

function changedField(where: string, field: Field, info: RxNewVarInfo): Field {
  const { newName: name, description } = info;
  const now = toVarInfo(field);
  for (const fixed of ["varType", "storage"] as const) {
    if ((info[fixed] ?? now[fixed]) === now[fixed]) continue;
    throw invalidArgument(
      `${where}.${fixed}`,
      JSON.stringify(now[fixed]),
      info[fixed],
      "Change types with rxDataStep.",
    );
  }
  const [low, high] = [info.low, info.high].map(
    (bound) => bound && bound * (field.type.kind === "timestamp" ? 1e6 : 1),
  );
  if ((low ?? high) !== undefined && (now.levels || now.varType === "character")) {
    throw mismatch("TYPE_MISMATCH", { where, wanted: "numbers, since there is a low or a high", found: now.varType });
  }
  const changed = { ...field, ...definedOf({ name, description, low, high }) };
  if (changed.low! > changed.high!)
    throw invalidArgument(`${where}.high`, `at least low (${changed.low})`, changed.high);
  return changed;
}

function relabelling(where: string, { type }: Field, levels: readonly string[]): Recoding {
  if (type.kind !== "factor") {
    throw mismatch("TYPE_MISMATCH", {
      where,
      wanted: "a factor, since there are levels",
      found: type.kind,
      remedy: "Use rxFactors.",
    });
  }
  if (levels.length !== type.levels.length) {
    throw invalidArgument(`${where}.levels`, `a label for each of its ${type.levels.length} levels`, levels);
  }
  return { levels, labels: new Map(type.levels.map((label, at) => [label, levels[at]!])) };
}

async function withChanges(plan: Plan, varInfo: Changes, call: Call): Promise<Plan> {
  const fields = await withAllLevels(plan, call);
  const names = fields.map(({ name }) => name);
  const recodings: (Recoding | undefined)[] = [];
  for (const [name, info] of Object.entries(varInfo)) {
    const where = `${WHERE}: varInfo.${name}`;
    if (info.position === undefined) checkColumns(`${WHERE}: varInfo`, [name], names);
    else anInteger(1, names.length)(info.position, `${where}.position`);
    const at = info.position === undefined ? names.indexOf(name) : info.position - 1;
    fields[at] = changedField(where, fields[at]!, info);
    if (info.levels) recodings[at] = relabelling(where, fields[at], info.levels);
  }
  const repeated = firstRepeat(fields.map(({ name }) => name));
  if (repeated === undefined) return recodeColumns(withFields(plan, fields), recodings);
  throw new BlockfitError("INVALID_ARGUMENT", `${WHERE}: two columns would be named ${JSON.stringify(repeated)}.`);
}

/**
 * Renames columns, describes them, sets their bounds and relabels their levels. An XDF is rewritten in place; data in
 * memory gives a new `Frame`.
 *
 * @example
 * ```ts
 * await rxSetVarInfo({ cost: { newName: "Cost", description: "Mean cost of a claim" } }, "claims.xdf");
 * ```
 */
export async function rxSetVarInfo<Data extends RxData>(
  varInfo: Readonly<Record<string, RxNewVarInfo>>,
  data: Data,
  options: RxCallOptions = {},
): Promise<Data extends string | RxXdfData ? RxXdfData : Frame> {
  const refusals = { valueInfoCodes: NOT_STORED, valueInfoLabels: NOT_STORED, tzone: "Times are in UTC." };
  recordOf((info, where) => checkOptions(where, info as RxNewVarInfo, CHECKS, refusals))(varInfo, `${WHERE}: varInfo`);
  checkOptions(WHERE, options, rxCallChecks);
  const changes = structuredClone(varInfo);
  const source = typeof data === "string" ? new XdfSource(data, {}) : data;
  const changed = await rxCall(WHERE, options, async (call): Promise<unknown> => {
    if (source instanceof XdfSource) {
      const location = source.locate("dataPath", call);
      const old = await openXdf(location, call);
      const plan = await withChanges(await old.plan(await old.names(call), call), changes, call);
      await rewriteXdf(location, old, plan, call);
      return new XdfSource(urlOf(location), definedOf({ fileSystem: source.options.fileSystem }));
    }
    if (source instanceof FileSource) {
      throw new BlockfitError(
        "UNSUPPORTED",
        `${WHERE}: only an XDF stores this. Give the source a colInfo, or import it.`,
      );
    }
    const table = await openData(WHERE, data, call);
    return withPlan(table, await table.names(call), call, async (plan) =>
      new Output(WHERE, {}).write(await withChanges(plan, changes, call), {}, call),
    );
  });
  return changed as never;
}
