import type { RxColumnInfo } from "blockfit/rx";

function range(from: number, to: number): string[] {
  return Array.from({ length: to - from + 1 }, (_, index) => String(from + index));
}

const delayGroups = range(0, 11).map((group) => `${15 * Number(group)} to ${15 * Number(group) + 14}`);
const distanceGroups = range(1, 9).map((group) => `${250 * Number(group)}-${250 * Number(group) + 249}`);

/** Shorter names and real types for 17 columns of the on-time files. */
export const airlineColInfo: Record<string, RxColumnInfo> = {
  MONTH: { newName: "Month", type: "integer" },
  DAY_OF_WEEK: {
    newName: "DayOfWeek",
    type: "factor",
    levels: range(1, 7),
    newLevels: ["Mon", "Tues", "Wed", "Thur", "Fri", "Sat", "Sun"],
  },
  UNIQUE_CARRIER: { newName: "UniqueCarrier", type: "factor" },
  ORIGIN: { newName: "Origin", type: "factor" },
  DEST: { newName: "Dest", type: "factor" },
  CRS_DEP_TIME: { newName: "CRSDepTime", type: "integer" },
  DEP_TIME: { newName: "DepTime", type: "integer" },
  DEP_DELAY: { newName: "DepDelay", type: "integer" },
  DEP_DELAY_NEW: { newName: "DepDelayMinutes", type: "integer" },
  DEP_DEL15: { newName: "DepDel15", type: "logical" },
  DEP_DELAY_GROUP: {
    newName: "DepDelayGroups",
    type: "factor",
    levels: range(-2, 12),
    newLevels: ["< -15", "-15 to -1", ...delayGroups, ">= 180"],
  },
  ARR_DELAY: { newName: "ArrDelay", type: "integer" },
  ARR_DELAY_NEW: { newName: "ArrDelayMinutes", type: "integer" },
  ARR_DEL15: { newName: "ArrDel15", type: "logical" },
  AIR_TIME: { newName: "AirTime", type: "integer" },
  DISTANCE: { newName: "Distance", type: "integer" },
  DISTANCE_GROUP: {
    newName: "DistanceGroup",
    type: "factor",
    levels: range(1, 11),
    newLevels: ["< 250", ...distanceGroups, ">= 2500"],
  },
};
