import { aggregateFunctions } from "./aggregates.js";
import { arithmeticFunctions } from "./arithmetic.js";
import type { FunctionDefinition, FunctionRegistry } from "./definition.js";
import { intervalFunctions } from "./interval.js";
import { predicateFunctions } from "./predicates.js";

const DEFINITIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  [aggregateFunctions, arithmeticFunctions, intervalFunctions, predicateFunctions].flatMap((group) =>
    Object.entries(group),
  ),
);

/** Spark's functions and operators. */
export const sparkFunctions: FunctionRegistry = {
  find: (name) => DEFINITIONS.get(name),
  names: () => [...DEFINITIONS.keys()],
};
