// Random numbers, one for each row. Each is a hash of the row's number, so every pass over the data sees the same.
import { when } from "../functions/sql-text.js";
import { numberOf } from "./coercion.js";
import { type Arguments, define, type RContext, type RFunction, type RFunctions } from "./definition.js";
import { type Atom, double, integer, listSql, numberSql } from "./values.js";
import { ROW_COUNT } from "./vectors.js";

/** Strictly between 0 and 1. */
function uniform(context: RContext, stream: number = 0): string {
  const bits = `hash(xor(hash(${context.rowNumber()}), hash(${context.seed() + stream}::BIGINT)))`;
  return context.bind(`(((${bits} >> 12)::DOUBLE + 0.5) / ${2 ** 52})`);
}

type Draw = (
  args: Arguments,
  context: RContext,
  parameter: (name: string, otherwise: number) => string,
) => Atom | Promise<Atom>;

function generator(signature: string, count: string, draw: Draw): RFunction {
  return define(signature, async (args, context) => {
    if (args.value(count) !== ROW_COUNT) {
      throw context.fail("UNSUPPORTED", `.rxNumRows as ${count}`, "another count", "There is one value for each row.");
    }
    const parameter = (name: string, otherwise: number): string =>
      args.has(name) ? numberOf(context, args.atom(name)) : numberSql(otherwise);
    return { ...(await draw(args, context, parameter)), perRow: true };
  });
}

export const RANDOM: RFunctions = {
  runif: generator("*n min? max?", "n", (_, context, parameter) => {
    const [low, high] = [parameter("min", 0), parameter("max", 1)];
    return double(`(${low} + (${high} - ${low}) * ${uniform(context)})`);
  }),
  rnorm: generator("*n mean? sd?", "n", (_, context, parameter) => {
    const normal = `sqrt(-2 * ln(${uniform(context)})) * cos(2 * pi() * ${uniform(context, 1)})`;
    return double(`(${parameter("mean", 0)} + ${parameter("sd", 1)} * ${normal})`);
  }),
  rbinom: generator("*n #size prob", "n", (args, context, parameter) => {
    const size = args.number("size")!;
    if (!Number.isInteger(size) || size < 1 || size > 100) {
      throw context.fail("UNSUPPORTED", "a size from 1 to 100", String(size));
    }
    const trials: string[] = [];
    while (trials.length < size) trials.push(`(${uniform(context, trials.length)} < ${parameter("prob", 0)})::INTEGER`);
    return integer(`(${trials.join(" + ")})`);
  }),
  sample: generator("#x *size #replace? #prob?", "size", async (args, context) => {
    if (!args.flag("replace")) throw context.fail("UNSUPPORTED", "replace = TRUE", "sampling without replacement");
    const given = args.vector("x")!;
    const counts = given.values.length === 1 && typeof given.values[0] === "number";
    const x = counts ? await context.evaluate(await context.call("seq_len", given)) : given;
    const weights = args.numbers("prob");
    const u = uniform(context);
    if (!weights) return { sql: `${listSql(x)}[ceil(${u} * ${x.values.length})::INTEGER]`, type: x.type };
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    if (weights.length !== x.values.length || weights.some((weight) => weight < 0) || !(total > 0)) {
      throw context.fail("INVALID_ARGUMENT", `${x.values.length} weights as prob, none negative`, weights.join(", "));
    }
    let reached = 0;
    const cases = weights.flatMap((weight, at) => [`${u} <= ${numberSql((reached += weight) / total)}`, `${at + 1}`]);
    return { sql: `${listSql(x)}[${when(...cases)}]`, type: x.type };
  }),
};
