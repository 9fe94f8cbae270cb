import { type Check, satisfying } from "../../bindings/support/check.js";

export function numberThat(wanted: string, test: (value: number) => boolean): Check {
  return satisfying(wanted, (value) => Number.isFinite(value) && test(value as number));
}

export const notNegative: Check = numberThat("a number of at least 0", (value) => value >= 0);
export const positive: Check = numberThat("a number above 0", (value) => value > 0);
export const aShare: Check = numberThat("a number above 0, up to 1", (value) => value > 0 && value <= 1);
