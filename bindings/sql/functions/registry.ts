import type { FunctionDefinition, FunctionRegistry } from "./definition.js";

const DEFINITIONS = new Map<string, FunctionDefinition>();

/** Spark's functions and operators. */
export const sparkFunctions: FunctionRegistry = {
  find: (name) => DEFINITIONS.get(name),
  names: () => [...DEFINITIONS.keys()],
};
